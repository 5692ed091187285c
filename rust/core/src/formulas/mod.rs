//! Methods that are formulas in bearing capacity factors.

mod classical;
mod non_associative;
mod root;
mod terms;
mod terzaghi;
mod transition;

pub use classical::{Classical, ClassicalSolution, DepthFactor, Eccentricity, Factors, Formula};
pub use non_associative::{Angles, Chart, NonAssociative, NonAssociativeSolution, Reading, Round, Sand};
pub use terms::{FailureMode, Terms};
pub use transition::{FactorSet, Rule, Transition, TransitionSolution, WaterCorrection};
