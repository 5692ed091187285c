"""The classical formulas against published factors, hand calculations and identities."""

import json
import pickle
import random
from math import acos, atan, degrees, exp, isfinite, pi, radians, sin, sqrt, tan

import pytest
import zelnet
from pytest import approx
from zelnet import InputError, solve

INCLINED = ("meyerhof", "hansen", "vesic", "ec7", "is6403")
FORMULAS = ("terzaghi", *INCLINED)
STRIP = {"width": 2, "depth": 1, "phi": 30, "cohesion": 10, "unit_weight": 18}
PAD = STRIP | {"shape": "rectangle", "length": 4}
CLAY = PAD | {"phi": 0, "cohesion": 50}

TAN = tan(radians(30))
N_Q = 3 * exp(pi * TAN)
N_C = (N_Q - 1) / TAN
D_Q = 1 + 2 * TAN * 0.5**2 * 0.5


def test_the_reference_strip():
    assert solve("ec7", **STRIP).q_ult == approx(994.29, abs=0.005)
    assert solve("vesic", **STRIP).q_ult == approx(1129.67, abs=0.005)


@pytest.mark.parametrize(
    ("method", "phi", "printed"),
    [
        ("terzaghi", 0, (5.71, 1.00, 0.00)),
        ("terzaghi", 20, (17.69, 7.44, 3.64)),
        ("terzaghi", 30, (37.16, 22.46, 19.13)),
        ("terzaghi", 40, (95.66, 81.27, 115.31)),
        ("meyerhof", 30, (30.14, 18.40, 15.67)),
        ("hansen", 30, (30.14, 18.40, 15.07)),
        ("vesic", 0, (5.14, 1.00, 0.00)),
        ("vesic", 40, (75.31, 64.20, 109.41)),
        ("ec7", 30, (30.14, 18.40, 20.09)),
        ("is6403", 30, (30.14, 18.40, 22.40)),
    ],
)
def test_bearing_factors_match_printed_tables(method, phi, printed):
    result = solve(method, width=1, phi=phi, unit_weight=18)
    assert (result.n_c, result.n_q, result.n_gamma) == approx(printed, abs=0.005)


@pytest.mark.parametrize(
    ("method", "shape", "depth"),
    [
        ("terzaghi", (1.15, 1, 0.9), (1, 1, 1)),
        ("meyerhof", (1.3, 1.15, 1.15), (1 + 0.1 * sqrt(3), 1 + 0.05 * sqrt(3), 1 + 0.05 * sqrt(3))),
        ("hansen", (1 + N_Q / N_C / 2, 1.25, 0.8), (1.2, D_Q, 1)),
        ("vesic", (1 + N_Q / N_C / 2, 1 + TAN / 2, 0.8), (D_Q - (1 - D_Q) / (N_C * TAN), D_Q, 1)),
        ("ec7", ((1.25 * N_Q - 1) / (N_Q - 1), 1.25, 0.85), (1, 1, 1)),
        ("is6403", (1.1, 1.1, 0.8), (1 + 0.1 * sqrt(3), 1 + 0.05 * sqrt(3), 1 + 0.05 * sqrt(3))),
    ],
)
def test_shape_and_depth_factors_of_a_rectangle(method, shape, depth):
    result = solve(method, **PAD)
    assert (result.s_c, result.s_q, result.s_gamma) == approx(shape)
    assert (result.d_c, result.d_q, result.d_gamma) == approx(depth)


@pytest.mark.parametrize(
    ("method", "shape", "factors"),
    [
        ("terzaghi", "square", (1.3, 1, 0.8)),
        ("terzaghi", "circle", (1.3, 1, 0.6)),
        ("is6403", "square", (1.3, 1.2, 0.8)),
        ("is6403", "circle", (1.3, 1.2, 0.6)),
    ],
)
def test_squares_and_circles_have_their_own_factors(method, shape, factors):
    result = solve(method, **STRIP, shape=shape)
    assert (result.s_c, result.s_q, result.s_gamma) == approx(factors)


@pytest.mark.parametrize("phi", [3, 30])
@pytest.mark.parametrize("method", ["hansen", "vesic", "ec7"])
def test_inclination_factors_hold_at_the_failure_load(method, phi):
    result = solve(method, **PAD | {"phi": phi}, load_inclination=8)
    ratio = result.load * tan(radians(8)) / (result.load + 8 * 10 / tan(radians(phi)))
    i_q, i_gamma = (1 - ratio) ** (5 / 3), (1 - ratio) ** (8 / 3)
    if method == "hansen":
        i_q, i_gamma = (1 - 0.5 * ratio) ** 5, (1 - 0.7 * ratio) ** 5
    i_c = i_q - (1 - i_q) / (result.n_q - 1)
    assert (result.i_c, result.i_q, result.i_gamma) == approx((i_c, i_q, i_gamma))


@pytest.mark.parametrize("method", ["meyerhof", "is6403"])
@pytest.mark.parametrize(("angle", "i_q", "i_gamma"), [(9, 0.81, 0.49), (30, 4 / 9, 0), (45, 0.25, 0)])
def test_inclination_factors_by_angle(method, angle, i_q, i_gamma):
    result = solve(method, **PAD, load_inclination=angle)
    assert (result.i_c, result.i_q, result.i_gamma) == approx((i_q, i_q, i_gamma))
    assert any("slides" in text for text in result.warnings) == (angle == 45)


@pytest.mark.parametrize("angle", [0, 5])
def test_the_undrained_formulas(angle):
    def i_c(result):
        return 0.5 * (1 + sqrt(1 - result.q_ult * tan(radians(angle)) / 50))

    ec7, hansen, vesic = (solve(name, **CLAY, load_inclination=angle) for name in ("ec7", "hansen", "vesic"))
    assert ec7.q_ult == approx((pi + 2) * 50 * 1.1 * i_c(ec7) + 18)
    assert hansen.q_ult == approx((pi + 2) * 50 * (1 + 0.1 + 0.2 - (1 - i_c(hansen))) + 18)
    assert vesic.i_c == approx(1 - 5 / 3 * vesic.q_ult * tan(radians(angle)) / (50 * (pi + 2)))


@pytest.mark.parametrize("method", ["hansen", "vesic", "ec7"])
def test_sliding_limits_the_factors_in_h_and_v(method):
    result = solve(method, **CLAY, load_inclination=45)
    assert result.q_ult == approx(50)
    assert "slides" in result.warnings[0]


def test_is6403_corrects_the_net_capacity_and_halves_the_weight_under_water():
    d_c, d_q = 1 + 0.1 * sqrt(3), 1 + 0.05 * sqrt(3)
    for water_depth, factor, overburden in [(0, 0.5, 8.19), (1, 0.5, 18), (2, 0.75, 18), (3, 1, 18)]:
        net = 10 * N_C * d_c + overburden * (N_Q - 1) * d_q + 18 * 2 * (N_Q + 1) * TAN * d_q * factor
        result = solve("is6403", **STRIP, water_depth=water_depth)
        assert (result.q_net, result.q_ult) == approx((net, net + overburden))


def test_frictional_depth_factors_below_ten_degrees():
    assert solve("is6403", **STRIP | {"phi": 9.99}).d_q == 1
    assert solve("is6403", **STRIP | {"phi": 10}).d_q == approx(1 + 0.05 * tan(radians(50)))
    assert solve("meyerhof", **STRIP | {"phi": 5}).d_q == approx(1 + 0.025 * tan(radians(47.5)))


@pytest.mark.parametrize(
    ("index", "share", "mode"),
    [(0, 0, "local"), (0.2, 0, "local"), (0.3, 0.2, "transition"), (0.7, 1, "general"), (1, 1, "general")],
)
def test_is6403_passes_from_local_to_general_shear(index, share, mode):
    general = solve("is6403", **PAD).q_ult
    local = solve("is6403", **PAD | {"cohesion": 20 / 3, "phi": degrees(atan(2 / 3 * TAN))}).q_ult
    result = solve("is6403", **PAD, density_index=index)
    assert (result.q_local, result.q_general) == approx((local, general))
    assert result.q_ult == approx(local + share * (general - local))
    assert result.failure_mode == mode


def test_an_eccentric_strip_bears_as_a_narrower_one():
    eccentric = solve("ec7", **STRIP, eccentricity_width=0.25)
    assert eccentric.load == approx(solve("ec7", **STRIP | {"width": 1.5}).load)
    assert not eccentric.warnings
    assert "kern" in solve("ec7", **STRIP, eccentricity_width=0.34).warnings[0]


def test_an_eccentric_circle_bears_on_two_segments():
    result = solve("vesic", **STRIP, shape="circle", eccentricity_width=0.3, eccentricity_length=0.4)
    assert result.effective_area == approx(2 * (acos(0.5) - 0.5 * sin(acos(0.5))))
    assert result.effective_width == approx(1)
    central = solve("vesic", **STRIP, shape="circle")
    assert central.effective_area == approx(pi)
    assert solve(central.inputs, eccentricity_width=1e-9).load == approx(central.load)


@pytest.mark.parametrize(
    ("method", "changes", "field"),
    [
        ("vesic", {"eccentricity_width": 1}, "eccentricity_width"),
        ("vesic", {"eccentricity_width": -0.1}, "eccentricity_width"),
        ("vesic", {"eccentricity_length": 0.1}, "eccentricity_length"),
        ("vesic", {"shape": "square", "eccentricity_length": 1}, "eccentricity_length"),
        (
            "ec7",
            {"shape": "circle", "eccentricity_width": 0.8, "eccentricity_length": 0.8},
            "eccentricity_width",
        ),
        ("vesic", {"shape": "rectangle"}, "length"),
        ("vesic", {"length": 3}, "length"),
        ("vesic", {"load_inclination": 90}, "load_inclination"),
        ("vesic", {"layer_thickness": 3}, "layer_thickness"),
        ("vesic", {"water_depth": 0, "unit_weight": 9}, "saturated_unit_weight"),
        ("terzaghi", {"load_inclination": 5}, "load_inclination"),
        ("ec7", {"depth_factor": "continuous"}, "depth_factor"),
        ("is6403", {"density_index": 53}, "density_index"),
    ],
)
def test_refusals_name_the_field(method, changes, field):
    with pytest.raises(InputError, match=field) as caught:
        solve(method, **STRIP | changes)
    assert caught.value.field == field


def random_cases(method, count=300):
    draw = random.Random(method)
    for _ in range(count):
        width = 10 ** draw.uniform(-1, 1.5)
        shape = draw.choice(["strip", "square", "circle", "rectangle"])
        case = {
            "width": width,
            "shape": shape,
            "depth": draw.choice([0, draw.uniform(0, 3 * width)]),
            "phi": draw.choice([0, 1e-12, draw.random(), 55, draw.uniform(0, 55), draw.uniform(0, 55)]),
            "cohesion": draw.choice([0, 10 ** draw.uniform(-6, 3)]),
            "unit_weight": draw.uniform(10, 22),
            "eccentricity_width": draw.choice([0, draw.uniform(0, 0.49 * width)]),
        }
        if shape == "rectangle":
            case["length"] = width * 10 ** draw.uniform(-1, 1)
        if method != "terzaghi":
            case["load_inclination"] = draw.choice(
                [0, case["phi"], draw.uniform(0, 15), draw.uniform(0, 89.9)]
            )
        yield case


@pytest.mark.parametrize("method", FORMULAS)
def test_the_listed_factors_give_the_capacity(method):
    for case in random_cases(method):
        r = solve(method, **case)
        overburden = case["unit_weight"] * case["depth"]
        net = method == "is6403"
        total = (
            case["cohesion"] * r.n_c * r.s_c * r.d_c * r.i_c
            + overburden * ((r.n_q - net) * r.s_q * r.d_q * r.i_q + net)
            + r.effective_unit_weight * r.effective_width / 2 * r.n_gamma * r.s_gamma * r.d_gamma * r.i_gamma
        )
        assert all(map(isfinite, r.factors.values())), case
        assert r.load == approx(r.q_ult * r.effective_area)
        if any("slides" in text for text in r.warnings):
            assert 0 <= r.q_ult <= total * (1 + 1e-9) or r.q_ult == 0, case
        else:
            assert r.q_ult == approx(total, rel=1e-9, abs=1e-9), case


@pytest.mark.parametrize("method", FORMULAS)
def test_capacity_scales_with_stress_and_rises_with_cohesion(method):
    for case in random_cases(method):
        q_ult = solve(method, **case).q_ult
        heavier = case | {name: 3 * case[name] for name in ("cohesion", "unit_weight")}
        assert solve(method, **heavier).q_ult == approx(3 * q_ult, rel=1e-9, abs=1e-9), case
        assert solve(method, **case | {"cohesion": case["cohesion"] + 1}).q_ult > q_ult, case


@pytest.mark.parametrize("method", INCLINED)
def test_inclining_the_load_never_helps(method):
    for case in random_cases(method, 60):
        found = [solve(method, **case | {"load_inclination": angle}).q_ult for angle in range(0, 90, 5)]
        assert found == approx(sorted(found, reverse=True), rel=1e-12), case


@pytest.mark.parametrize("method", FORMULAS)
def test_results_are_typed_and_travel(method):
    result = solve(zelnet.methods()[method].Input(**PAD))
    assert isinstance(result, zelnet.FormulaResult)
    assert (result.method, result.error_estimate, result.warnings) == (method, None, ())
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["n_q"] == result.factors["n_q"]
