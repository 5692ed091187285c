//! Load-settlement curves from zero extension lines.
//!
//! These lines lie at ±(π/4 − ν/2) to the major principal direction, where ν is the dilation angle.
//! They act as rigid links, so a net of them turns a settlement into a strain; the strain mobilises
//! friction, and the friction gives a load.

mod curve;
mod kinematics;
mod marching;
mod monotone;
mod simple;
mod soil;

pub use curve::{Curve, Loading};
pub use kinematics::Kinematics;
pub use marching::{Zel, ZelField, ZelSolution};
pub use monotone::Monotone;
pub use simple::{SimpleSolution, ZelSimple};
pub use soil::{Hyperbolic, Law, SoilCurve};
