//! Methods that are formulas in bearing capacity factors.

mod classical;
mod non_associative;
pub(crate) mod real;
pub(crate) mod root;
mod terms;
mod terzaghi;
mod transition;

pub(crate) use classical::Kept;
pub use classical::{
    AppliedLoad, Classical, ClassicalSolution, DepthFactor, EccentricCircle, Eccentricity, Factors, Formula,
};
pub use non_associative::{
    Angles, Chart, Curve, NonAssociative, NonAssociativeSolution, Reading, Round, Sand, nearest_curves,
};
pub use terms::{FailureMode, Terms};
pub use transition::{FactorSet, Part, Rule, Transition, TransitionSolution, WaterCorrection};
