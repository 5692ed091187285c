//! A model as the bearing method of a [`Design`](super::Design), and the soils on which it is solved.

use std::any::Any;
use std::sync::Arc;

use super::bearing::{LOAD_FIELDS, LoadInputs, Loading, Support};
use super::ground::{Drainage, Ground, Stratum};
use super::layers::BearingLayer;
use super::site::Site;
use super::situation::Factors;
use crate::batch::{Outputs, sound};
use crate::formulas::{Classical, Kept};
use crate::{Capacity, Column, Model, Setter, Shape};

/// The inputs of a method that follow from the site.
pub const SOIL_FIELDS: [&str; 11] = [
    "width",
    "length",
    "depth",
    "surcharge",
    "water_depth",
    "layer_thickness",
    "unit_weight",
    "saturated_unit_weight",
    "phi",
    "cohesion",
    "cohesion_gradient",
];

/// Why a design gave no utilisations at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Something is refused there, or the point has other loads or soils than the design was built for.
    Unfit,
    /// It needs a long calculation, and the caller asked for none.
    Long,
}

/// A model with its type erased. Its inputs are [`LOAD_FIELDS`], [`SOIL_FIELDS`] and then any others.
pub trait Solver: Send + Sync {
    fn copy(&self) -> Box<dyn Solver>;

    /// Sets the inputs from the place `first` on. NaN leaves one as it is.
    fn set(&mut self, first: usize, values: &[f64]);

    fn capacity(&mut self, loads: &LoadInputs, is_patient: bool) -> Result<Capacity, Stop>;

    /// [`Model::bulk`], with the values of each input in turn. Those that are all NaN leave it as it is.
    fn bulk(&mut self, inputs: &[&[f64]], outputs: &mut Outputs<'_>) -> bool;
}

impl Clone for Box<dyn Solver> {
    fn clone(&self) -> Self {
        self.copy()
    }
}

/// `fields` names the inputs of a [`Solver`], with `None` for each that the method does not have.
pub fn solver<M: Model>(model: &M, fields: &[Option<&str>]) -> Box<dyn Solver> {
    match (model as &dyn Any).downcast_ref::<Classical>() {
        Some(formula) => Box::new(Formula(Varied::new(formula, fields), Kept::default())),
        None => Box::new(Varied::new(model, fields)),
    }
}

#[derive(Clone)]
struct Varied<M> {
    model: M,
    setters: Vec<Option<Setter<M>>>,
    names: Arc<[String]>,
}

impl<M: Model> Varied<M> {
    fn new(model: &M, fields: &[Option<&str>]) -> Self {
        Self {
            model: model.clone(),
            setters: fields.iter().map(|field| field.and_then(M::setter)).collect(),
            names: fields.iter().map(|field| field.unwrap_or_default().to_owned()).collect(),
        }
    }
}

impl<M: Model> Solver for Varied<M> {
    fn copy(&self) -> Box<dyn Solver> {
        Box::new(self.clone())
    }

    #[inline]
    fn set(&mut self, first: usize, values: &[f64]) {
        for (setter, &value) in self.setters[first..].iter().zip(values) {
            if let Some(set) = setter.filter(|_| !value.is_nan()) {
                set(&mut self.model, value);
            }
        }
    }

    fn capacity(&mut self, loads: &LoadInputs, is_patient: bool) -> Result<Capacity, Stop> {
        self.set(0, loads);
        if !is_patient && self.model.marches() {
            return Err(Stop::Long);
        }
        sound(self.model.capacity()).map_err(|_| Stop::Unfit)
    }

    fn bulk(&mut self, inputs: &[&[f64]], outputs: &mut Outputs<'_>) -> bool {
        let mut columns = Vec::with_capacity(inputs.len());
        for ((setter, field), &values) in self.setters.iter().zip(&*self.names).zip(inputs) {
            match *setter {
                Some(set) if varies(values) => columns.push(Column { field, set, values }),
                Some(set) if !values[0].is_nan() => set(&mut self.model, values[0]),
                _ => {}
            }
        }
        self.model.bulk(&columns, outputs)
    }
}

/// With no early exit, so that it runs in vector lanes.
fn varies(values: &[f64]) -> bool {
    values.iter().fold(0, |bits, value| bits | (value.to_bits() ^ values[0].to_bits())) != 0
}

/// A classical formula, which shares much of its work between the load cases on one soil.
#[derive(Clone)]
struct Formula(Varied<Classical>, Kept);

impl Solver for Formula {
    fn copy(&self) -> Box<dyn Solver> {
        Box::new(self.clone())
    }

    fn set(&mut self, first: usize, values: &[f64]) {
        self.0.set(first, values);
        self.1 = Kept::default();
    }

    fn capacity(&mut self, loads: &LoadInputs, _: bool) -> Result<Capacity, Stop> {
        sound(self.0.model.capacity_under(loads, &mut self.1)).map_err(|_| Stop::Unfit)
    }

    fn bulk(&mut self, inputs: &[&[f64]], outputs: &mut Outputs<'_>) -> bool {
        self.1 = Kept::default();
        self.0.bulk(inputs, outputs)
    }
}

/// What settles which method checks a layer, and which loads that method is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role {
    pub drainage: Drainage,
    pub is_under_base: bool,
    pub punches: bool,
}

#[derive(Clone)]
pub struct Method {
    /// `None` on uniform soil.
    pub role: Option<Role>,
    pub loading: Loading,
    pub solver: Box<dyn Solver>,
    pub has_saturated_weight: bool,
}

/// One soil, ready to be solved.
#[derive(Clone)]
pub(super) struct Bed {
    method: usize,
    /// A value or NaN for each of [`SOIL_FIELDS`].
    inputs: [f64; 11],
    pub support: Support,
    pub is_undrained: bool,
    /// The capacity, once it is known, if the loads have no effect on it.
    central: Option<Capacity>,
}

/// The methods of a design, and the soils of the combination in hand.
#[derive(Clone)]
pub(super) struct Beds {
    pub methods: Vec<Method>,
    pub beds: Vec<Bed>,
    /// The factors on the soil that `beds` were made with.
    made_with: Option<[f64; 4]>,
}

#[inline]
fn inputs(site: &Site, soil: &Stratum) -> [f64; 11] {
    let given = |value: Option<f64>| value.unwrap_or(f64::NAN);
    [
        site.plan.width,
        given((site.plan.shape == Shape::Rectangle).then_some(site.plan.length)),
        site.depth,
        site.ground.surcharge,
        given(site.ground.water_depth),
        given(site.layer_thickness),
        given(soil.unit_weight),
        given(soil.saturated_unit_weight),
        given(soil.phi),
        given(soil.cohesion),
        given(soil.cohesion_gradient),
    ]
}

/// The design values of [`SOIL_FIELDS`] for a soil that has no layers, and whether it is undrained.
#[inline]
pub(super) fn uniform_soil(site: &Site, soil: &Stratum, factors: &Factors) -> ([f64; 11], bool) {
    (inputs(site, &soil.factored(factors)), soil.has_strength() && soil.phi.unwrap_or(0.0) == 0.0)
}

impl Beds {
    pub fn new(methods: Vec<Method>) -> Self {
        Self { methods, beds: Vec::new(), made_with: None }
    }

    /// Moves to a new point. `values` are for the inputs that follow [`SOIL_FIELDS`].
    pub fn start(&mut self, values: &[f64]) {
        self.made_with = None;
        self.methods
            .iter_mut()
            .for_each(|each| each.solver.set(LOAD_FIELDS.len() + SOIL_FIELDS.len(), values));
    }

    /// Makes the soils of one combination. `uniform` is the soil, with its cohesion at the base, if it has no
    /// layers; `soils` is as for [`Site::bearing_layers`].
    pub fn make(
        &mut self,
        site: &Site,
        uniform: Option<Stratum>,
        soils: Option<&[usize]>,
        factors: &Factors,
    ) -> Result<(), Stop> {
        if self.made_with.replace(factors.on_soil()) == Some(factors.on_soil()) {
            return Ok(());
        }
        self.beds.clear();
        let Some(soil) = uniform else { return self.make_layers(site.clone(), soils, factors) };
        let support = Support { loading: self.methods[0].loading, spread: None, strength: None };
        let (inputs, is_undrained) = uniform_soil(site, &soil, factors);
        self.beds.push(Bed { method: 0, inputs, support, is_undrained, central: None });
        Ok(())
    }

    fn make_layers(
        &mut self,
        mut design: Site,
        soils: Option<&[usize]>,
        factors: &Factors,
    ) -> Result<(), Stop> {
        design.ground.strata.iter_mut().for_each(|each| *each = each.factored(factors));
        let layers = design.bearing_layers(soils).map_err(|_| Stop::Unfit)?;
        // A soil model stands only for drained soil under the base.
        let is_described =
            |x: &BearingLayer| soils.is_none() || (x.is_under_base && x.drainage() == Drainage::Drained);
        if design.ground.floats() || !layers.iter().any(is_described) {
            return Err(Stop::Unfit);
        }
        for layer in &layers {
            for punches in [false, true].into_iter().filter(|&punches| !punches || layer.may_be_punched()) {
                let bed = self.bed(&design, layer, punches).ok_or(Stop::Unfit)?;
                self.beds.push(bed);
            }
        }
        Ok(())
    }

    fn bed(&self, design: &Site, layer: &BearingLayer, punches: bool) -> Option<Bed> {
        let role = Role { drainage: layer.drainage(), is_under_base: layer.is_under_base, punches };
        let place = self.methods.iter().position(|each| each.role == Some(role))?;
        let (method, stratum) = (&self.methods[place], design.ground.strata[layer.place]);
        let seen =
            design.ground.overburden(layer.place, layer.depth, [true, method.has_saturated_weight, true]);
        let (phi, cohesion) = layer.strength();
        let soil = Stratum {
            top: 0.0,
            bottom: f64::INFINITY,
            phi: Some(phi),
            cohesion: Some(cohesion),
            cohesion_gradient: Some(layer.soil.gradient),
            saturated_unit_weight: seen.water_depth.map(|_| stratum.weight(method.has_saturated_weight)),
            ..stratum
        };
        let uniform = Site {
            plan: design.plan_at(layer.depth, punches),
            depth: seen.depth,
            ground: Ground {
                strata: vec![soil],
                water_depth: seen.water_depth,
                surcharge: seen.surcharge,
                ..design.ground
            },
            layer_thickness: design.layer_thickness.map(|thickness| thickness - (layer.depth - design.depth)),
            ..*design
        };
        let spread = || design.spread(layer.depth, punches, uniform.ground.effective_stress(seen.depth));
        let (spread, strength) = ((!layer.is_under_base).then(spread), (!punches).then_some((phi, cohesion)));
        Some(Bed {
            method: place,
            inputs: inputs(&uniform, &soil),
            support: Support { loading: method.loading, spread, strength },
            is_undrained: role.drainage == Drainage::Undrained,
            central: None,
        })
    }

    /// The capacity of one soil, as a function of the loads.
    #[inline]
    pub fn solver(
        &mut self,
        place: usize,
        is_patient: bool,
    ) -> impl FnMut(&LoadInputs) -> Result<Capacity, Stop> {
        let bed = &mut self.beds[place];
        let solver = &mut self.methods[bed.method].solver;
        solver.set(LOAD_FIELDS.len(), &bed.inputs);
        move |loads| {
            if !bed.support.loading.is_central() {
                return solver.capacity(loads, is_patient);
            }
            let found = bed.central.map_or_else(|| solver.capacity(loads, is_patient), Ok)?;
            Ok(*bed.central.insert(found))
        }
    }
}
