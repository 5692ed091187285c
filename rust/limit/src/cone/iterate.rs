//! What the solver is asked for, and what it gives.

use super::{Jordan, dot};

/// When to stop. Each figure is relative to the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// Between the load and the power of the mechanism.
    pub gap: f64,
    /// The gap at which [`Iterate::earlier`] is kept.
    pub earlier_gap: f64,
    /// The sum of the unbalanced forces.
    pub imbalance: f64,
    /// The power in strains that the flow rule does not allow.
    pub misfit: f64,
}

/// Tells the solver to give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halt;

/// The state of one point's cone.
#[derive(Clone, Copy, Debug)]
pub struct Plastic<const M: usize> {
    /// s. In the plane it is (x₀ sin φ + c cos φ, x₁, x₂).
    pub slack: [f64; M],
    /// z, which holds the plastic strain rate times the point's share of the volume.
    pub flow: [f64; M],
}

impl<const M: usize> Plastic<M>
where
    [f64; M]: Jordan,
{
    /// That of the largest Mohr's circle that the soil can carry about the point's centre.
    #[inline(always)]
    pub fn radius(&self) -> f64 {
        dot(Jordan::IDENTITY, self.slack) / rank::<M>()
    }

    /// The rate of work of the shear stresses.
    pub fn power(&self) -> f64 {
        self.radius() * dot(Jordan::IDENTITY, self.flow) - dot(self.slack, self.flow)
    }
}

/// sᵀz of a point on the central path, over the path's parameter.
#[inline(always)]
pub(super) fn rank<const M: usize>() -> f64
where
    [f64; M]: Jordan,
{
    dot::<M>(Jordan::IDENTITY, Jordan::IDENTITY)
}

/// Where the solver stopped. It proves nothing until it is checked.
#[derive(Clone, Debug)]
pub struct Iterate<const N: usize, const M: usize> {
    pub stress: Vec<[f64; N]>,
    pub plastic: Vec<Plastic<M>>,
    /// The same on the way, where the flow is a blend of all the mechanisms that are nearly the best.
    pub earlier: Option<Box<Self>>,
    /// Stresses and flows on the way, from which a like program can start.
    pub seed: Option<Vec<([f64; N], [f64; M])>>,
    /// u, with one part for each equation.
    pub(super) multipliers: Vec<f64>,
}

impl<const N: usize, const M: usize> Iterate<N, M> {
    /// The iterate to judge the mesh by.
    pub fn blended(&self) -> &Self {
        self.earlier.as_deref().unwrap_or(self)
    }
}

/// How far an iterate is from a solution, in units of load.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Residuals {
    pub load: f64,
    /// The dual objective.
    pub power: f64,
    /// sᵀz.
    pub gap: f64,
    pub imbalance: f64,
    pub misfit: f64,
}

impl Residuals {
    pub fn is_closed(&self, target: Target) -> bool {
        self.gap <= target.gap * self.load
    }

    pub fn is_solved(&self, target: Target) -> bool {
        self.is_closed(target)
            && self.imbalance <= target.imbalance * self.load
            && self.misfit <= target.misfit * self.load
    }

    /// Whether the velocities are, all but wholly, a mechanism that needs no load.
    pub fn is_impossible(&self) -> bool {
        self.misfit < -1e-3 * self.power && self.load < -0.01 * self.power
    }
}
