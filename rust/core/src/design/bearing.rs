//! The bearing resistance: how a load case reaches a method, and what is made of the method's answer.

use super::footprint::{Footprint, ratio};
use super::loads::{Actions, resultant};
use super::plan::Plan;
use crate::formulas::real::Real;
use crate::{Capacity, Shape};

/// The inputs of a method that a load case can set.
pub const LOAD_FIELDS: [&str; 7] = [
    "eccentricity_width",
    "eccentricity_length",
    "vertical_load",
    "horizontal_width",
    "horizontal_length",
    "load_inclination",
    "load_direction",
];

/// A value for each of [`LOAD_FIELDS`]; NaN for one that is not set.
pub type LoadInputs = [f64; 7];

/// Why a case fails in bearing, whatever the method would say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Uplift,
    OffBase,
    /// The footing slides on a deeper layer, with the soil above that layer.
    Slides,
}

/// Turns actions into a method's inputs.
#[derive(Clone, Copy, Debug)]
pub struct Loading {
    pub moment_width: bool,
    pub moment_length: bool,
    pub is_inclined: bool,
    /// Whether the method takes V and H, and not only the inclination.
    pub as_forces: bool,
    /// Which of [`LOAD_FIELDS`] take a negative number. The direction is given only if it does.
    pub signed: [bool; 7],
}

impl Loading {
    /// Whether the method is given nothing of the loads, so that one solve serves every case.
    #[inline]
    pub fn is_central(&self) -> bool {
        !(self.moment_width || self.moment_length || self.is_inclined)
    }

    /// The inputs for actions whose vertical force is downward.
    #[inline(always)]
    pub fn inputs<T: Real>(&self, actions: Actions<T>) -> [T; 7] {
        let (vertical, mut found) = (actions.vertical, [T::splat(f64::NAN); 7]);
        let (mut across, mut along) = (actions.across, actions.along);
        if self.moment_width {
            (found[0], across) = self.side(0, actions.moment_width / vertical, across);
        }
        if self.moment_length {
            (found[1], along) = self.side(1, actions.moment_length / vertical, along);
        }
        if self.is_inclined && self.as_forces {
            (found[2], found[3], found[4]) = (vertical, self.seen(3, across), self.seen(4, along));
        } else if self.is_inclined {
            let angle = |y: f64, x: f64| y.atan2(x).to_degrees();
            found[5] = self.seen(5, resultant(across, along).zip(across, f64::copysign).zip(vertical, angle));
            if self.signed[6] {
                // The inclination has the sign of the force across, unless it can have none.
                let sense = across.map(|across| if self.signed[5] { 1.0_f64.copysign(across) } else { 1.0 });
                found[6] = (sense * along).zip(sense * across, angle);
            }
        }
        found
    }

    #[inline(always)]
    fn seen<T: Real>(&self, field: usize, value: T) -> T {
        if self.signed[field] { value } else { value.map(f64::abs) }
    }

    /// A field with no sign sees a mirror image, in which the force along the same side turns too.
    #[inline(always)]
    fn side<T: Real>(&self, field: usize, eccentricity: T, force: T) -> (T, T) {
        let mirrored = eccentricity.zip(force, |offset, force| if offset < 0.0 { -force } else { force });
        (self.seen(field, eccentricity), if self.signed[field] { force } else { mirrored })
    }
}

/// The footing on top of a deeper layer: enlarged by the spread of its load, or punched down to it.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// From the base down to the layer.
    pub drop: f64,
    pub plan: Plan,
    /// The effective weight of the ground that it carries besides the load.
    pub weight: f64,
    /// In punching, what resists on the sides of the block of soil under the footing.
    pub shear: Option<f64>,
}

impl Spread {
    /// The actions on it, from those on the base. The ground beside a punched block holds it upright.
    pub fn carried(&self, mut actions: Actions) -> Actions {
        if self.shear.is_none() {
            actions.moment_width += actions.across * self.drop;
            if self.plan.shape != Shape::Strip {
                actions.moment_length += actions.along * self.drop;
            }
        }
        Actions { vertical: actions.vertical + self.weight, ..actions }
    }
}

/// The factor on a bearing resistance.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    pub factor: f64,
    /// Whether it divides only q_net, as a factor of safety does.
    pub is_net: bool,
}

/// One soil on which a method is solved.
#[derive(Clone, Copy, Debug)]
pub struct Support {
    pub loading: Loading,
    pub spread: Option<Spread>,
    /// φ and c on top of a deeper layer, on which the spread footing may slide.
    pub strength: Option<(f64, f64)>,
}

impl Support {
    /// The method's inputs for a case that is not idle; or why it fails, and the effective area there.
    #[inline(always)]
    pub fn inputs(&self, footprint: &Footprint) -> Result<LoadInputs, (Failure, f64)> {
        if let Some(failure) = footprint.failure() {
            return Err((failure, 0.0));
        }
        match &self.spread {
            None => Ok(self.loading.inputs(footprint.sums.resisted)),
            Some(spread) => self.deeper_inputs(spread, spread.carried(footprint.sums.resisted)),
        }
    }

    fn deeper_inputs(&self, spread: &Spread, actions: Actions) -> Result<LoadInputs, (Failure, f64)> {
        let vertical = actions.vertical;
        let area =
            spread.plan.effective_area(actions.moment_width / vertical, actions.moment_length / vertical);
        // Not every formula asks whether the base slides.
        let slides = |(phi, cohesion): (f64, f64)| {
            let horizontal = actions.horizontal();
            horizontal > 0.0 && horizontal > vertical * phi.to_radians().tan() + area * cohesion
        };
        if area <= 0.0 {
            Err((Failure::OffBase, area))
        } else if self.strength.is_some_and(slides) {
            Err((Failure::Slides, area))
        } else {
            Ok(self.loading.inputs(actions))
        }
    }

    /// The design resistance, from the method's capacity. It may be negative.
    #[inline(always)]
    pub fn resistance(&self, Margin { factor, is_net }: Margin, capacity: &Capacity) -> f64 {
        let (weight, shear) = self.spread.map_or((0.0, 0.0), |each| (each.weight, each.shear.unwrap_or(0.0)));
        let &Capacity { q_ult, q_net, load, .. } = capacity;
        if !is_net {
            return (load - weight + shear) / factor;
        }
        // With a negative q_net, the rule alone would allow more than the ultimate pressure.
        let allowed = q_net / factor + (q_ult - q_net);
        let pressure = if allowed > q_ult { q_ult } else { allowed };
        load / if q_ult == 0.0 { 1.0 } else { q_ult } * pressure - weight + shear / factor
    }

    /// The utilisation of one case. `solve` is not called for a case that is idle or that fails anyway.
    #[inline]
    pub fn utilisation<E>(
        &self,
        margin: Margin,
        footprint: &Footprint,
        solve: impl FnOnce(&LoadInputs) -> Result<Capacity, E>,
    ) -> Result<f64, E> {
        if footprint.is_idle {
            return Ok(0.0);
        }
        let Ok(inputs) = self.inputs(footprint) else { return Ok(f64::INFINITY) };
        Ok(ratio(footprint.sums.design.vertical, self.resistance(margin, &solve(&inputs)?)))
    }

    /// The same for many cases, with one call of `solve` at most.
    pub fn utilisations<E>(
        &self,
        margin: Margin,
        many: &[Footprint],
        solve: impl FnOnce(&[LoadInputs]) -> Result<Vec<Capacity>, E>,
    ) -> Result<Vec<f64>, E> {
        let carried = many.iter().filter(|each| !each.is_idle).filter_map(|each| self.inputs(each).ok());
        let loads: Vec<_> = carried.take(if self.loading.is_central() { 1 } else { usize::MAX }).collect();
        let capacities = if loads.is_empty() { Vec::new() } else { solve(&loads)? };
        let mut answers = capacities.iter().copied().cycle();
        many.iter()
            .map(|each| self.utilisation(margin, each, |_| Ok(answers.next().unwrap_or_default())))
            .collect()
    }
}
