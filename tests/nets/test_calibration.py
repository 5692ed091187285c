import json
import math

import numpy as np
import pytest
import zelnet

TRUE = {"phi_ref": 38.0, "phi_drop": 3.5, "a2": 0.005, "m": 0.6}
START = {"model": "hyperbolic", "phi_ref": 43, "phi_drop": 6, "a2": 0.002, "m": 0.4}
SITE = {"unit_weight": 17, "dilation": 8, "depth": 0.5}
POINT = {"width": 1, "settlement": [0.05], "load": [700]}


def synthetic(method, widths, scatter=0.0, **site):
    rng = np.random.default_rng(0)
    curves = [(width, zelnet.solve(method, width=width, soil=TRUE, **site)) for width in widths]
    return [
        {"width": b, "settlement": r.settlement, "load": r.pressure * r.load / r.q_ult * noise}
        for b, r in curves
        for noise in [1 + rng.normal(0, scatter, 25)]
    ]


@pytest.mark.parametrize("method", ["zel", "zel-simple"])
def test_known_parameters_are_recovered(method):
    fit = zelnet.calibrate(
        method, tests=synthetic(method, (0.3, 1, 3), **SITE), fit=tuple(TRUE), soil=START, **SITE
    )
    assert fit.parameters == pytest.approx(TRUE, rel=0.01)
    assert fit.soil.phi_ref == fit.parameters["phi_ref"]
    assert fit.rms < 1e-3
    assert not fit.undetermined


def test_plates_with_scatter_are_recovered_within_the_stated_uncertainty():
    site = SITE | {"shape": "circle"}
    tests = synthetic("zel", (0.6,), 0.02, **site)
    fit = zelnet.calibrate(
        "zel", tests=tests, fit=("phi_ref", "a2"), soil={"phi_drop": 3.5, "m": 0.6}, **site
    )
    for name, value in fit.parameters.items():
        assert abs(value - TRUE[name]) < 3 * fit.uncertainty[name] < 0.2 * TRUE[name]


def test_one_point_cannot_determine_two_parameters():
    fit = zelnet.calibrate("zel", tests=[POINT], fit=("phi_ref", "a2"), soil=START, **SITE)
    assert fit.undetermined == ("phi_ref", "a2")
    assert "cannot determine phi_ref" in fit.warnings[0]
    assert fit.computed[0] == pytest.approx(fit.measured[0], rel=1e-3)
    assert json.loads(json.dumps(fit.to_dict(), allow_nan=False))["uncertainty"]["a2"] is None


def test_bounds_hold():
    fit = zelnet.calibrate(
        "zel", tests=[POINT], fit="phi_ref", bounds={"phi_ref": (44, 46)}, soil=START, **SITE
    )
    assert fit.soil.phi_ref == pytest.approx(44, abs=1e-2)
    assert "end of its range" in fit.warnings[0]


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("fit", {"fit": ("phi_rfe",)}),
        ("fit", {"fit": ()}),
        ("tests", {"tests": []}),
        ("load", {"tests": [POINT | {"load": [1, 2]}]}),
        ("load", {"tests": [POINT | {"load": [math.nan]}]}),
        ("load", {"tests": [POINT | {"pressure": [700]}]}),
        ("settlement", {"tests": [POINT | {"settlement": [50]}]}),
        ("widht", {"tests": [POINT | {"widht": 1}]}),
        ("bounds", {"bounds": {"phi_ref": (40, 30)}}),
    ],
)
def test_bad_calibration_input_names_its_field(field, changes):
    with pytest.raises(zelnet.InputError, match=field):
        zelnet.calibrate("zel", **{"tests": [POINT], "fit": ("phi_ref",), "soil": START} | SITE | changes)


def triaxial(cell_pressure, dilation=10):
    sin_nu, strain = math.sin(math.radians(dilation)), np.linspace(0, 0.2, 60)
    sine = math.sin(math.radians(TRUE["phi_ref"] - TRUE["phi_drop"] * math.log(cell_pressure / 100)))
    shear = 2 * strain / (1 - sin_nu)
    f = shear / (TRUE["a2"] * (cell_pressure / 100) ** TRUE["m"] + shear * (1 - sine) / (2 * sine))
    return {
        "cell_pressure": cell_pressure,
        "axial_strain": strain,
        "deviator_stress": f * cell_pressure,
        "volumetric_strain": -sin_nu * shear,
    }


def test_triaxial_curves_give_back_their_soil():
    fit = zelnet.fit_triaxial([triaxial(pressure) for pressure in (50, 150, 400)])
    assert fit.parameters == pytest.approx(TRUE, rel=1e-3)
    assert fit.dilation == pytest.approx(10)
    assert not fit.warnings
    assert zelnet.solve("zel", width=1, soil=fit.soil, **SITE).q_ult > 0


def test_one_cell_pressure_says_nothing_of_stress_dependence():
    fit = zelnet.fit_triaxial([triaxial(100)])
    assert fit.undetermined == ("phi_drop", "m")
    assert fit.soil.phi_ref == pytest.approx(38, rel=1e-3)


@pytest.mark.parametrize(
    ("field", "factor"),
    [("axial_strain", 100), ("axial_strain", -1), ("volumetric_strain", 100), ("cell_pressure", 1e-3)],
)
def test_triaxial_data_in_other_units_are_refused(field, factor):
    test = triaxial(100)
    with pytest.raises(zelnet.InputError, match="cell pressure" if field == "cell_pressure" else field):
        zelnet.fit_triaxial([test | {field: factor * test[field]}])
