//! A soil whose strength is any function of the mean stress.
//!
//! The characteristics follow the envelope's tangent angle, sin φ = dT/dS, where S is the mean
//! stress and T the radius of Mohr's circle.

use super::layout::Outline;
use super::node::Node;
use super::soil::{Friction, Profile, Soil, Tangent};
use crate::lanes::Lanes;
use crate::spline;

/// The spacing of the samples, in ln S. Kinks in the envelope are rounded over about two of them.
const STEP: f64 = 0.125;
/// The steepest tangent that a net can follow: sin 65°.
const STEEPEST: f64 = 0.906;
/// How far, in ln S, the samples reach above the overburden or strength one half-width down.
const HEADROOM: f64 = 13.0;

/// T(S) under a footing. Stresses are in any one unit and depths in half-widths.
#[derive(Clone, Debug)]
pub struct Envelope {
    /// The effective vertical stress beside the footing.
    pub overburden: Profile<1>,
    /// ln S at the start of the first cell.
    lowest: f64,
    /// The spline of T / S against ln S.
    ratio: Vec<f64>,
}

/// The order of magnitude of a load that is small beside the overburden one half-width down.
#[derive(Clone, Copy, Debug)]
pub struct Bearing {
    /// The load less the overburden; never more than that overburden.
    pub pressure: f64,
    /// The strength just under the base over that one half-width down.
    pub grip: f64,
}

impl Bearing {
    pub fn new(overburden: &Profile<1>, radius: impl Fn(f64) -> f64) -> Self {
        let (surface, deep) = (overburden.value(0.0), overburden.value(1.0));
        let rise = 0.5 * (radius(deep) - radius(surface));
        let pressure = (0..6).fold(deep, |pressure, _| (rise + 3.0 * radius(surface + pressure)).min(deep));
        Self { pressure, grip: radius(surface + pressure) / radius(deep + pressure) }
    }
}

impl Envelope {
    /// Samples `radius`, which gives T from S.
    ///
    /// The overburden must be positive at the surface: give bare sand a surcharge too small to matter.
    pub fn new(overburden: Profile<1>, radius: impl Fn(f64) -> f64) -> Self {
        let (surface, typical) = (overburden.value(0.0), overburden.value(1.0));
        let lowest = surface.max(radius(surface)).ln() - 1.0;
        let highest = typical.max(radius(typical)).ln() + HEADROOM;
        let cells = (((highest - lowest) / STEP) as usize).clamp(1, 2000);
        let stresses = (0..cells + 5).map(|index| (lowest + (index as f64 - 2.0) * STEP).exp());
        let samples: Vec<f64> = stresses.map(|stress| radius(stress) / stress).collect();
        Self { overburden, lowest, ratio: spline::coefficients(&samples) }
    }

    #[inline(always)]
    fn stress(&self, node: &Node<1>) -> f64 {
        (node.mean_stress + self.overburden.at(node.at.z)).0[0]
    }

    /// T and dT/dS at a mean stress that includes the overburden.
    #[inline(always)]
    pub fn strength(&self, stress: f64) -> (f64, f64) {
        let cells = self.ratio.len() - 3;
        let place = (stress.max(f64::MIN_POSITIVE).ln() - self.lowest) / STEP;
        let within = place.max(0.0).min(cells as f64);
        let cell = (within as usize).min(cells - 1);
        let near = std::array::from_fn(|k| self.ratio[cell + k]);
        let ratio = spline::dot(near, spline::weights(within - cell as f64));
        let change = spline::dot(near, spline::slopes(within - cell as f64)) / STEP;
        let slope = (ratio + change).clamp(0.0, STEEPEST);
        if place == within {
            return (ratio * stress, slope);
        }
        // Past either end of the samples the envelope goes on along its tangent.
        let end = (self.lowest + within * STEP).exp();
        (ratio * end + slope * (stress - end), slope)
    }

    /// What a layout needs to know of a footing on this soil.
    pub fn outline(&self, circle: bool, rough: bool) -> Outline {
        let (surface, deep) = (self.overburden.value(0.0), self.overburden.value(1.0));
        let (radius, _) = self.strength(deep);
        // The stress in a mechanism is some ten times the overburden, or a few times the cohesion.
        let (_, slope) = self.strength(10.0 * deep + 3.0 * radius);
        let weakest = self.strength(surface).0;
        Outline {
            circle,
            rough,
            phi: slope.asin(),
            doubling_depth: weakest / (radius - weakest).max(0.0),
            stratum: None,
            kink: self.overburden.wet.then_some(self.overburden.water_depth.0[0]),
            curved: true,
            kinked: true,
            least_grip: Bearing::new(&self.overburden, |stress| self.strength(stress).0).grip,
        }
    }
}

impl Soil<1> for Envelope {
    const STRAIGHT: bool = false;

    #[inline(always)]
    fn tangent(&self, mean_stress: Lanes<1>, depth: Lanes<1>) -> Tangent<1> {
        let (radius, slope) = self.strength((mean_stress + self.overburden.at(depth)).0[0]);
        Tangent { intercept: mean_stress * -slope + radius, slope: Lanes([slope]) }
    }

    #[inline(always)]
    fn friction(&self, from: &Node<1>, to: &Node<1>) -> Friction<1> {
        // The secant, where a mean of the two tangents would be first order across a kink.
        let (start, end) = (self.stress(from), self.stress(to));
        let ((low, slope), (high, _)) = (self.strength(start), self.strength(end));
        let apart = (end - start).abs() > 1e-6 * start.abs();
        let sine = if apart { (high - low) / (end - start) } else { slope };
        Friction::from_sine(Lanes([sine.clamp(0.0, STEEPEST)]))
    }

    #[inline(always)]
    fn gradient(&self, from: Lanes<1>, to: Lanes<1>, friction: &Friction<1>) -> Lanes<1> {
        self.overburden.mean_gradient(from, to) * friction.tan
    }
}
