//! A base in plan.

use std::f64::consts::{FRAC_PI_4, PI};

use super::loads::resultant;
use crate::Shape;
use crate::formulas::real::Real;

/// How far the resultant may lie from the centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Within the ellipse that reaches a third of each side, or 0.6 of a circle's radius.
    Third,
    /// Where the whole base is in compression.
    Kern,
}

/// The shape and sides of a base. A strip is taken one metre long.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan<T = f64> {
    pub shape: Shape,
    pub width: T,
    pub length: T,
}

impl Plan {
    #[inline]
    pub fn area(self) -> f64 {
        self.width * self.length * if self.shape == Shape::Circle { FRAC_PI_4 } else { 1.0 }
    }

    /// A strip has only its two long sides.
    pub fn perimeter(self) -> f64 {
        match self.shape {
            Shape::Circle => PI * self.width,
            Shape::Strip => 2.0 * self.length,
            _ => 2.0 * (self.length + self.width),
        }
    }

    /// With each side longer by so many metres.
    pub fn enlarged(self, increase: f64) -> Self {
        let length = if self.shape == Shape::Strip { self.length } else { self.length + increase };
        Self { width: self.width + increase, length, ..self }
    }
}

impl<T: Real> Plan<T> {
    /// The part of the base that is centred on the resultant (Meyerhof 1953); 0 if that is off it.
    #[inline(always)]
    pub fn effective_area(self, across: T, along: T) -> T {
        if self.shape == Shape::Circle {
            // The overlap of the circle with its mirror image in the resultant.
            let angle = (resultant(across, along) * 2.0 / self.width).map(|x| 2.0 * x.min(1.0).acos());
            return self.width * self.width / 4.0 * (angle - angle.map(f64::sin));
        }
        let (width, length) =
            (self.width - across.map(f64::abs) * 2.0, self.length - along.map(f64::abs) * 2.0);
        width.zip(length, |width, length| if (width > 0.0) & (length > 0.0) { width * length } else { 0.0 })
    }

    /// The greatest eccentricity along the width alone, and along the length alone.
    #[inline(always)]
    pub fn limits(self, rule: Rule) -> [T; 2] {
        let share = match (rule, self.shape) {
            (Rule::Third, Shape::Circle) => 0.3,
            (Rule::Third, _) => 1.0 / 3.0,
            (Rule::Kern, Shape::Circle) => 1.0 / 8.0,
            (Rule::Kern, _) => 1.0 / 6.0,
        };
        [self.width * share, self.length * share]
    }

    /// The resultant's distance from the centre over its limit in that direction.
    #[inline(always)]
    pub fn offset(self, rule: Rule, across: T, along: T) -> T {
        let [most_across, most_along] = self.limits(rule);
        let (across, along) = (across.map(f64::abs) / most_across, along.map(f64::abs) / most_along);
        if rule == Rule::Kern && self.shape != Shape::Circle {
            across + along
        } else {
            resultant(across, along)
        }
    }
}
