//! The three terms of a bearing capacity formula, and the soil that enters them.

use std::ops::Mul;

/// What local shear leaves of c and tan φ (Terzaghi 1943).
pub const LOCAL_SHEAR: f64 = 2.0 / 3.0;

/// One number for each term of c Nc + q Nq + ½ γ B Nγ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terms {
    pub c: f64,
    pub q: f64,
    pub gamma: f64,
}

impl Terms {
    pub const ONE: Self = Self { c: 1.0, q: 1.0, gamma: 1.0 };

    pub fn sum(self) -> f64 {
        self.c + self.q + self.gamma
    }
}

impl Mul for Terms {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { c: self.c * other.c, q: self.q * other.q, gamma: self.gamma * other.gamma }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureMode {
    Local,
    Transition,
    General,
}

impl FailureMode {
    /// The mode `progress` of the way from local to general shear.
    pub(super) fn at(progress: f64) -> Self {
        match progress {
            ..=0.0 => Self::Local,
            1.0.. => Self::General,
            _ => Self::Transition,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Transition => "transition",
            Self::General => "general",
        }
    }
}

/// A Mohr-Coulomb strength.
#[derive(Clone, Copy, Debug)]
pub struct Strength {
    pub cohesion: f64,
    /// Degrees.
    pub phi: f64,
    pub sin: f64,
    pub cos: f64,
    pub tan: f64,
}

impl Strength {
    pub fn new(cohesion: f64, phi: f64) -> Self {
        let (sin, cos) = phi.to_radians().sin_cos();
        Self { cohesion, phi, sin, cos, tan: sin / cos }
    }

    /// With c and tan φ multiplied by `factor`.
    pub fn reduced(self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        let tan = factor * self.tan;
        let cos = (1.0 + tan * tan).sqrt().recip();
        Self { cohesion: factor * self.cohesion, phi: tan.atan().to_degrees(), sin: tan * cos, cos, tan }
    }

    /// tan(45° + φ/2), the root of the passive coefficient.
    pub fn root_passive(self) -> f64 {
        (1.0 + self.sin) / self.cos
    }

    /// (exp(sweep tan φ) − 1) cot φ: the growth of stress across a fan, in a form that holds at φ = 0.
    pub fn fan_growth(self, sweep: f64) -> f64 {
        sweep * secant_slope(sweep * self.tan, 1.0, f64::exp_m1)
    }
}

/// f(x) / x for a function with f(0) = 0 and the slope `at_zero` there.
pub fn secant_slope(x: f64, at_zero: f64, f: impl FnOnce(f64) -> f64) -> f64 {
    if x.abs() < 1e-17 { at_zero } else { f(x) / x }
}

/// The value `share` of the way from `from` to `to`; exact at both ends.
pub fn mix(from: f64, to: f64, share: f64) -> f64 {
    (1.0 - share) * from + share * to
}

/// How far `x` is from `low` to `high`, held within [0, 1].
pub fn progress(x: f64, low: f64, high: f64) -> f64 {
    ((x - low) / (high - low)).clamp(0.0, 1.0)
}

/// Rises from 0 to 1 with `x`, with no slope at either end.
pub fn ease(x: f64) -> f64 {
    x * x * (3.0 - 2.0 * x)
}
