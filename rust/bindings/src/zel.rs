use crate::solver::Solver;

pub fn find(_name: &str) -> Option<Solver> {
    None
}

pub fn register(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
    Ok(())
}
