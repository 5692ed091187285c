#![allow(async_fn_in_trait)]
pub mod bracket;
pub mod drive;
pub mod fit;
pub mod layout;
pub mod limit;
pub mod march;
pub mod node;
pub mod plan;
pub mod refine;
pub mod soil;
