//! The cone program that every bound reduces to, and its solver.
//!
//! The unknowns are stresses at *points*, each within its own Mohr-Coulomb cone. The equations
//! balance forces at *nodes*, and their multipliers are velocities. A point acts on a few nodes only, so
//! the stresses are eliminated point by point, and what is left to factorise has the size and pattern of
//! a stiffness matrix. A general cone solver cannot be told that.
//!
//! One interior-point method serves two kinds of point. Those of plane strain lie in second-order cones,
//! and their fronts are small. Those of a solid lie in semidefinite cones, and their fronts are large.

mod cholesky;
mod dense;
mod dissection;
mod fronts;
mod interior;
mod iterate;
mod lorentz;
mod panels;
#[cfg(test)]
pub mod peer;
mod plane;
mod semidefinite;
pub mod solid;
mod supernodal;

pub use interior::solve;
pub use iterate::{Halt, Iterate, Plastic, Target};
pub use plane::{Link, Node, Point, Triple, traction};

use crate::team::Worker;

/// Maximise x₀ of the first point, with every node in balance.
#[derive(Clone, Debug)]
pub struct Program<P = Point> {
    points: Vec<P>,
    /// The applied force in each equation.
    loads: Vec<f64>,
    /// Where each element starts in `points`. The nodes of one element are factorised as a block.
    elements: Vec<usize>,
}

impl<P> Program<P> {
    /// Adds points that share their nodes, and returns the index of the first.
    pub fn element(&mut self, points: impl IntoIterator<Item = P>) -> usize {
        let first = self.points.len();
        self.points.extend(points);
        if self.points.len() > first {
            self.elements.push(first);
        }
        first
    }

    fn span(&self, element: usize) -> std::ops::Range<usize> {
        self.elements[element]..self.elements.get(element + 1).copied().unwrap_or(self.points.len())
    }
}

/// A point with N unknowns x, of which x₀ is the centre of Mohr's circle. Its slack G x + h has M parts.
pub trait Cone<const N: usize, const M: usize>: Sized {
    type Scaling: Scaled<N, M>;
    type Factor: Factor<Self, Self::Scaling>;

    /// The gap, over the load, of the iterate that is kept as a seed.
    const SEED_GAP: f64;
    /// The share of the points that may be held back in a step, and the most correctors after Mehrotra's. Both
    /// save steps, which pays where a factorisation costs much more than a solve.
    const HELD: f64 = 0.0;
    const CORRECTORS: usize = 0;

    /// Unknowns that are strictly inside the cone.
    fn start(&self) -> [f64; N];
    /// A guess at the multiplier, which is in the cone or on it.
    fn first_flow(&self) -> [f64; M] {
        [0.0; M]
    }
    /// h is this times the cone's identity.
    fn cohesion(&self) -> f64;
    /// G x.
    fn scale(&self, x: [f64; N]) -> [f64; M];
    /// Gᵀz.
    fn scale_back(&self, z: [f64; M]) -> [f64; N];
    /// Adds the point's part of A x.
    fn push(&self, x: [f64; N], forces: &mut [f64]);
    /// The point's part of Aᵀu.
    fn strain(&self, velocity: &[f64]) -> [f64; N];
    fn scaling(&self, s: [f64; M], z: [f64; M], over_load: f64) -> Self::Scaling;
}

/// The Jordan algebra of a cone.
pub trait Jordan: Copy {
    const IDENTITY: Self;

    fn product(self, other: Self) -> Self;
    /// That whose product with this is the identity.
    fn inverse(self) -> Self;
    /// The same with a function of each eigenvalue in its place, to about three digits.
    fn mapped(self, function: impl Fn(f64) -> f64) -> Self;
}

/// The map W of Nesterov and Todd (1997), which takes a multiplier z to the same place λ as W⁻ᵀ takes a slack s.
pub trait Scaled<const N: usize, const M: usize>: Copy + Default {
    fn lambda(&self) -> [f64; M];
    /// W⁻ᵀ s.
    fn of_slack(&self, s: [f64; M]) -> [f64; M];
    /// W⁻¹ y.
    fn to_flow(&self, y: [f64; M]) -> [f64; M];
    /// The y with λ ∘ y = x.
    fn divide(&self, x: [f64; M]) -> [f64; M];
    /// One over the longest step along `direction` that keeps λ in the cone, or `so_far` if that is more.
    fn nearness(&self, direction: [f64; M], so_far: f64) -> f64;
    /// (Gᵀ W⁻¹ W⁻ᵀ G)⁻¹ times a strain: the stress that it causes in a Newton step.
    fn stress(&self, strain: [f64; N]) -> [f64; N];
}

/// The factorisation of a program's stiffness matrix.
pub trait Factor<P, S>: Sized {
    /// Plans it, and sorts what each point acts on into the order of elimination.
    fn new(program: &mut Program<P>, worker: &mut Worker<'_>) -> Result<Self, Halt>;
    fn factorise(&mut self, points: &[P], scalings: &[S], worker: &mut Worker<'_>) -> Result<(), Halt>;
    /// Replaces the forces at the nodes by the velocities that they cause.
    fn solve(&mut self, x: &mut [f64]);
}

/// Without friction the mean stress costs nothing, and a Newton step would be singular. This is added to
/// sin²φ, and holds the mean stress back like a bulk modulus, to changes of about the load or a hundred times
/// the cohesion. It has no effect on the limit of the iteration.
#[inline(always)]
fn damping(friction: f64, cohesion_over_load: f64) -> f64 {
    (cohesion_over_load.min(0.01).powi(2) - friction.powi(2)).max(0.0)
}

#[inline(always)]
pub fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    let mut sum = a[0] * b[0];
    for part in 1..N {
        sum += a[part] * b[part];
    }
    sum
}

#[inline(always)]
pub fn times<const N: usize>(mut x: [f64; N], factor: f64) -> [f64; N] {
    for part in &mut x {
        *part *= factor;
    }
    x
}

/// x + `factor` y.
#[inline(always)]
pub fn plus<const N: usize>(mut x: [f64; N], factor: f64, y: [f64; N]) -> [f64; N] {
    for part in 0..N {
        x[part] += factor * y[part];
    }
    x
}
