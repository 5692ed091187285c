//! `zelnet._core`: conversion between Python objects and `zelnet_core`.

use pyo3::prelude::*;

mod convert;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    Ok(())
}
