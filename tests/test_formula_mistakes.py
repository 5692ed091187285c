"""Mistakes that are common in implementations of the classical formulas."""

from itertools import pairwise
from math import exp, pi, radians, sin, tan

import pytest
from pytest import approx
from zelnet import solve

INCLINED = ("meyerhof", "hansen", "vesic", "ec7", "is6403")
every_formula = pytest.mark.parametrize("method", ["terzaghi", *INCLINED])
SOIL = {"phi": 30, "cohesion": 10, "unit_weight": 18}


@every_formula
def test_eccentricity_shortens_the_side_that_it_lies_along(method):
    for sides in (
        {"width": 3, "length": 4, "eccentricity_length": 0.5},
        {"width": 4, "length": 3, "eccentricity_width": 0.5},
    ):
        assert solve(method, shape="rectangle", **sides, **SOIL).effective_area == approx(9.0)


@every_formula
def test_width_and_length_can_be_swapped(method):
    case = SOIL | {"shape": "rectangle", "depth": 1, "water_depth": 2}
    case |= {"load_inclination": 10} if method in INCLINED else {}
    wide = solve(method, width=4, length=2, eccentricity_width=0.3, eccentricity_length=0.1, **case)
    long = solve(method, width=2, length=4, eccentricity_width=0.1, eccentricity_length=0.3, **case)
    assert (wide.q_ult, wide.load, wide.factors) == (long.q_ult, long.load, long.factors)


@pytest.mark.parametrize(("phi", "q_ult"), [(0, 257.1), (0.01, 257.2), (0.1, 258.4)])
def test_vesic_near_zero_friction(phi, q_ult):
    assert solve("vesic", width=2, phi=phi, cohesion=50, unit_weight=18).q_ult == approx(q_ult, abs=0.05)


@every_formula
@pytest.mark.parametrize("phi", [1e-300, 1e-14, 1e-7])
def test_every_factor_is_continuous_at_zero_friction(method, phi):
    case = {"width": 2, "shape": "square", "depth": 1, "cohesion": 50, "unit_weight": 18}
    case |= {"load_inclination": 5} if method in INCLINED else {}
    assert solve(method, phi=phi, **case).q_ult == approx(solve(method, phi=0, **case).q_ult, rel=1e-7)


@pytest.mark.parametrize("method", INCLINED)
def test_a_load_flatter_than_friction_has_no_capacity(method):
    result = solve(method, width=2, phi=20, unit_weight=18, load_inclination=40)
    assert result.q_ult == 0
    assert "load_inclination" in result.warnings[0]


@pytest.mark.parametrize("method", INCLINED)
@pytest.mark.parametrize("phi", [0, 20])
def test_inclination_reduces_a_cohesive_strip(method, phi):
    case = {"width": 2, "phi": phi, "cohesion": 50, "unit_weight": 18}
    inclined = solve(method, **case, load_inclination=10).q_ult
    assert 0.5 < inclined / solve(method, **case).q_ult < 0.85
    assert inclined == approx(
        solve(method, **case, load_inclination=10, shape="rectangle", length=1e6).q_ult, 1e-5
    )


@every_formula
def test_overburden_is_effective(method):
    result = solve(method, width=2, depth=1.5, water_depth=0.4, saturated_unit_weight=20.5, **SOIL)
    assert result.q_ult - result.q_net == approx(18.96, abs=0.005)


@every_formula
def test_capacity_rises_continuously_as_the_water_falls(method):
    case = SOIL | {"width": 2, "depth": 1, "saturated_unit_weight": 20}
    found = [solve(method, **case, water_depth=step / 100).q_ult for step in range(301)]
    assert all(1 < lower / higher < 1.003 for higher, lower in pairwise(found))
    assert found[-1] == solve(method, **case, water_depth=9).q_ult == solve(method, **case).q_ult


@pytest.mark.parametrize("method", ["hansen", "vesic"])
def test_the_depth_factor_jumps_as_published_unless_asked_not_to(method):
    def either_side(**option):
        return [solve(method, width=2, depth=depth, **SOIL, **option) for depth in (2, 2 + 1e-9)]

    shallow, deep = either_side()
    assert 1 - deep.q_ult / shallow.q_ult == approx(0.04, abs=0.01)
    assert (deep.d_q - 1) / (shallow.d_q - 1) == approx(pi / 4)
    assert "depth_factor='continuous'" in deep.warnings[0]
    shallow, smooth = either_side(depth_factor="continuous")
    assert shallow.q_ult == approx(smooth.q_ult) == deep.q_ult
    assert not smooth.warnings


@every_formula
def test_radians_get_a_result_and_a_warning(method):
    result = solve(method, width=2, phi=0.5236, unit_weight=18)
    assert result.q_ult > 0
    assert "radians" in result.warnings[0]


@every_formula
def test_a_tiny_difference_gives_the_slope(method):
    def q_ult(phi):
        return solve(method, width=2, depth=1, **SOIL | {"phi": phi}).q_ult

    assert (q_ult(30 + 1e-6) - q_ult(30)) / 1e-6 == approx((q_ult(30.01) - q_ult(29.99)) / 0.02, rel=1e-5)


def test_that_slope_is_the_derivative_of_reissners_factor():
    def q_ult(phi):
        return solve("ec7", width=2, surcharge=1, phi=phi, unit_weight=0).q_ult

    angle = radians(30)
    secant = (1 - sin(angle) ** 2) ** -0.5
    slope = 3 * exp(pi * tan(angle)) * (pi * secant**2 + 2 * secant) * radians(1)
    assert (q_ult(30 + 1e-6) - q_ult(30)) / 1e-6 == approx(slope, rel=1e-6)
