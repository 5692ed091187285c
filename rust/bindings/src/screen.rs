//! The looks that every call takes at its inputs. In Python they would cost more than a formula does.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString, PyTuple};
use zelnet_core::WATER_UNIT_WEIGHT;

use crate::convert::Inputs;

/// Values outside these are most likely in another unit.
const SOIL_WEIGHTS: std::ops::RangeInclusive<f64> = 3.0..=30.0;
const WATER_WEIGHTS: std::ops::RangeInclusive<f64> = 9.0..=13.0;
const WIDEST_FOOTING: f64 = 200.0;
const STRONGEST_SOIL: f64 = 5000.0;

/// A copy of the keywords if each is a plain number, text, flag or None; otherwise None.
#[pyfunction]
fn copy_if_plain<'py>(keywords: &Bound<'py, PyDict>) -> PyResult<Option<Bound<'py, PyDict>>> {
    let is_plain = |value: &Bound<'_, PyAny>| {
        value.is_exact_instance_of::<PyFloat>()
            || value.is_exact_instance_of::<PyInt>()
            || value.is_exact_instance_of::<PyString>()
            || value.is_exact_instance_of::<PyBool>()
            || value.is_none()
    };
    keywords.iter().all(|(_, value)| is_plain(&value)).then(|| keywords.copy()).transpose()
}

/// The numbers in a column of a table, if each cell is text with only figures, and any minus sign and point.
#[pyfunction]
fn figures(cells: &Bound<'_, PyTuple>) -> Option<Vec<f64>> {
    let are_digits = |text: &str| (1..=30).contains(&text.len()) && text.bytes().all(|x| x.is_ascii_digit());
    let mut found = Vec::new();
    for cell in cells.iter_borrowed() {
        let cell = cell.cast_exact::<PyString>().ok()?;
        let text = cell.to_str().ok()?;
        let size = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = size.split_once('.').unwrap_or((size, "0"));
        found.push(text.parse().ok().filter(|_| are_digits(whole) && are_digits(fraction))?);
    }
    Some(found)
}

/// Warns of inputs that look as if they were given in another unit, or that have no effect.
pub fn doubts(inputs: &Inputs<'_>) -> PyResult<Vec<String>> {
    let py = inputs.py();
    macro_rules! number {
        ($name:literal) => {
            inputs.number(intern!(py, $name))?
        };
    }
    let mut found = Vec::new();
    let mut doubt = |name: &str, value: f64, reason: &str| -> PyResult<()> {
        let short = PyFloat::new(py, value).call_method1("__format__", ("g",))?;
        found.push(format!("{name}={short} {reason}"));
        Ok(())
    };
    let cohesion = number!("cohesion").unwrap_or(0.0);
    if let Some(phi) = number!("phi").filter(|&phi| 0.0 < phi && phi < 1.0 && cohesion == 0.0)
        && number!("cohesion_gradient").unwrap_or(0.0) == 0.0
    {
        doubt("phi", phi, "with no cohesion looks like radians; phi is in degrees")?;
    }
    if let Some(weight) =
        number!("unit_weight").filter(|weight| *weight > 0.0 && !SOIL_WEIGHTS.contains(weight))
    {
        doubt("unit_weight", weight, "looks like another unit; soils weigh about 14 to 23 kN/m³")?;
    }
    if let Some(width) = number!("width").filter(|&width| width > WIDEST_FOOTING) {
        doubt("width", width, "looks like millimetres; width is in metres")?;
    }
    if cohesion > STRONGEST_SOIL {
        doubt("cohesion", cohesion, "looks like pascals; cohesion is in kPa")?;
    }
    let water = number!("water_unit_weight").filter(|&weight| weight != WATER_UNIT_WEIGHT);
    if number!("water_depth").is_none() {
        let idle =
            [("saturated_unit_weight", number!("saturated_unit_weight")), ("water_unit_weight", water)];
        let given = idle.into_iter().filter(|(_, value)| value.is_some());
        found.extend(given.map(|(name, _)| format!("{name} has no effect without water_depth")));
    } else if let Some(weight) = water.filter(|weight| !WATER_WEIGHTS.contains(weight)) {
        doubt("water_unit_weight", weight, "looks like another unit; water weighs about 10 kN/m³")?;
    }
    Ok(found)
}

/// The same warnings, for any schema that has the shared fields.
#[pyfunction]
fn unit_warnings<'py>(case: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(case.py(), doubts(&Inputs::of(case)?)?)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(figures, module)?)?;
    module.add_function(wrap_pyfunction!(copy_if_plain, module)?)?;
    module.add_function(wrap_pyfunction!(unit_warnings, module)?)
}
