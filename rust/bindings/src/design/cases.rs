//! The load cases of a situation on one footing, and its equilibrium.

use std::convert::Infallible;
use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use zelnet_core::Capacity;
use zelnet_core::design::{
    self, Actions, Arrangements, Case, Equilibrium, Factors, LOAD_FIELDS, Load, LoadInputs, Margin, Measure,
    Pattern, Permanent, Plan, Resisting, Solver, Term,
};

use super::states::{Footprint, Grip, Support};
use super::{Parts, loads, parts, plan, rule};
use crate::convert::{Inputs, field};
use crate::kernel::Kernel;

/// The options of each group, as terms; and how many of the groups are of permanent loads.
type Groups = (Vec<Vec<Vec<(usize, f64, f64)>>>, usize);

#[pyclass(frozen, module = "zelnet._core")]
pub struct Situation(pub Arc<design::Situation>);

#[pymethods]
impl Situation {
    /// `water` has the factors on the water pressure in equilibrium, and on the weight that it buoys.
    #[new]
    fn new(
        combination: &Bound<'_, PyAny>,
        water: (f64, f64),
        loads: usize,
        patterns: Vec<Groups>,
        permanent: Vec<(usize, f64, f64)>,
    ) -> PyResult<Self> {
        let own = Inputs::of(combination)?;
        let factors = Factors {
            tan_phi: field!(own, "tan_phi"),
            cohesion: field!(own, "cohesion"),
            undrained: field!(own, "undrained"),
            unit_weight: field!(own, "unit_weight"),
            bearing: field!(own, "bearing"),
            bearing_undrained: field!(own, "bearing_undrained"),
            sliding: field!(own, "sliding"),
            sliding_undrained: field!(own, "sliding_undrained"),
            equilibrium: field!(own, "equilibrium"),
            water: water.0,
            buoyed: water.1,
        };
        let option = |terms: &Vec<_>| {
            terms.iter().map(|&(place, factor, share)| Term { place, factor, share }).collect()
        };
        let pattern = |(groups, permanent): &Groups| {
            Pattern::new(groups.iter().map(|group| group.iter().map(option).collect()).collect(), *permanent)
        };
        let permanent =
            permanent.into_iter().map(|(place, high, low)| Permanent { place, high, low }).collect();
        Ok(Self(Arc::new(design::Situation::new(
            factors,
            loads,
            patterns.iter().map(pattern).collect(),
            permanent,
        ))))
    }
}

/// How the worst cases of a situation are found, where they are not all listed.
#[pyclass(frozen, module = "zelnet._core")]
pub struct Search(design::Search);

#[pymethods]
impl Search {
    #[new]
    fn new(most: f64, directions: Vec<[f64; 5]>) -> Self {
        Self(design::Search::Scored { most, directions: directions.into() })
    }
}

pub fn search(given: Option<&Search>) -> design::Search {
    given.map_or(design::Search::Listed, |own| own.0.clone())
}

/// Its pattern, its factors, its design actions, any other actions that resist, and its footprint.
type CaseParts<'py> = (usize, Bound<'py, PyTuple>, Parts, Option<Parts>, Footprint);
/// A support, its bearing factor, any model for it, and a function that solves arrays of loads on it.
type Scored<'py> = (Bound<'py, Support>, f64, Option<Bound<'py, Kernel>>, Bound<'py, PyAny>);

/// A base with its loads.
#[pyclass(frozen, module = "zelnet._core")]
pub struct LoadedBase {
    plan: Plan,
    loads: Vec<Load>,
    water: f64,
}

impl LoadedBase {
    fn arrangements<'a>(
        &'a self,
        situation: &'a Situation,
        search: &'a design::Search,
        unfactored: bool,
    ) -> Arrangements<'a> {
        Arrangements { situation: &situation.0, search, loads: &self.loads, plan: self.plan, unfactored }
    }
}

fn listed<'py>(py: Python<'py>, all: &Arrangements<'_>, cases: &[Case]) -> PyResult<Vec<CaseParts<'py>>> {
    let described = |case: &Case| {
        let footprint = all.footprint(case);
        let resisted = all.unfactored.then(|| parts(footprint.sums.resisted));
        Ok((
            case.pattern,
            PyTuple::new(py, &case.factors)?,
            parts(footprint.sums.design),
            resisted,
            Footprint(footprint),
        ))
    };
    cases.iter().map(described).collect()
}

/// By the model if there is one. If that refuses a case, Python solves them all again, to say why.
fn capacities(
    solver: Option<&mut Box<dyn Solver>>,
    solve: &Bound<'_, PyAny>,
    loads: &[LoadInputs],
) -> PyResult<Vec<Capacity>> {
    let py = solve.py();
    py.check_signals()?;
    if let Some(Ok(found)) =
        solver.map(|solver| loads.iter().map(|each| solver.capacity(each, false)).collect())
    {
        return Ok(found);
    }
    let columns = PyDict::new(py);
    for (field, name) in LOAD_FIELDS.iter().enumerate().filter(|(field, _)| !loads[0][*field].is_nan()) {
        columns.set_item(name, PyArray1::from_iter(py, loads.iter().map(|each| each[field])))?;
    }
    let figures: [PyReadonlyArray1<'_, f64>; 3] = solve.call1((columns,))?.extract()?;
    let [q_ult, q_net, load] = figures.each_ref().map(|each| each.as_array());
    let rows = q_ult.iter().zip(q_net).zip(load);
    Ok(rows.map(|((&q_ult, &q_net), &load)| Capacity { q_ult, q_net, load, error_estimate: None }).collect())
}

#[pymethods]
impl LoadedBase {
    #[new]
    fn new(base: &Bound<'_, PyAny>, given: Vec<Bound<'_, PyAny>>, water: f64) -> PyResult<Self> {
        Ok(Self { plan: plan(base)?, loads: loads(&given)?, water })
    }

    /// Whether the water or some load could pull the base up.
    fn may_lift(&self) -> bool {
        self.water != 0.0 || self.loads.iter().any(Load::may_lift)
    }

    fn every_case<'py>(
        &self,
        py: Python<'py>,
        situation: &Situation,
        unfactored: bool,
    ) -> PyResult<Vec<CaseParts<'py>>> {
        let all = self.arrangements(situation, &design::Search::Listed, unfactored);
        let Ok(cases) = all.worst(|_| Ok::<_, Infallible>(Vec::new()));
        listed(py, &all, &cases)
    }

    /// The worst cases for a purpose that needs no solve.
    fn worst_by<'py>(
        &self,
        py: Python<'py>,
        situation: &Situation,
        how: Option<&Search>,
        measure: &str,
    ) -> PyResult<Vec<CaseParts<'py>>> {
        let measure = match measure {
            "contact" => Measure::Contact,
            "pressures" => Measure::Pressures,
            "curve" => Measure::Curve,
            "settlement" => Measure::Settlement,
            _ => return Err(PyValueError::new_err(format!("there is no measure '{measure}'"))),
        };
        let search = search(how);
        let all = self.arrangements(situation, &search, false);
        listed(py, &all, &all.worst(|many| py.check_signals().map(|()| measure.scores(many)))?)
    }

    /// The worst cases for bearing, sliding and eccentricity, and for the warnings about them.
    #[expect(clippy::too_many_arguments, reason = "they are all of one combination")]
    fn worst_for_strength<'py>(
        &self,
        py: Python<'py>,
        situation: &Situation,
        how: &Search,
        unfactored: bool,
        is_net: bool,
        scored: Vec<Scored<'py>>,
        grips: Vec<Bound<'py, Grip>>,
        limit: Option<&str>,
        components: [bool; 4],
    ) -> PyResult<Vec<CaseParts<'py>>> {
        let supports: Vec<_> =
            scored.iter().map(|own| (own.0.get().0, Margin { factor: own.1, is_net })).collect();
        let grips: Vec<_> = grips.iter().map(|own| own.get().0).collect();
        let fields = LOAD_FIELDS.map(Some);
        let mut solvers: Vec<_> =
            scored.iter().map(|own| own.2.as_ref().map(|x| x.get().solver(&fields))).collect();
        let rule = limit.map(rule).transpose()?;
        let resisting = Resisting { supports: &supports, grips: &grips, rule, components, unfactored };
        let all = self.arrangements(situation, &how.0, unfactored);
        let mut solve =
            |place: usize, loads: &[LoadInputs]| capacities(solvers[place].as_mut(), &scored[place].3, loads);
        listed(py, &all, &all.worst(|many| resisting.scores(many, &mut solve))?)
    }

    /// The worst case for overturning if it `turns`, and otherwise for uplift.
    ///
    /// It has the effect, the resistance, the utilisation, the pattern, the factors, the actions, the terms of
    /// the two sums, and the lever and the direction of any edge.
    fn balance<'py>(
        &self,
        py: Python<'py>,
        situation: &Situation,
        turns: bool,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let under = Equilibrium { situation: &situation.0, loads: &self.loads, water: self.water };
        let found = if turns { under.overturning(self.plan) } else { under.uplift() };
        let found = found.ok_or_else(|| PyValueError::new_err("no load has a moment"))?;
        let (factors, terms) = under.working(&found);
        let terms: Vec<_> =
            terms.iter().map(|each| (each.place, each.disturbs, each.factor, each.amount)).collect();
        let (actions, factors) = (parts(Actions::total(&self.loads, &factors)), PyTuple::new(py, factors)?);
        let edge = turns.then_some((found.edge.lever, found.edge.toward[0], found.edge.toward[1]));
        (found.effect, found.resistance, found.utilisation(), found.pattern, factors, actions, terms, edge)
            .into_pyobject(py)
    }
}
