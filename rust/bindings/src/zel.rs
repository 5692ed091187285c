//! `zel` and `zel-simple`.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use zelnet_core::zel::{Curve, Hyperbolic, Kinematics, Law, Loading, Monotone, SoilCurve, Zel, ZelSimple};

use crate::characteristics::nodes;
use crate::convert::{Inputs, choice, field, raise};
use crate::solver::{Bridged, Solver, put, put_capacity};

pub fn find(name: &str) -> Option<Solver> {
    match name {
        "zel" => Some(Solver::of::<Zel>(name)),
        "zel-simple" => Some(Solver::of::<ZelSimple>(name)),
        _ => None,
    }
}

fn soil(inputs: &Inputs<'_>) -> PyResult<Option<SoilCurve>> {
    let Some(soil): Option<Bound<'_, PyAny>> = field!(inputs, "soil") else {
        return Ok(None);
    };
    let soil = Inputs::of(&soil)?;
    let law = if choice!(soil, "model", "table" => true, _ => false) {
        let (mut strain, mut sine): (Vec<f64>, Vec<f64>) =
            (field!(soil, "shear_strain"), field!(soil, "sin_phi"));
        if strain.first() != Some(&0.0) {
            strain.insert(0, 0.0);
            sine.insert(0, 0.0);
        }
        Law::Table(Monotone::new(strain, sine, "soil").map_err(raise)?)
    } else {
        let phi_ref = field!(soil, "phi_ref");
        let (least, most): (Option<f64>, Option<f64>) = (field!(soil, "phi_min"), field!(soil, "phi_max"));
        Law::Hyperbolic(Hyperbolic {
            phi_ref,
            phi_drop: field!(soil, "phi_drop"),
            phi_min: least.unwrap_or(Hyperbolic::USUAL_RANGE[0].min(phi_ref)),
            phi_max: most.unwrap_or(Hyperbolic::USUAL_RANGE[1].max(phi_ref)),
            a2: field!(soil, "a2"),
            m: field!(soil, "m"),
        })
    };
    Ok(Some(SoilCurve { law, cohesion: field!(soil, "cohesion") }))
}

fn loading(inputs: &Inputs<'_>) -> PyResult<Loading> {
    Ok(Loading { max_settlement: field!(inputs, "max_settlement"), points: field!(inputs, "points") })
}

fn put_curve(fields: &Bound<'_, PyDict>, curve: Option<Curve>) -> PyResult<()> {
    let frozen = |values: Vec<f64>| {
        let array = values.into_pyarray(fields.py());
        numpy::PyArrayMethods::readwrite(&array).make_nonwriteable();
        array
    };
    let (settlement, pressure) =
        curve.map(|curve| (frozen(curve.settlement), frozen(curve.pressure))).unzip();
    put!(fields, "settlement" => settlement, "pressure" => pressure);
    Ok(())
}

impl Bridged for Zel {
    fn read(_: &str, inputs: &Inputs<'_>) -> PyResult<Self> {
        let missing = || raise(zelnet_core::Error::input("soil", "a value is required"));
        Ok(Self {
            footing: inputs.footing()?,
            base: inputs.base()?,
            soil: soil(inputs)?.ok_or_else(missing)?,
            dilation: field!(inputs, "dilation"),
            kinematics: choice!(inputs, "kinematics", "published" => Kinematics::Published, _ => Kinematics::Hoop),
            loading: loading(inputs)?,
            resolution: field!(inputs, "resolution"),
            rtol: field!(inputs, "rtol"),
        })
    }

    fn report(&self, fields: &Bound<'_, PyDict>) -> PyResult<()> {
        let found = fields.py().detach(|| self.solve()).map_err(raise)?;
        put!(fields, "strain_factor" => found.strain_factor);
        put_curve(fields, Some(found.curve))?;
        put_capacity(fields, &found.capacity, &found.warnings)
    }
}

impl Bridged for ZelSimple {
    fn read(_: &str, inputs: &Inputs<'_>) -> PyResult<Self> {
        Ok(Self {
            footing: inputs.footing()?,
            phi: field!(inputs, "phi"),
            soil: soil(inputs)?,
            dilation: field!(inputs, "dilation"),
            loading: loading(inputs)?,
        })
    }

    fn report(&self, fields: &Bound<'_, PyDict>) -> PyResult<()> {
        let found = if self.soil.is_some() { fields.py().detach(|| self.solve()) } else { self.solve() };
        let found = found.map_err(raise)?;
        put_capacity(fields, &found.capacity, &self.warnings(&found))?;
        put!(fields,
            "n_q" => found.n_q,
            "n_gamma" => found.n_gamma,
            "phi_mobilised" => found.phi,
            "dilation" => found.dilation,
        );
        put_curve(fields, found.curve)
    }
}

#[pyfunction]
fn zel_net<'py>(case: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    let (py, model) = (case.py(), Zel::read("", &Inputs::of(case)?)?);
    let net = py.detach(|| model.field()).map_err(raise)?;
    let fields = nodes(py, net.nodes)?;
    put!(fields,
        "displacement_x" => net.displacement_x.into_pyarray(py),
        "displacement_z" => net.displacement_z.into_pyarray(py),
        "shear_strain" => net.shear_strain.into_pyarray(py),
        "phi_mobilised" => net.phi_mobilised.into_pyarray(py),
    );
    Ok(fields)
}

/// Reads a curve at each of `at`: its y, or with `inverse` the least x at which it reaches that y.
#[pyfunction]
fn read_curve(x: Vec<f64>, y: Vec<f64>, at: Vec<f64>, inverse: bool) -> PyResult<Vec<Option<f64>>> {
    let curve = Monotone::new(x, y, "max_settlement").map_err(raise)?;
    Ok(at.into_iter().map(|at| if inverse { curve.first_reaching(at) } else { Some(curve.at(at)) }).collect())
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(zel_net, module)?)?;
    module.add_function(wrap_pyfunction!(read_curve, module)?)
}
