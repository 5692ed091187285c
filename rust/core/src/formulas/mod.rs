//! Methods that are formulas in bearing capacity factors.
