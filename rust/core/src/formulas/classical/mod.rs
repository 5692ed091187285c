//! The general bearing capacity formula, which eight methods share:
//!
//! q_ult = c Nc sc dc ic bc gc + q Nq sq dq iq bq gq + ½ γ B′ Nγ sγ dγ iγ bγ gγ

mod area;
mod bulk;
mod factors;
mod inclination;
mod load_cases;
mod slope;
mod warnings;
mod water;

pub use area::{EccentricCircle, Eccentricity};
use area::{EffectiveBase, least_width};
use factors::Setting;
pub use factors::{DepthFactor, Factors};
pub use inclination::AppliedLoad;
pub(crate) use load_cases::Kept;

use super::real::Real;
use super::root::{Point, falling_root};
use super::terms::{FailureMode, LOCAL_SHEAR, Strength, Terms, mix, progress};
use crate::batch::Outputs;
use crate::inputs::{COHESION, DENSITY_INDEX, Declared, Input, PHI, Range};
use crate::{Capacity, Column, Error, Footing, Model, Result, Setter, inputs};

/// IS 6403 passes from local to general shear between these density indices.
const LOOSE: f64 = 0.2;
const DENSE: f64 = 0.7;
/// Relative, on the pressure under an inclined load.
const TOLERANCE: f64 = 1e-14;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Formula {
    Terzaghi,
    Meyerhof,
    Hansen,
    #[default]
    Vesic,
    /// EN 1997-1:2004, Annex D.
    Ec7,
    /// IS 6403:1981.
    Is6403,
    /// DIN 4017:2006, on level ground.
    Din4017,
    /// The AASHTO LRFD Bridge Design Specifications, article 10.6.3.1.2a.
    Aashto,
}

/// The formula comes with the method's name, so it lends the model no input.
impl Declared for Formula {
    fn blank() -> Self {
        Self::default()
    }

    fn list<M, P>(_: &'static str, _: Range, _: &mut impl FnMut(Input<M>)) {}

    fn check_within(&self, _: &'static str, _: Range) -> Result<()> {
        Ok(())
    }
}

inputs! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Classical {
        pub formula: Formula,
        pub footing: Footing,
        pub phi: f64 [PHI],
        pub cohesion: f64 [COHESION] = 0.0,
        pub eccentricity: Eccentricity,
        pub eccentric_circle: EccentricCircle,
        /// Degrees from the vertical, across the shorter side of the effective base.
        pub load_inclination: f64 [0.0..90.0] = 0.0,
        /// In place of `load_inclination`, which raises H with V until failure.
        pub applied: AppliedLoad,
        /// Degrees from the horizontal. V is then normal to the base, and H parallel to it.
        pub base_tilt: f64 [0.0..45.0] = 0.0,
        /// Degrees at which the ground falls away from the footing's edge.
        pub ground_slope: f64 [0.0..45.0] = 0.0,
        pub depth_factor: DepthFactor,
        /// Only AASHTO allows them to be left out.
        pub inclination_factors: bool = true,
        /// Sets the failure mode as in IS 6403; `None` is general shear.
        pub density_index: Option<f64> [DENSITY_INDEX],
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClassicalSolution {
    /// The vertical pressure on the effective area, and the vertical load.
    pub capacity: Capacity,
    pub effective_width: f64,
    /// L′; `None` for a strip.
    pub effective_length: Option<f64>,
    pub effective_area: f64,
    /// The γ of the third term.
    pub effective_unit_weight: f64,
    /// Those of local shear if that is the mode, and otherwise of general shear.
    pub factors: Factors,
    /// The exponent of the inclination factors, where Vesić's form of them is in use.
    pub m: Option<f64>,
    pub failure_mode: FailureMode,
    pub q_general: f64,
    /// `None` unless there is a density index.
    pub q_local: Option<f64>,
    /// Whether the base cannot resist the horizontal part of the applied load, or else of the formula's.
    pub slides: bool,
}

/// Failure in one mode of shear.
#[derive(Clone, Copy)]
struct Failure {
    q_ult: f64,
    factors: Factors,
}

/// What a formula makes of the soil and the whole base, whatever the load.
#[derive(Clone, Copy)]
struct Subsoil<T = f64> {
    soil: Strength<T>,
    bearing: Terms<T>,
    /// The q of the second term, and the γ of the third.
    overburden: T,
    unit_weight: T,
    /// D/B.
    embedment: T,
}

impl Classical {
    pub fn solve(&self) -> Result<ClassicalSolution> {
        self.check()?;
        let base = self.eccentricity.effective_base(&self.footing, self.eccentric_circle)?;
        let soil = Strength::new(self.cohesion, self.phi);
        let general = self.failure(&self.subsoil(soil), base)?;
        let local = self
            .density_index
            .map(|_| self.failure(&self.subsoil(soil.reduced(LOCAL_SHEAR)), base))
            .transpose()?;
        let share = self.density_index.map_or(1.0, |index| progress(index, LOOSE, DENSE));
        let q_ult = local.map_or(general.q_ult, |local| mix(local.q_ult, general.q_ult, share));
        Ok(ClassicalSolution {
            capacity: self.capacity_on(&base, q_ult),
            effective_width: base.width,
            effective_length: base.length,
            effective_area: base.area,
            effective_unit_weight: self.unit_weight(),
            factors: local.filter(|_| share == 0.0).unwrap_or(general).factors,
            m: (self.is_inclined() && self.inclines_by_force() && self.formula != Formula::Hansen)
                .then(|| self.applied.exponent(&base)),
            failure_mode: FailureMode::at(share),
            q_general: general.q_ult,
            q_local: local.map(|local| local.q_ult),
            slides: q_ult >= self.sliding_pressure(soil)
                || (self.applied.is_inclined() && self.applied.grip(soil, &base) > 1.0),
        })
    }

    #[inline]
    fn capacity_on(&self, base: &EffectiveBase, q_ult: f64) -> Capacity {
        Capacity { load: q_ult * base.area, ..self.footing.capacity(q_ult) }
    }

    fn check(&self) -> Result<()> {
        self.check_ranges()?;
        if !self.is_upright() || self.applied.vertical.is_some() {
            self.check_leaning()?;
        }
        self.footing.check()
    }

    fn check_leaning(&self) -> Result<()> {
        use Formula::{Aashto, Ec7, Hansen, Terzaghi, Vesic};
        let formula = self.formula;
        let lacking = [
            (formula == Terzaghi && self.load_inclination != 0.0, "load_inclination"),
            (formula == Terzaghi && self.applied.vertical.is_some(), "vertical_load"),
            (!matches!(formula, Hansen | Vesic | Ec7) && self.base_tilt != 0.0, "base_tilt"),
            (!matches!(formula, Hansen | Vesic) && self.ground_slope != 0.0, "ground_slope"),
        ];
        if let Some((_, field)) = lacking.into_iter().find(|(lacks, _)| *lacks) {
            return Err(Error::input(field, "this formula has no factors for it"));
        }
        if !self.inclination_factors && formula != Aashto {
            return Err(Error::input(
                "inclination_factors",
                "this formula does not allow them to be left out",
            ));
        }
        self.applied.check(self.load_inclination)
    }

    fn embedment(&self) -> f64 {
        self.footing.depth / least_width(&self.footing)
    }

    fn unit_weight(&self) -> f64 {
        self.formula.unit_weight(&self.footing, least_width(&self.footing))
    }

    #[inline(always)]
    fn subsoil(&self, soil: Strength) -> Subsoil {
        Subsoil {
            soil,
            bearing: self.formula.bearing(soil),
            overburden: self.formula.overburden(&self.footing),
            unit_weight: self.unit_weight(),
            embedment: self.embedment(),
        }
    }

    /// Without the rest of a solution, which takes as long to gather as the formula does to work out.
    #[inline(always)]
    fn capacity_of(&self, subsoil: &Subsoil) -> Result<Capacity> {
        let base = self.eccentricity.effective_base(&self.footing, self.eccentric_circle)?;
        Ok(self.capacity_on(&base, self.failure(subsoil, base)?.q_ult))
    }

    /// The factors and the three terms under a vertical load on level ground, and what is added to their sum.
    #[inline(always)]
    fn upright<T: Real>(
        &self,
        subsoil: &Subsoil<T>,
        base: &EffectiveBase<T>,
    ) -> (Setting<T>, Factors<T>, Terms<T>, T) {
        let &Subsoil { soil, bearing, overburden: q, unit_weight, embedment } = subsoil;
        let setting = Setting {
            formula: self.formula,
            soil,
            shape: self.footing.shape,
            aspect: base.aspect,
            embedment,
            depth_factor: self.depth_factor,
        };
        let factors = setting.factors(bearing);
        let stresses = Terms { c: soil.cohesion, q, gamma: unit_weight * 0.5 * base.width };
        // IS 6403 corrects the net capacity, and the overburden is added whole.
        let net = if self.formula == Formula::Is6403 { 1.0 } else { 0.0 };
        let terms = stresses * Terms { q: bearing.q - net, ..bearing } * factors.shape * factors.depth;
        (setting, factors, terms, q * net)
    }

    #[inline(always)]
    fn failure(&self, subsoil: &Subsoil, base: EffectiveBase) -> Result<Failure> {
        let (setting, factors, terms, added) = self.upright(subsoil, &base);
        if self.is_upright() {
            return Ok(Failure { q_ult: terms.sum() + added, factors });
        }
        let leaning = self.leaning_failure(&setting, &base, factors, terms)?;
        Ok(Failure { q_ult: leaning.q_ult + added, ..leaning })
    }

    /// Applies the factors for tilt, slope and inclination to the `terms` of an upright footing.
    #[inline(always)]
    fn leaning_failure(
        &self,
        setting: &Setting,
        base: &EffectiveBase,
        mut factors: Factors,
        terms: Terms,
    ) -> Result<Failure> {
        let n_c = factors.bearing.c;
        if self.base_tilt > 0.0 {
            factors.base = setting.base_tilt(self.base_tilt, n_c);
        }
        if self.ground_slope > 0.0 {
            factors.ground = setting.ground_slope(self.ground_slope, n_c);
        }
        let (vertical, applied) = (terms * factors.base * factors.ground, self.applied);
        if self.is_inclined() && self.inclination_factors {
            let m = applied.exponent(base);
            if self.formula == Formula::Din4017 && setting.soil.tan > 0.0 {
                let lean = if applied.is_inclined() {
                    applied.lean()
                } else {
                    self.load_inclination.to_radians().tan()
                };
                factors.inclination = setting.inclination_by_lean(lean, m, n_c);
                let q_ult = (vertical * factors.inclination).sum().min(self.sliding_pressure(setting.soil));
                return Ok(Failure { q_ult, factors });
            }
            factors.inclination = match (self.inclines_by_force(), applied.is_inclined()) {
                (false, false) => setting.inclination_by_angle(self.load_inclination),
                (false, true) => setting.inclination_by_angle(applied.angle()),
                (true, false) => {
                    let (q_ult, inclination) = self.inclined_failure(setting, n_c, vertical, m)?;
                    return Ok(Failure { q_ult, factors: Factors { inclination, ..factors } });
                }
                (true, true) => setting.inclination_at_load(applied.grip(setting.soil, base), m, n_c),
            };
        }
        Ok(Failure { q_ult: (vertical * factors.inclination).sum(), factors })
    }

    /// Whether the load is vertical, and the base and the ground are level.
    #[inline]
    fn is_upright(&self) -> bool {
        self.base_tilt == 0.0 && self.ground_slope == 0.0 && !self.is_inclined()
    }

    #[inline]
    fn is_inclined(&self) -> bool {
        self.load_inclination > 0.0 || self.applied.is_inclined()
    }

    #[inline]
    fn inclines_by_force(&self) -> bool {
        self.inclination_factors
            && !matches!(self.formula, Formula::Terzaghi | Formula::Meyerhof | Formula::Is6403)
    }

    /// Factors in H and V depend on the load at failure, so the pressure is a fixed point. It comes with them.
    #[inline(never)]
    fn inclined_failure(&self, setting: &Setting, n_c: f64, vertical: Terms, m: f64) -> Result<(f64, Terms)> {
        let (soil, slope) = (setting.soil, self.load_inclination.to_radians().tan());
        let inclination = |pressure: f64| {
            // Without cohesion the pressure cancels, and may be zero.
            let adhesion = if soil.cohesion > 0.0 { soil.cohesion / pressure } else { 0.0 };
            setting.inclination_by_force((slope / (soil.tan + adhesion)).min(1.0), m, n_c)
        };
        let excess = |pressure: f64| (vertical * inclination(pressure)).sum() - pressure;
        let at = |x| Point { x, y: excess(x) };
        // These factors are published only for a base that does not slide.
        let most = at(vertical.sum().min(self.sliding_pressure(soil)));
        let q_ult = if most.y >= 0.0 {
            most.x
        } else {
            falling_root(|x| Ok(excess(x)), at(0.0), most, |x| TOLERANCE * x)?
        };
        Ok((q_ult, inclination(q_ult)))
    }

    /// The vertical pressure at which H = V tan φ + A′ c; infinite if friction alone holds the base.
    fn sliding_pressure(&self, soil: Strength) -> f64 {
        if self.load_inclination <= soil.phi {
            return f64::INFINITY;
        }
        soil.cohesion / (self.load_inclination.to_radians().tan() - soil.tan).max(f64::MIN_POSITIVE)
    }
}

impl Model for Classical {
    fn setter(field: &str) -> Option<Setter<Self>> {
        inputs::setter(field)
    }

    fn capacity(&self) -> Result<Capacity> {
        if self.density_index.is_some() {
            return Ok(self.solve()?.capacity);
        }
        self.check()?;
        self.capacity_of(&self.subsoil(Strength::new(self.cohesion, self.phi)))
    }

    fn bulk(&self, columns: &[Column<'_, Self>], outputs: &mut Outputs<'_>) -> bool {
        self.solve_in_lanes(columns, outputs)
    }
}
