"""A formula gives a case the same bits in vector lanes as alone."""

import numpy as np
import pytest
import zelnet

COUNT = 61
FORMULAS = ("terzaghi", "meyerhof", "hansen", "vesic", "ec7", "is6403", "din4017", "aashto")
RANGES = {
    "width": (0.3, 5),
    "depth": (0, 3),
    "surcharge": (0, 20),
    "cohesion": (0, 40),
    "unit_weight": (15, 21),
}


def columns(seed):
    draw = np.random.default_rng(seed)
    found = {name: draw.uniform(*ends, COUNT) for name, ends in RANGES.items()}
    return found | {"phi": draw.permutation([0, 1e-9, 0.5, 10, 55, *draw.uniform(0, 55, COUNT - 5)])}


def assert_as_alone(method, varied, shared):
    batch = zelnet.solve_many(method, **varied, **shared)
    for index in range(COUNT):
        alone = zelnet.solve(
            method, **{name: column.item(index) for name, column in varied.items()}, **shared
        )
        assert (batch.q_ult[index], batch.q_net[index], batch.load[index]) == (
            alone.q_ult,
            alone.q_net,
            alone.load,
        )


@pytest.mark.parametrize("shape", ["strip", "square", "circle", "rectangle"])
@pytest.mark.parametrize("method", FORMULAS)
def test_dry_and_wet_ground(method, shape):
    varied = columns(0) | ({"length": columns(1)["width"]} if shape == "rectangle" else {})
    assert_as_alone(method, varied, {"shape": shape})
    assert_as_alone(
        method, varied | {"water_depth": columns(2)["width"]}, {"shape": shape, "water_unit_weight": 10}
    )


@pytest.mark.parametrize(
    ("method", "shared"),
    [
        ("hansen", {"depth_factor": "continuous"}),
        ("hansen", {"depth_factor": "none"}),
        ("vesic", {"eccentricity_width": 0.1}),
        ("vesic", {"load_inclination": 5}),
        ("vesic", {"vertical_load": 300, "horizontal_length": 20}),
        ("vesic", {"base_tilt": 5}),
        ("vesic", {"ground_slope": 5}),
        ("vesic", {"water_depth": 1, "saturated_unit_weight": 22}),
        ("is6403", {"density_index": 0.4}),
    ],
)
def test_no_shared_input_is_ignored(method, shared):
    assert_as_alone(method, columns(3), shared)


def test_soil_that_would_float_fails_alone():
    found = zelnet.solve_many(
        "vesic", width=2, phi=30, water_depth=9, unit_weight=[18, 9, 19], on_error="mask"
    )
    assert (found.ok.tolist(), found.errors[1].field) == ([True, False, True], "saturated_unit_weight")


@pytest.mark.parametrize("shape", ["strip", "square", "circle", "rectangle"])
@pytest.mark.parametrize("method", FORMULAS[1:])
def test_eccentric_and_inclined_loads(method, shape):
    """Some loads are off the base, or along a strip, and those cases are refused as they are alone."""
    draw, varied = np.random.default_rng(4), columns(4)
    spans = {"eccentricity_width": (0, 0.8), "eccentricity_length": (0, 0.8), "vertical_load": (0, 900)}
    spans |= {"horizontal_width": (-200, 200), "horizontal_length": (-200, 200), "water_depth": (0, 4)}
    varied |= {name: draw.uniform(*ends, COUNT) * (draw.random(COUNT) < 0.6) for name, ends in spans.items()}
    varied |= {"saturated_unit_weight": draw.uniform(8, 22, COUNT)}
    varied |= {"length": columns(1)["width"]} if shape == "rectangle" else {}
    batch = zelnet.solve_many(method, shape=shape, on_error="mask", **varied)
    assert 0 < len(batch.errors) < COUNT - 10
    for index in range(COUNT):
        try:
            alone = zelnet.solve(method, shape=shape, **{name: x.item(index) for name, x in varied.items()})
        except zelnet.InputError as error:
            assert batch.errors[index].field == error.field
        else:
            assert (batch.q_ult[index], batch.load[index]) == (alone.q_ult, alone.load)


def test_a_horizontal_load_needs_a_vertical_one_in_every_case():
    found = zelnet.solve_many(
        "vesic", width=2, phi=30, unit_weight=18, horizontal_width=[0, 5, 0], on_error="mask"
    )
    assert found.ok.tolist() == [True, False, True]
