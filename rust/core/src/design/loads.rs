//! The loads on a footing, and what they add up to.

use std::ops::{Add, Mul, Sub};

use super::situation::Case;
use crate::formulas::real::Real;

/// Forces in kN and moments in kN·m at the centre of the base; per metre run for a strip.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Actions<T = f64> {
    pub vertical: T,
    /// H along the width.
    pub across: T,
    /// H along the length.
    pub along: T,
    pub moment_width: T,
    pub moment_length: T,
}

impl<T: Real> Actions<T> {
    #[inline(always)]
    pub fn of([vertical, across, along, moment_width, moment_length]: [T; 5]) -> Self {
        Self { vertical, across, along, moment_width, moment_length }
    }

    #[inline(always)]
    pub fn parts(self) -> [T; 5] {
        [self.vertical, self.across, self.along, self.moment_width, self.moment_length]
    }

    /// The resultant horizontal force.
    #[inline(always)]
    pub fn horizontal(self) -> T {
        resultant(self.across, self.along)
    }

    /// The sum of some loads, each times its factor.
    #[inline(always)]
    pub fn total(loads: &[Load<T>], factors: &[f64]) -> Self {
        let mut sum = Self::of([T::splat(0.0); 5]);
        for (load, &factor) in loads.iter().zip(factors) {
            sum = sum + load.actions * factor;
        }
        sum
    }

    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64 + Copy) -> Self {
        Self {
            vertical: self.vertical.zip(other.vertical, combine),
            across: self.across.zip(other.across, combine),
            along: self.along.zip(other.along, combine),
            moment_width: self.moment_width.zip(other.moment_width, combine),
            moment_length: self.moment_length.zip(other.moment_length, combine),
        }
    }
}

impl<T: Real> Add for Actions<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for Actions {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl<T: Real> Mul<f64> for Actions<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.zip(self, |part, _| factor * part)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load<T = f64> {
    pub actions: Actions<T>,
    /// Whether it acts with either sign.
    pub reversible: bool,
}

impl Load {
    #[inline]
    pub fn may_lift(&self) -> bool {
        self.actions.vertical < 0.0 || (self.reversible && self.actions.vertical != 0.0)
    }
}

/// The actions of one load case.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums<T = f64> {
    pub design: Actions<T>,
    /// What the eccentricity and the resistances are worked out from. Some standards take them unfactored.
    pub resisted: Actions<T>,
}

impl<T: Real> Sums<T> {
    /// Those of one case. If `unfactored`, the resistances are worked out from loads with no partial factors.
    #[inline(always)]
    pub fn of(loads: &[Load<T>], case: &Case, unfactored: bool) -> Self {
        let design = Actions::total(loads, &case.factors);
        Self { design, resisted: if unfactored { Actions::total(loads, &case.shares) } else { design } }
    }
}

impl Add for Sums {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { design: self.design + other.design, resisted: self.resisted + other.resisted }
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { design: self.design - other.design, resisted: self.resisted - other.resisted }
    }
}

/// √(x² + y²). The library's function is slow, and is needed only where a square is out of range.
#[inline(always)]
pub fn resultant<T: Real>(x: T, y: T) -> T {
    let sum = x.zip(y, |x, y| x.abs() + y.abs());
    if !x.any(|x| x != 0.0) || !y.any(|y| y != 0.0) {
        return sum;
    }
    // Where one is 0, the root of the other's square is exact.
    let square = x * x + y * y;
    let is_extreme = |square: f64| !(1e-280..1e280).contains(&square);
    if sum.zip(square, |sum, square| if sum == 0.0 { 1.0 } else { square }).any(is_extreme) {
        return x.zip(y, |x, y| if is_extreme(x * x + y * y) { x.hypot(y) } else { (x * x + y * y).sqrt() });
    }
    square.map(f64::sqrt)
}
