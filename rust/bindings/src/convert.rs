//! Reading validated inputs, and raising the errors that Python defines.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use zelnet_core::characteristics::Engine;
use zelnet_core::{Base, Error, Footing, Shape};

pyo3::import_exception!(zelnet._errors, InputError);
pyo3::import_exception!(zelnet._errors, ConvergenceError);

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input { field, .. } => InputError::new_err((message, field)),
        Error::Convergence { best, error_estimate, .. } => {
            ConvergenceError::new_err((message, best, error_estimate))
        }
    }
}

/// The fields of a validated `MethodInput`.
pub struct Inputs<'py>(Bound<'py, PyDict>);

/// `field!(inputs, "phi")` reads a field; one that the schema lacks takes its type's default.
macro_rules! field {
    ($inputs:expr, $name:literal) => {
        $inputs.get(pyo3::intern!($inputs.py(), $name))?
    };
}

/// `choice!(inputs, "base", "smooth" => Base::Smooth, _ => Base::Rough)` reads a text field.
macro_rules! choice {
    ($inputs:expr, $name:literal, $($text:pat => $value:expr),+ $(,)?) => {
        $inputs.choose(pyo3::intern!($inputs.py(), $name), |text| match text {
            $($text => $value),+
        })?
    };
}
pub(crate) use {choice, field};

impl<'py> Inputs<'py> {
    pub fn of(case: &Bound<'py, PyAny>) -> PyResult<Self> {
        let fields = case.getattr(intern!(case.py(), "__dict__"))?;
        Ok(Self(fields.cast_into()?))
    }

    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub fn get<T>(&self, name: &Bound<'py, PyString>) -> PyResult<T>
    where
        T: FromPyObjectOwned<'py> + Default,
    {
        match self.0.get_item(name)? {
            Some(value) => value.extract().map_err(Into::into),
            None => Ok(T::default()),
        }
    }

    pub fn choose<T>(&self, name: &Bound<'py, PyString>, pick: impl FnOnce(&str) -> T) -> PyResult<T> {
        Ok(match self.0.get_item(name)? {
            Some(value) => pick(value.cast::<PyString>()?.to_str()?),
            None => pick(""),
        })
    }

    pub fn base(&self) -> PyResult<Base> {
        Ok(choice!(self, "base", "smooth" => Base::Smooth, _ => Base::Rough))
    }

    pub fn engine(&self) -> PyResult<Engine> {
        Ok(choice!(self, "engine", "net" => Engine::Net, "table" => Engine::Table, _ => Engine::Auto))
    }

    pub fn footing(&self) -> PyResult<Footing> {
        Ok(Footing {
            shape: choice!(self, "shape",
                "circle" => Shape::Circle,
                "square" => Shape::Square,
                "rectangle" => Shape::Rectangle,
                _ => Shape::Strip,
            ),
            width: field!(self, "width"),
            length: field!(self, "length"),
            depth: field!(self, "depth"),
            surcharge: field!(self, "surcharge"),
            unit_weight: field!(self, "unit_weight"),
            water_depth: field!(self, "water_depth"),
            saturated_unit_weight: field!(self, "saturated_unit_weight"),
        })
    }
}
