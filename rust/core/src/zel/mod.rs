//! Load-settlement curves from zero extension lines.
