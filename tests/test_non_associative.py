"""The non-associative method against the paper's example, its own equations and the exact net."""

import json
import pickle
import random
from itertools import pairwise, product
from math import atan, cos, degrees, exp, log, radians, sin

import numpy as np
import pytest
import zelnet
from pytest import approx
from zelnet import InputError

EXAMPLE = {"width": 3, "shape": "square", "unit_weight": 15.5, "phi_cs": 35, "density_index": 0.53}
TABLE_1 = {
    "smooth": [(0.088, 0.131), (0.069, 0.145), (0.054, 0.159), (0.042, 0.170), (0.036, 0.178)],
    "rough": [(0.586, 0.111), (0.452, 0.125), (0.344, 0.139), (0.270, 0.151), (0.241, 0.157)],
}
SHAPE_FACTORS = {"strip": 1, "square": 0.8, "circle": 0.6}
net_charts = pytest.mark.parametrize("chart", ["davis", "pointwise"])
every_chart = pytest.mark.parametrize("chart", ["published", "davis", "pointwise"])


def solve(**changes):
    return zelnet.solve("non-associative", **EXAMPLE | changes)


def exact(phi, **case):
    return zelnet.solve("characteristics", phi=phi, **{"width": 3, "unit_weight": 15.5} | case).q_ult


def davis_angle(phi, dilation):
    phi, dilation = radians(phi), radians(dilation)
    return degrees(atan(sin(phi) * cos(dilation) / (1 - sin(phi) * sin(dilation))))


def assert_settled(result, degrees_off):
    """The reported angles are those that Bolton's and De Beer's equations give at the capacity."""
    case = result.inputs
    stress = result.q_ult * (1 - sin(radians(result.phi_peak))) / 4
    index = min(max(case.density_index * (case.bolton_q - log(stress)) - case.bolton_r, 0), 4)
    assert result.mean_stress == approx(stress), case
    angles = (min(case.phi_cs + 5 * index, 50), 5 * index / 0.8)
    assert (result.phi_peak, result.dilation) == approx(angles, abs=degrees_off), case


def test_the_papers_rounds():
    rounds = solve().iterations
    printed = [28.5, 149.7, 88.6, 103.6, 98.9, 100.3, 99.9, 100.0, 100.0, 100.0, 100.0]
    assert [step.n_gamma for step in rounds[:11]] == approx(printed, abs=0.05)
    assert [step.q_ult for step in rounds[:4]] == approx([530.5, 2784.7, 1648.1, 1927.4], abs=0.1)
    assert [step.mean_stress for step in rounds[:4]] == approx([56.5, 197.0, 133.7, 150.0], abs=0.1)
    assert [step.relative_dilatancy for step in rounds[:4]] == approx([2.16, 1.50, 1.71, 1.64], abs=0.005)
    assert (rounds[0].phi_peak, rounds[0].dilation) == (35, 0)


def test_the_papers_result():
    result = solve()
    assert (result.n_gamma, result.q_ult, result.mean_stress) == approx((100.0, 1859.5, 146.1), abs=0.05)
    assert (result.phi_peak, result.dilation) == approx((43.29, 10.36), abs=0.005)
    assert result.load == approx(9 * result.q_ult)
    assert (result.warnings, result.error_estimate) == ((), None)


def test_the_published_chart_converges_over_the_whole_range():
    draw = random.Random(1)
    for width, phi_cs, index in product(np.geomspace(0.01, 100, 9), range(25, 46, 4), np.linspace(0, 1, 21)):
        shape, base = draw.choice(list(SHAPE_FACTORS)), draw.choice(list(TABLE_1))
        result = solve(width=width, phi_cs=phi_cs, density_index=index, shape=shape, base=base)
        assert_settled(result, 1e-9)
        curves = [alpha * exp(beta * result.phi_peak) for alpha, beta in TABLE_1[base]]
        n_gamma = np.interp(result.dilation / result.phi_peak, np.linspace(0, 1, 5), curves)
        assert result.q_ult == approx(15.5 * width / 2 * n_gamma * SHAPE_FACTORS[shape])
        assert result.iterations[-1].q_ult == result.q_ult
        assert len(result.iterations) < 25


@net_charts
def test_the_nets_converge_at_the_corners_of_the_range(chart):
    draw = random.Random(2)
    for width, phi_cs, index in product([0.01, 1, 100], [25, 45], [0, 0.3, 1]):
        shape, base = draw.choice(["strip", "circle"]), draw.choice(list(TABLE_1))
        result = solve(width=width, phi_cs=phi_cs, density_index=index, shape=shape, base=base, chart=chart)
        assert_settled(result, 1e-3)
        assert result.error_estimate <= (1e-4 if chart == "davis" else 1e-3)


def test_daviss_angle():
    # With Q and R set so, I_R is 1.6 at any stress, which makes φp 40° and ψ 10°.
    result = solve(chart="davis", phi_cs=32, density_index=0, bolton_r=-1.6)
    assert (result.phi_peak, result.dilation, result.phi_davis) == approx((40, 10, 35.47), abs=0.005)


@pytest.mark.parametrize("shape", ["strip", "circle"])
@pytest.mark.parametrize("ground", [{}, {"depth": 1, "surcharge": 5, "base": "smooth"}])
def test_davis_is_the_exact_net_at_the_reduced_angle(shape, ground):
    result = solve(chart="davis", shape=shape, **ground)
    assert_settled(result, 1e-3)
    angle = davis_angle(result.phi_peak, result.dilation)
    assert result.q_ult == approx(exact(angle, shape=shape, **ground), rel=2e-4)
    assert result.n_gamma == (None if ground else approx(2 * result.q_ult / (15.5 * 3)))


@net_charts
def test_a_square_is_a_strip_with_a_shape_factor(chart):
    result = solve(chart=chart, density_index=0)
    assert result.q_ult == approx(0.8 * exact(davis_angle(35, 0)), rel=1e-3)
    assert result.q_ult == approx(0.5 * 15.5 * 3 * result.n_gamma * 0.8)


@pytest.mark.parametrize("shape", ["strip", "circle"])
@pytest.mark.parametrize(("sand", "angles"), [({"density_index": 0}, (35, 0)), ({"bolton_r": -5}, (50, 25))])
def test_pointwise_is_the_exact_net_where_the_angles_are_uniform(shape, sand, angles):
    case = {"shape": shape, "width": 0.1, "depth": 0.02}
    assert solve(chart="pointwise", **case, **sand).q_ult == approx(
        exact(davis_angle(*angles), **case), rel=1e-3
    )


def test_pointwise_matches_a_fan_integrated_along_the_curved_envelope():
    """On weightless sand the fan turns through 90°, with dθ = cos φt dS / 2T and sin φt = dT/dS."""
    stress = np.geomspace(1, 1e5, 100_001)
    index = np.clip(0.53 * (10 - np.log(stress)) - 1, 0, 4)
    radius = stress * np.sin(np.radians([davis_angle(min(35 + 5 * i, 50), 6.25 * i) for i in index]))
    turn = np.cumsum(np.sqrt(1 - np.gradient(radius, stress) ** 2) / (2 * radius) * np.gradient(stress))
    beside = np.interp(20, stress - radius, turn)
    expected = np.interp(beside + np.pi / 2, turn, stress + radius)
    result = solve(chart="pointwise", shape="strip", unit_weight=0, surcharge=20, rtol=1e-4)
    assert result.q_ult == approx(expected, rel=2e-4)


@every_chart
def test_n_gamma_falls_with_width_and_rises_with_density(chart):
    by_width = [solve(chart=chart, width=width).n_gamma for width in (0.3, 1, 3, 10)]
    by_density = [solve(chart=chart, density_index=index).n_gamma for index in (0.9, 0.7, 0.5, 0.3)]
    assert all(first > second for series in (by_width, by_density) for first, second in pairwise(series))


@every_chart
def test_weightless_sand_bears_nothing(chart):
    assert solve(chart=chart, unit_weight=0).q_ult == 0


@every_chart
def test_results_travel(chart):
    result = solve(chart=chart)
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["iterations"][-1]["q_ult"] == result.q_ult


@pytest.mark.parametrize(
    ("changes", "word"),
    [({"width": 0.02, "density_index": 1}, "50°"), ({"phi_cs": 20}, "phi_cs"), ({"width": 20}, "width")],
)
def test_warnings_outside_the_tested_range(changes, word):
    assert word in solve(**changes).warnings[0]


@pytest.mark.parametrize(
    ("changes", "field", "hint"),
    [
        ({"density_index": 53}, "density_index", "53 percent as 0.53"),
        ({"density_index": -0.1}, "density_index", "at least 0"),
        ({"depth": 1}, "depth", "davis"),
        ({"surcharge": 1}, "surcharge", "davis"),
        ({"engine": "net"}, "engine", "no net"),
        ({"chart": "pointwise", "engine": "table"}, "engine", "no table"),
        ({"phi": 35}, "phi", "phi_cs"),
    ],
)
def test_refusals_name_the_field(changes, field, hint):
    with pytest.raises(InputError, match=hint) as caught:
        solve(**changes)
    assert caught.value.field == field
