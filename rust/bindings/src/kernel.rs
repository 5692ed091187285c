//! A model of any method, behind one Python class.

use pyo3::prelude::*;
use zelnet_core::{Capacity, Model, Result};

use crate::convert::raise;

#[pyclass(frozen, module = "zelnet._core")]
pub struct Kernel(Box<dyn Fn() -> Result<Capacity> + Send + Sync>);

impl Kernel {
    pub fn new(model: impl Model) -> Self {
        Self(Box::new(move || model.capacity()))
    }
}

#[pymethods]
impl Kernel {
    fn q_ult(&self) -> PyResult<f64> {
        Ok((self.0)().map_err(raise)?.q_ult)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Kernel>()
}
