//! Solving many cases of one model.
