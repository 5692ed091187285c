"""`size` finds the least width, or says why there is none."""

import math

import numpy as np
import pytest
import zelnet
from batch_plugins import N_C, curve

SAND = {"phi": 32, "unit_weight": 18, "depth": 1}
AREAS = {"strip": lambda b: b, "square": lambda b: b * b, "circle": lambda b: math.pi / 4 * b * b}


@pytest.mark.parametrize("name", ["characteristics", "vesic", "transition", "is6403"])
@pytest.mark.parametrize("shape", AREAS)
def test_the_rule_holds_at_the_width_and_fails_just_below(name, shape):
    result = zelnet.size(name, load=800, factor_of_safety=3, shape=shape, **SAND)
    width = result.inputs.width
    narrower = zelnet.solve(result.inputs, width=width * (1 - 1e-4))
    assert result == zelnet.solve(result.inputs)
    assert 800 / AREAS[shape](width) <= result.q_net / 3 + 18
    assert 800 / AREAS[shape](narrower.inputs.width) > narrower.q_net / 3 + 18


def test_no_narrower_width_on_a_fine_grid_will_do():
    random = np.random.default_rng(5)
    for _ in range(40):
        phi, cohesion, depth, water, load = random.uniform([0, 1, 0, 0, 20], [40, 40, 3, 5, 3000])
        soil = {"phi": phi, "cohesion": cohesion, "depth": depth, "water_depth": water, "unit_weight": 19}
        width = zelnet.size("hansen", load=load, factor_of_safety=2.5, shape="square", **soil).inputs.width
        grid = width * np.linspace(0.001, 1, 2000)
        many = zelnet.solve_many("hansen", width=grid, shape="square", **soil)
        adequate = load / grid**2 <= many.q_net / 2.5 + many.q_ult - many.q_net
        assert adequate.tolist() == [False] * 1999 + [True]


def test_the_smallest_plugin_is_enough():
    result = zelnet.size("bare", load=500, factor_of_safety=2, cohesion=40)
    assert result.inputs.width == pytest.approx(500 * 2 / (N_C * 40), rel=1e-9)


@pytest.mark.parametrize(
    ("q_ult", "least"),
    [
        (lambda b: 100 if b < 1.001 else 10, 1.0),
        (lambda b: 1000 if 0.7 <= b < 0.715 else 10, 0.7),
        (lambda b: 10 if b < 3 else 1000, 3.0),
        (lambda b: 0 if b < 300 else 1, 300.0),
        (lambda b: 100 * math.exp(-((b - 1.5) ** 2)) / b * 1.0001, 1.5 - math.sqrt(math.log(1.0001))),
    ],
)
def test_capacity_that_falls_or_jumps(install, q_ult, least):
    result = zelnet.size(install(curve(q_ult)), load=100, factor_of_safety=1)
    assert result.inputs.width == pytest.approx(least, rel=1e-8)


def test_a_light_load_gets_the_narrowest_width_allowed(install):
    assert zelnet.size(install(curve(lambda b: 100, lowest=0.3)), load=1).inputs.width == 0.3
    assert zelnet.size("guarded", load=1, cohesion=50, depth=2).inputs.width == pytest.approx(2, rel=1e-9)


def test_an_eccentric_load_bears_on_the_effective_area():
    result = zelnet.size("vesic", load=300, factor_of_safety=3, eccentricity_width=0.6, **SAND)
    assert 300 / (result.inputs.width - 1.2) == pytest.approx(result.q_net / 3 + 18)


def test_a_width_that_cannot_be_solved_is_not_taken_to_fail(install):
    def q_ult(width):
        if 0.5 < width < 2:
            raise zelnet.ConvergenceError("it wandered")
        return 100

    name = install(curve(q_ult))
    assert zelnet.size(name, load=400, factor_of_safety=1).inputs.width == pytest.approx(4)
    with pytest.raises(zelnet.ConvergenceError, match="wandered"):
        zelnet.size(name, load=100, factor_of_safety=1)


@pytest.mark.parametrize(
    ("inputs", "field", "message"),
    [
        ({"load": 1e15}, "load", "no width up to 10000 m.*the most allowed"),
        ({"load": 10, "phi": 0, "depth": 0}, "load", "no capacity"),
        ({"load": 0}, "load", "out of range"),
        ({"load": math.nan}, "load", "finite"),
        ({"load": [1, 2]}, "load", "valid number"),
        ({"load": 10, "factor_of_safety": 0.5}, "factor_of_safety", "at least 1"),
        ({"load": 10, "width": 2}, "width", "leave it out"),
        ({"load": 10, "phi": 80}, "phi", "out of range"),
        ({"load": 10, "cohesoin": 1}, "cohesoin", "did you mean"),
        ({"load": 10, "shape": "rectangle"}, "length", "needs a length"),
    ],
)
def test_refusals(inputs, field, message):
    with pytest.raises(zelnet.InputError, match=message) as caught:
        zelnet.size("vesic", **SAND | inputs)
    assert caught.value.field == field
