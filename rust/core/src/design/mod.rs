//! The limit states of a footing under factored loads.
//!
//! A caller reads the standard into [`Situation`]s. It can then work out each limit state by itself, with
//! any method for the bearing capacity, or leave them all to a [`Design`], whose method is a model.

mod arrangements;
mod bearing;
mod block;
mod contact;
mod equilibrium;
mod footprint;
mod ground;
mod layers;
mod loads;
mod many;
mod method;
mod plan;
mod prepared;
mod scores;
mod settling;
mod site;
mod situation;
mod sliding;
mod variables;

pub use arrangements::{Arrangements, Search};
pub use bearing::{Failure, LOAD_FIELDS, LoadInputs, Loading, Margin, Spread, Support};
pub use contact::Pressures;
pub use equilibrium::{Balance, Contribution, Edge, Equilibrium};
pub use footprint::{Eccentricity, Footprint, Side, ratio};
pub use ground::{Drainage, Ground, Stratum};
pub use layers::{BearingLayer, Overburden, ShearSlice, total_shear};
pub(crate) use loads::resultant;
pub use loads::{Actions, Load, Sums};
pub use method::{Method, Role, SOIL_FIELDS, Solver, Stop, solver};
pub use plan::{Plan, Rule};
pub use prepared::{Brief, Cases, Design, LIMIT_STATES, SOLVED, Strength, Utilisations};
pub use scores::{Measure, Resisting};
pub use settling::Settling;
pub use site::{Site, Slab, Weights};
pub use situation::{Case, Factors, Pattern, Permanent, Situation, Term, reduced_angle};
pub use sliding::{BaseStrength, Grip};
pub use variables::{Holder, Variable};
