//! Where the resultant of a load case meets the base, and the limit on its eccentricity.

use super::bearing::Failure;
use super::loads::{Actions, Sums, resultant};
use super::plan::{Plan, Rule};
use crate::Shape;
use crate::formulas::real::Real;

/// A smaller downward force, in kN, could make an eccentricity overflow.
const NEGLIGIBLE: f64 = 1e-100;

/// An effect over a resistance; infinite where there is an effect and nothing resists it.
#[inline(always)]
pub fn ratio(effect: f64, resistance: f64) -> f64 {
    if resistance > 0.0 {
        effect / resistance
    } else if effect == 0.0 {
        0.0
    } else {
        f64::INFINITY
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Footprint<T = f64> {
    pub plan: Plan<T>,
    pub sums: Sums<T>,
    /// The eccentricities along the width and along the length; 0 unless the base is pressed down.
    across: T,
    along: T,
    /// The effective area A′.
    pub area: T,
    /// Whether no load acts at all.
    pub is_idle: bool,
    /// Whether some load acts, and nothing presses the base down.
    pub lifts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Width,
    Length,
    Radius,
    Both,
}

/// The resultant's distance from the centre, and its limit in the same direction.
#[derive(Clone, Copy, Debug)]
pub struct Eccentricity {
    pub side: Side,
    pub distance: f64,
    pub limit: f64,
    pub utilisation: f64,
}

/// Whether the vertical forces of a case press the base down.
#[inline(always)]
pub fn presses(design: f64, resisted: f64) -> bool {
    (design > NEGLIGIBLE) & (resisted > NEGLIGIBLE)
}

impl<T: Real> Footprint<T> {
    /// That of a case which [`presses`] the base down.
    #[inline(always)]
    pub fn pressed(plan: Plan<T>, sums: Sums<T>) -> Self {
        let Actions { vertical, moment_width, moment_length, .. } = sums.resisted;
        let (across, along) = (moment_width / vertical, moment_length / vertical);
        let area = plan.effective_area(across, along);
        Self { plan, sums, across, along, area, is_idle: false, lifts: false }
    }

    /// The vertical force of these actions, if the base is pressed down; otherwise 0.
    #[inline(always)]
    pub fn pressing(&self, actions: Actions<T>) -> T {
        if self.lifts || self.is_idle { T::splat(0.0) } else { actions.vertical }
    }

    /// The utilisation of the limit on the eccentricity.
    #[inline(always)]
    pub fn offset(&self, rule: Rule) -> T {
        if self.lifts { T::splat(f64::INFINITY) } else { self.plan.offset(rule, self.across, self.along) }
    }
}

impl Footprint {
    #[inline]
    pub fn new(plan: Plan, sums: Sums) -> Self {
        if presses(sums.design.vertical, sums.resisted.vertical) {
            return Self::pressed(plan, sums);
        }
        let is_idle = sums.design == Actions::default();
        let area = if is_idle { plan.effective_area(0.0, 0.0) } else { 0.0 };
        Self { plan, sums, across: 0.0, along: 0.0, area, is_idle, lifts: !is_idle }
    }

    /// Why the base cannot carry the case at all, if it cannot.
    #[inline]
    pub fn failure(&self) -> Option<Failure> {
        if self.lifts { Some(Failure::Uplift) } else { (self.area <= 0.0).then_some(Failure::OffBase) }
    }

    /// V over the effective area, in kPa.
    pub fn pressure(&self) -> f64 {
        ratio(self.pressing(self.sums.design), self.area)
    }

    pub fn eccentricity(&self, rule: Rule) -> Eccentricity {
        let Actions { vertical, moment_width, moment_length, .. } = self.sums.resisted;
        let [across, along] = [moment_width, moment_length].map(|moment| ratio(moment.abs(), vertical));
        let ([most_across, most_along], utilisation) = (self.plan.limits(rule), self.offset(rule));
        let (side, distance, limit) = if self.plan.shape == Shape::Circle {
            (Side::Radius, resultant(across, along), most_across)
        } else if across != 0.0 && along != 0.0 && utilisation != 0.0 && !self.lifts {
            (Side::Both, resultant(across, along), resultant(across, along) / utilisation)
        } else if along / most_along > across / most_across {
            (Side::Length, along, most_along)
        } else {
            (Side::Width, across, most_across)
        };
        Eccentricity { side, distance, limit, utilisation }
    }
}
