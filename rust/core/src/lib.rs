//! Bearing capacity and settlement of shallow foundations.
//!
//! Units are metres, kilonewtons, kilopascals and degrees. Compression is positive.

mod error;
mod footing;
mod model;

pub use error::{Error, Result};
pub use footing::{Base, Footing, Shape, WATER_UNIT_WEIGHT};
pub use model::{Capacity, Column, Model, Setter};
