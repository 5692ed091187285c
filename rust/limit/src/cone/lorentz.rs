//! The algebra of the cone x₀ ≥ |(x₁, x₂)|, after Nesterov and Todd (1997).

use super::{Jordan, Scaled, Triple, dot, times};

#[inline(always)]
fn determinant(x: Triple) -> f64 {
    x[0] * x[0] - x[1] * x[1] - x[2] * x[2]
}

impl Jordan for Triple {
    const IDENTITY: Self = [1.0, 0.0, 0.0];

    #[inline(always)]
    fn product(self, y: Self) -> Self {
        [dot(self, y), self[0] * y[1] + y[0] * self[1], self[0] * y[2] + y[0] * self[2]]
    }

    fn inverse(self) -> Self {
        times([self[0], -self[1], -self[2]], 1.0 / determinant(self))
    }

    fn mapped(self, function: impl Fn(f64) -> f64) -> Self {
        let radius = self[1].hypot(self[2]).max(f64::MIN_POSITIVE);
        let [least, most] = [self[0] - radius, self[0] + radius].map(function);
        times([most + least, (most - least) * (self[1] / radius), (most - least) * (self[2] / radius)], 0.5)
    }
}

/// The hyperbolic rotation that takes `w`, of determinant 1, to (1, 0, 0), applied to x.
///
/// `lean` is 1/(1 + w₀).
#[inline(always)]
fn unrotate(w: Triple, lean: f64, x: Triple) -> Triple {
    let first = w[0] * x[0] - w[1] * x[1] - w[2] * x[2];
    let along = (first + x[0]) * lean;
    [first, x[1] - along * w[1], x[2] - along * w[2]]
}

/// Here the map W is symmetric.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scaling {
    /// W is η times the hyperbolic rotation that takes (1, 0, 0) to w.
    w: Triple,
    w_lean: f64,
    over_eta: f64,
    /// λ over the root of its determinant.
    unit: Triple,
    unit_lean: f64,
    over_size: f64,
    lambda: Triple,
    /// (Gᵀ W⁻² G)⁻¹ with G = diag(sin φ, 1, 1): the stress for a unit of strain in a Newton step.
    pub stiffness: [Triple; 3],
}

impl Scaling {
    /// `damping` is added to sin²φ in the stiffness.
    #[inline(always)]
    pub fn new(s: Triple, z: Triple, friction: f64, damping: f64) -> Self {
        let (s_size, z_size) = (determinant(s).sqrt(), determinant(z).sqrt());
        let over_both = 1.0 / (s_size * z_size);
        let (s, z) = (times(s, z_size * over_both), times(z, s_size * over_both));
        let gamma = (0.5 + 0.5 * dot(s, z)).sqrt();
        let w = times([s[0] + z[0], s[1] - z[1], s[2] - z[2]], 0.5 / gamma);
        let over_sum = 1.0 / (s[0] + z[0] + 2.0 * gamma);
        let across = |i: usize| ((gamma + z[0]) * s[i] + (gamma + s[0]) * z[i]) * over_sum;
        let unit = [gamma, across(1), across(2)];
        let over_size = over_both.sqrt();
        Self {
            w,
            w_lean: 2.0 * gamma * over_sum,
            over_eta: z_size * over_size,
            unit,
            unit_lean: 1.0 / (1.0 + gamma),
            over_size,
            lambda: times(unit, s_size * z_size * over_size),
            stiffness: stiffness(w, s_size * s_size * over_both, friction, damping),
        }
    }
}

impl Scaled<3, 3> for Scaling {
    #[inline(always)]
    fn lambda(&self) -> Triple {
        self.lambda
    }

    #[inline(always)]
    fn of_slack(&self, s: Triple) -> Triple {
        times(unrotate(self.w, self.w_lean, s), self.over_eta)
    }

    #[inline(always)]
    fn to_flow(&self, y: Triple) -> Triple {
        self.of_slack(y)
    }

    #[inline(always)]
    fn divide(&self, x: Triple) -> Triple {
        let unit = self.unit;
        let first = unit[0] * x[0] - unit[1] * x[1] - unit[2] * x[2];
        let over = 1.0 / unit[0];
        times([first, (x[1] - first * unit[1]) * over, (x[2] - first * unit[2]) * over], self.over_size)
    }

    #[inline(always)]
    fn nearness(&self, direction: Triple, so_far: f64) -> f64 {
        let seen = unrotate(self.unit, self.unit_lean, direction);
        so_far.max(((seen[1] * seen[1] + seen[2] * seen[2]).sqrt() - seen[0]) * self.over_size)
    }

    #[inline(always)]
    fn stress(&self, strain: Triple) -> Triple {
        let [a, b, c] = self.stiffness;
        [dot(a, strain), dot(b, strain), dot(c, strain)]
    }
}

/// G⁻¹ W² G⁻¹, where W² = η² (2 w wᵀ − diag(1, −1, −1)), in a form that holds down to φ = 0.
#[inline(always)]
fn stiffness(w: Triple, eta_squared: f64, friction: f64, damping: f64) -> [Triple; 3] {
    let (squared, bulk) = (friction * friction, 2.0 * w[0] * w[0] - 1.0);
    let over = eta_squared / ((squared + damping) * bulk);
    let (mixed, shear) = (2.0 * w[0] * friction * bulk * over, 2.0 * (squared * bulk - damping) * over);
    [
        [bulk * bulk * over, mixed * w[1], mixed * w[2]],
        [mixed * w[1], eta_squared + shear * w[1] * w[1], shear * w[1] * w[2]],
        [mixed * w[2], shear * w[1] * w[2], eta_squared + shear * w[2] * w[2]],
    ]
}
