//! Sliding of the base on the soil just under it.

use super::footprint::{Footprint, ratio};
use super::situation::{Factors, reduced_angle};
use crate::formulas::real::Real;

/// The unfactored strength between the base and the soil, in one condition of the soil.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BaseStrength {
    pub is_drained: bool,
    /// δ in degrees if drained, and otherwise the adhesion in kPa.
    pub strength: f64,
    /// The share of V to which the standard limits an undrained resistance.
    pub most: Option<f64>,
    /// tan δ, or the adhesion.
    grip: f64,
}

impl BaseStrength {
    #[inline]
    pub fn drained(angle: f64) -> Self {
        Self { is_drained: true, strength: angle, most: None, grip: angle.to_radians().tan() }
    }

    #[inline]
    pub fn undrained(adhesion: f64, most: Option<f64>) -> Self {
        Self { is_drained: false, strength: adhesion, most, grip: adhesion }
    }
}

/// The same in one combination.
#[derive(Clone, Copy, Debug)]
pub struct Grip<T = f64> {
    pub is_drained: bool,
    strength: f64,
    /// The partial factor on tan δ or on the adhesion.
    factor: f64,
    /// The design resistance over V if drained, and otherwise over the effective area.
    pub(super) rate: T,
    most: Option<f64>,
}

impl Grip {
    #[inline]
    pub fn new(BaseStrength { is_drained, strength, most, grip }: BaseStrength, factors: &Factors) -> Self {
        let (factor, margin) = if is_drained {
            (factors.tan_phi, factors.sliding)
        } else {
            (factors.undrained, factors.sliding_undrained.unwrap_or(factors.sliding))
        };
        Self { is_drained, strength, factor, rate: grip / factor / margin, most }
    }

    /// The design value of δ or of the adhesion.
    pub fn design_strength(&self) -> f64 {
        if self.is_drained { reduced_angle(self.strength, self.factor) } else { self.strength / self.factor }
    }

    /// One of the same kind, with another rate in each lane.
    #[inline(always)]
    pub(super) fn at_rate<T>(&self, rate: T) -> Grip<T> {
        Grip {
            is_drained: self.is_drained,
            strength: self.strength,
            factor: self.factor,
            rate,
            most: self.most,
        }
    }
}

impl<T: Real> Grip<T> {
    /// V tan δ, or A′ times the adhesion, over the sliding factor.
    #[inline(always)]
    pub fn resistance(&self, footprint: &Footprint<T>) -> T {
        let vertical = footprint.pressing(footprint.sums.resisted);
        match (self.is_drained, self.most) {
            (true, _) => self.rate * vertical,
            (false, None) => self.rate * footprint.area,
            (false, Some(most)) => (self.rate * footprint.area).zip(vertical * most, f64::min),
        }
    }

    #[inline(always)]
    pub fn utilisation(&self, footprint: &Footprint<T>) -> T {
        footprint.sums.design.horizontal().zip(self.resistance(footprint), ratio)
    }
}
