"""Prepared calls and their gradients."""

import copy
import math
import pickle

import numpy as np
import pytest
import zelnet
from batch_plugins import N_C, curve

GROUND = {"unit_weight": 18, "depth": 1}


@pytest.fixture(params=["vesic", "characteristics", "transition"])
def prepared(request):
    return zelnet.prepare(request.param, vary=("width", "phi"), **GROUND)


def test_it_gives_what_solve_gives(prepared):
    expected = zelnet.solve(prepared.method, width=2, phi=31, **GROUND)
    for values in [(2.0, 31.0), (2, 31), (np.float64(2), np.float32(31)), (np.array(2.0), np.int8(31))]:
        assert type(prepared(*values)) is float and prepared(*values) == expected.q_ult
    assert prepared(2, phi=31) == prepared(phi=31, width=2) == expected.q_ult
    assert prepared.solve(2, 31) == expected


def test_arrays_broadcast(prepared):
    widths, phis = [[1.5], [2.0]], np.array([25.0, 29.0, 33.0])
    expected = [[prepared(width, phi) for phi in phis] for (width,) in widths]
    np.testing.assert_allclose(prepared(widths, phis), expected, rtol=1e-12)
    slopes = prepared.gradient(widths, phis)
    assert slopes.shape == (2, 2, 3)
    assert slopes[:, 1, 2].tolist() == prepared.gradient(phi=33, width=2).tolist()


@pytest.mark.parametrize("width", [-1.0, 0, 1e5, 10**400, math.nan, math.inf, True, "2", None, [1, -1]])
def test_each_call_is_range_checked(prepared, width):
    for call in (prepared, prepared.gradient):
        with pytest.raises(zelnet.InputError, match="width=") as caught:
            call(width, 30.0)
        assert caught.value.field == "width"


def test_the_wrong_number_of_values(prepared):
    for values, named in [((2.0,), {}), ((2.0, 30.0, 1.0), {}), ((2.0, 30.0), {"depth": 2})]:
        with pytest.raises(zelnet.InputError, match="one value for each of width, phi"):
            prepared(*values, **named)


def test_it_pickles(prepared):
    for twin in (pickle.loads(pickle.dumps(prepared)), copy.deepcopy(prepared)):
        assert (twin(2, 31), repr(twin)) == (prepared(2, 31), repr(prepared))


def test_rules_between_fields_hold_at_each_call():
    eccentric = zelnet.prepare("vesic", vary="width", eccentricity_width=2, phi=30, **GROUND)
    guarded = zelnet.prepare("guarded", vary="width", depth=4, cohesion=10)
    for function, message in ((eccentric, "eccentricity_width"), (guarded, "depth must not exceed")):
        assert function(5) > 0
        with pytest.raises(zelnet.InputError, match=message):
            function(3)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"vary": ("widht",)}, "did you mean 'width'"),
        ({"vary": ()}, "one or more"),
        ({"vary": 3}, "one or more"),
        ({"vary": ("width", "width")}, "twice"),
        ({"vary": "width", "width": 2}, "twice"),
        ({"vary": "shape", "width": 2}, "not a continuous"),
        ({"vary": "cohesion"}, "width: a value is required"),
        ({"vary": "width", "cohesion": -1}, "cohesion=-1"),
        ({"vary": "width", "cohesion": [1, 2]}, "cohesion="),
    ],
)
def test_a_bad_preparation_is_refused_at_once(inputs, message):
    with pytest.raises(zelnet.InputError, match=message):
        zelnet.prepare("vesic", phi=30, **GROUND, **inputs)


def test_a_typed_case_supplies_the_constants():
    case = zelnet.VesicInput(width=1, phi=30, **GROUND)
    assert zelnet.prepare(case, vary="width")(3) == zelnet.solve(case, width=3).q_ult


def test_the_gradient_of_a_formula_is_its_derivative():
    function = zelnet.prepare("ec7", vary=("width", "phi", "cohesion", "surcharge"), unit_weight=18)

    def ec7(width, phi, cohesion, surcharge):
        tan = np.tan(phi * np.pi / 180)
        n_q = np.exp(np.pi * tan) * np.tan(np.pi / 4 + phi * np.pi / 360) ** 2
        return (n_q - 1) * (cohesion / tan + 18 * width * tan) + surcharge * n_q

    random = np.random.default_rng(4)
    for point in [*random.uniform([0.01, 1, 0, 0], [20, 50, 50, 50], (50, 4)), np.array([2, 30, 0, 1e-12])]:
        exact = [ec7(*(point + 1e-30j * axis)).imag / 1e-30 for axis in np.eye(4)]
        np.testing.assert_allclose(function.gradient(*point), exact, rtol=1e-6)


def test_a_plugins_gradient_up_to_its_bounds():
    function = zelnet.prepare("clay", vary=("cohesion", "width", "share"), depth=1)
    for width, share in ((3, 0.5), (1e4, 1 - 1e-12), (2, 1e-3)):
        np.testing.assert_allclose(
            function.gradient(0, width, share), [N_C, 2 * share * width, width**2], 1e-3
        )


@pytest.mark.parametrize("width", [2 - 1e-7, 2, 2 + 1e-7, 2 + 3e-5])
def test_a_step_nearby_is_not_a_slope(install, width):
    function = zelnet.prepare(install(curve(lambda b: b**2 if b < 2 else 50 + b**3)), vary="width")
    assert function.gradient(width)[0] == pytest.approx(2 * width if width < 2 else 3 * width**2, rel=1e-6)


def test_a_corner_has_the_mean_of_its_slopes(install):
    function = zelnet.prepare(install(curve(lambda b: max(b, 3 * b - 4))), vary="width")
    assert function.gradient(2)[0] == pytest.approx(2)


def test_the_step_in_the_published_depth_factor_is_not_a_slope():
    function = zelnet.prepare("vesic", vary="width", phi=30, **GROUND)
    assert function.gradient(1.0)[0] == pytest.approx((function(1 + 1e-7) - function(1)) / 1e-7, rel=1e-5)


@pytest.mark.parametrize("extra", [{}, {"engine": "net"}, {"base": "smooth", "cohesion_gradient": 2}])
def test_the_exact_gradient_matches_differences_of_tight_nets(extra):
    vary, point = ("width", "phi", "cohesion"), np.array([2.0, 31.0, 6.0])
    function = zelnet.prepare("characteristics", vary=vary, **GROUND, **extra)
    tight = zelnet.prepare("characteristics", vary=vary, **GROUND, **extra | {"engine": "net", "rtol": 1e-7})
    steps = np.diag(3e-3 * point)
    expected = [(tight(*(point + step)) - tight(*(point - step))) / (2 * step.sum()) for step in steps]
    np.testing.assert_allclose(function.gradient(*point), expected, rtol=1e-3)
