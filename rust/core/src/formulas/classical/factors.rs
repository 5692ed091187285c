//! The bearing capacity, shape and depth factors, in which the classical formulas differ.
//!
//! Factors on cohesion that are published with a division by Nq − 1 are written here with Nc, so
//! that they hold at φ = 0.

use std::f64::consts::PI;

use super::Formula::{self, Aashto, Din4017, Ec7, Hansen, Is6403, Meyerhof, Terzaghi, Vesic};
use crate::formulas::real::Real;
use crate::formulas::terms::{Strength, Terms, ease, mix, progress};
use crate::formulas::terzaghi;
use crate::{Shape, choices};

/// A separate formula for φ = 0 gives way to the drained one by this angle.
const UNDRAINED_FADE: f64 = 1.0;
/// Meyerhof's and IS 6403's shape and depth factors for friction apply from this angle.
const FRICTIONAL: f64 = 10.0;
/// AASHTO's limit on dq.
const GREATEST_DQ: f64 = 1.4;

choices! {
    /// The form of the depth factors.
    pub enum DepthFactor {
        /// Hansen's and Vesić's k is D/B up to 1, and arctan(D/B) beyond.
        #[default]
        Published = "published",
        /// k is arctan(D/B) throughout. The other formulas' factors are continuous as published.
        Continuous = "continuous",
        /// Every depth factor is 1.
        None = "none",
    }
}

/// Every factor that multiplies the three terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factors<T = f64> {
    pub bearing: Terms<T>,
    pub shape: Terms<T>,
    pub depth: Terms<T>,
    pub inclination: Terms<T>,
    /// For a tilted base.
    pub base: Terms<T>,
    /// For sloping ground.
    pub ground: Terms<T>,
}

impl Formula {
    /// Nc, Nq and Nγ.
    #[inline(always)]
    pub(super) fn bearing<T: Real>(self, soil: Strength<T>) -> Terms<T> {
        if self == Terzaghi {
            return terzaghi::exact(soil);
        }
        // Prandtl and Reissner: Nq = exp(π tan φ) tan²(45° + φ/2) and Nc = (Nq − 1) cot φ.
        let root = soil.root_passive();
        let c = root * (root * soil.fan_growth(T::splat(PI)) + 2.0);
        let excess = c * soil.tan;
        let gamma = match self {
            Meyerhof => {
                let (sin, cos) = (soil.phi * 1.4).sin_cos_degrees();
                excess * (sin / cos)
            }
            Hansen => excess * 1.5 * soil.tan,
            Ec7 | Din4017 => excess * 2.0 * soil.tan,
            _ => (excess + 2.0) * 2.0 * soil.tan,
        };
        Terms { c, q: excess + 1.0, gamma }
    }
}

/// One formula applied to one soil and one base.
pub struct Setting<T = f64> {
    pub formula: Formula,
    pub soil: Strength<T>,
    pub shape: Shape,
    /// B′/L′.
    pub aspect: T,
    /// D/B.
    pub embedment: T,
    pub depth_factor: DepthFactor,
}

impl<T: Real> Setting<T> {
    /// The factors under a vertical load, on level ground.
    #[inline(always)]
    pub fn factors(&self, bearing: Terms<T>) -> Factors<T> {
        let one = Terms::same(1.0);
        let (mut shape, mut depth) = (self.shape(bearing), self.depth(bearing));
        if self.has_undrained_form() {
            let (undrained, drained) = (self.aspect * 0.2 + 1.0, self.drained_share());
            shape.c = mix(undrained, shape.c, drained);
            depth.c = mix(self.undrained_bracket() / undrained, depth.c, drained);
        }
        Factors { bearing, shape, depth, inclination: one, base: one, ground: one }
    }

    /// Whether the method has factors of its own for φ = 0, and they have any weight.
    #[inline(always)]
    pub fn has_undrained_form(&self) -> bool {
        matches!(self.formula, Hansen | Ec7 | Din4017 | Aashto)
            && self.soil.phi.any(|phi| phi < UNDRAINED_FADE)
    }

    /// The weight of a drained factor beside its form for φ = 0.
    #[inline(always)]
    pub fn drained_share(&self) -> T {
        self.soil.phi.map(|phi| ease(progress(phi, 0.0, UNDRAINED_FADE)))
    }

    /// What multiplies (π + 2) c at φ = 0. Hansen adds his corrections: 1 + s′c + d′c.
    #[inline(always)]
    pub fn undrained_bracket(&self) -> T {
        let shape = self.aspect * 0.2 + 1.0;
        if self.formula == Hansen { shape + self.k() * 0.4 } else { shape }
    }

    #[inline(always)]
    fn shape(&self, bearing: Terms<T>) -> Terms<T> {
        let (soil, aspect) = (self.soil, self.aspect);
        let rise = match (self.formula, self.shape) {
            (_, Shape::Strip) => return Terms::same(1.0),
            (Terzaghi, shape) => return terzaghi::shape_factors(shape, aspect),
            (Meyerhof, _) => return self.meyerhof(soil.root_passive() * soil.root_passive() * aspect),
            (Hansen, _) => Terms { c: bearing.q / bearing.c, q: soil.sin, gamma: T::splat(-0.4) },
            (Vesic | Aashto, _) => Terms { c: bearing.q / bearing.c, q: soil.tan, gamma: T::splat(-0.4) },
            (Ec7 | Din4017, _) => {
                Terms { c: bearing.q / bearing.c * soil.cos, q: soil.sin, gamma: T::splat(-0.3) }
            }
            (Is6403, shape) => {
                // A square or a circle has its own factors only while its whole base bears.
                let own = |own, other| {
                    aspect.map(|aspect| if aspect == 1.0 && shape != Shape::Rectangle { own } else { other })
                };
                let gamma = own(if shape == Shape::Square { -0.2 } else { -0.4 }, -0.4);
                Terms { c: own(0.3, 0.2), q: T::splat(0.2), gamma }
            }
        };
        Terms { c: rise.c * aspect + 1.0, q: rise.q * aspect + 1.0, gamma: rise.gamma * aspect + 1.0 }
    }

    #[inline(always)]
    fn depth(&self, bearing: Terms<T>) -> Terms<T> {
        let soil = self.soil;
        match self.formula {
            _ if self.depth_factor == DepthFactor::None => Terms::same(1.0),
            Terzaghi | Ec7 | Din4017 => Terms::same(1.0),
            Aashto => {
                let gain = (soil.sin - 1.0) * (soil.sin - 1.0) * 2.0 * self.embedment.map(f64::atan);
                Terms { q: (gain * soil.tan + 1.0).map(|q| q.min(GREATEST_DQ)), ..Terms::same(1.0) }
            }
            Meyerhof | Is6403 => self.meyerhof(soil.root_passive() * self.embedment),
            Hansen | Vesic => {
                let k = self.k();
                let gain = (soil.sin - 1.0) * (soil.sin - 1.0) * 2.0 * k;
                let q = gain * soil.tan + 1.0;
                // Vesić: dc = dq − (1 − dq) / (Nc tan φ).
                let c = if self.formula == Vesic { q + gain / bearing.c } else { k * 0.4 + 1.0 };
                Terms { c, q, gamma: T::splat(1.0) }
            }
        }
    }

    #[inline(always)]
    fn k(&self) -> T {
        match self.depth_factor {
            DepthFactor::None => T::splat(0.0),
            DepthFactor::Continuous => self.embedment.map(f64::atan),
            DepthFactor::Published if self.embedment.any(|ratio| ratio > 1.0) => {
                self.embedment.map(|ratio| if ratio > 1.0 { ratio.atan() } else { ratio })
            }
            DepthFactor::Published => self.embedment,
        }
    }

    /// 1 + 0.2 x on cohesion and 1 + 0.1 x on the other terms, which have 1 at φ = 0.
    #[inline(always)]
    fn meyerhof(&self, x: T) -> Terms<T> {
        let share = self.soil.phi.map(|phi| progress(phi, 0.0, FRICTIONAL));
        // Meyerhof leaves the range below 10° open; IS 6403 steps at its end.
        let share = if self.formula == Is6403 { share.map(f64::floor) } else { share };
        let friction = x * 0.1 * share + 1.0;
        Terms { c: x * 0.2 + 1.0, q: friction, gamma: friction }
    }
}
