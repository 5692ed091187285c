//! Solving many cases of one model.

mod cancel;

pub use cancel::{Cancel, cancelled};
