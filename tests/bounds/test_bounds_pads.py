"""`bounds` for squares, rectangles and circles. Most cases stop at their first meshes."""

import dataclasses
import math
import pickle

import numpy as np
import pad_sweeps
import pytest
import zelnet
from bounds_sweeps import attempt
from pad_identities import first_bracket
from zelnet import _core, plots
from zelnet._batch.many import solve_with
from zelnet._scene import Scene
from zelnet._solve import run
from zelnet.methods.bounds import BoundsInput

CLAY = {"width": 2, "phi": 0, "cohesion": 50, "unit_weight": 17}
ROWS = list(pad_sweeps.reference_rows())


@pytest.fixture(scope="module")
def square():
    return first_bracket(shape="square", **CLAY)


@pytest.fixture(scope="module")
def sliding():
    """So inclined, along its long side, that the base slides on its adhesion."""
    return first_bracket(
        shape="rectangle", **CLAY | {"width": 2.4}, length=2, roughness=0.5, load_inclination=-60
    )


@pytest.mark.parametrize(("case", "bracket"), [ROWS[4], ROWS[5], ROWS[6]])
def test_a_coarse_bracket_overlaps_the_independent_one(case, bracket):
    found = first_bracket(**case)
    assert found.q_lower <= 1.001 * bracket[1] and 0.999 * bracket[0] <= found.q_upper < 1.6 * found.q_lower


def test_meshes_whose_vertices_have_moved_narrow_the_bracket_about_the_independent_one(square):
    """The first gap is wide enough, beside this `rtol`, for the first meshes to get a trial."""
    case, (lower, upper) = ROWS[0]
    found = zelnet.solve("bounds", rtol=0.055, **case)
    assert square.error_estimate > 2.5 * 0.055 and found.error_estimate <= 0.055
    assert square.q_lower < found.q_lower <= upper and lower <= found.q_upper < square.q_upper


@pytest.mark.parametrize(("base", "n_c"), [("smooth", 5.69), ("rough", 6.05)])
def test_a_circle_on_clay_has_the_factors_of_shield(base, n_c):
    found = zelnet.solve("bounds", shape="circle", base=base, **CLAY)
    assert found.q_lower < 50 * n_c < found.q_upper <= 1.03 * found.q_lower
    assert found.load == pytest.approx(math.pi * found.q_lower)


@pytest.mark.parametrize("number", range(4))
def test_a_slice_of_the_circles_and_of_the_logs(number):
    assert attempt(number, pad_sweeps.circle(number), True, 0.03).verdict == "bracketed"
    assert attempt(number, pad_sweeps.log(number), False).verdict == "bracketed"


def test_dense_sand_over_stiff_clay_converges():
    layers = [
        {"thickness": 1.2, "phi": 28, "unit_weight": 17},
        {"thickness": 3.3, "phi": 33, "unit_weight": 19},
        {"phi": 0, "cohesion": 90, "unit_weight": 20},
    ]
    found = zelnet.solve("bounds", width=1.8, depth=1.3, water_depth=2, layers=layers)
    assert 905 < found.q_lower < 925 < found.q_upper < 940


def test_a_strip_converges_whose_mechanism_meets_its_axis_deep_in_clay():
    found = zelnet.solve("bounds", **pad_sweeps.log(455))
    assert 440 < found.q_lower < 445 < found.q_upper < 452


def test_a_square_carries_its_inscribed_circle_and_more_than_a_strip(square):
    assert square.q_lower < 288 < square.q_upper and square.load == pytest.approx(4 * square.q_lower)
    assert square.load > zelnet.solve("bounds", shape="circle", **CLAY).load
    assert square.q_lower > 50 * (2 + math.pi)


def test_a_pad_slides_on_its_adhesion(sliding):
    exact = 0.5 * 50 / math.tan(math.radians(60))
    assert 0.97 * exact < sliding.q_lower <= exact <= sliding.q_upper < 1.03 * exact
    assert sliding.mechanism.direction % 180 == pytest.approx(0, abs=1e-9)


def test_the_picture_of_a_sliding_pad_shades_no_soil(sliding):
    section, plan = plots.figure(sliding).axes
    assert "L = 2 m" in section.get_title() and not section.collections and not plan.collections


def test_the_mechanism_of_a_square_has_its_symmetry_and_moves_with_the_base(square):
    section, plan = square.mechanism, square.mechanism.plan
    under = (section.points[:, 1] == 0) & (abs(section.points[:, 0]) < 0.9)
    assert section.velocity[under, 1] == pytest.approx(1, abs=0.01)
    side = math.isqrt(len(plan.points))
    along_x, along_y = plan.velocity.reshape(side, side, 2).transpose(2, 0, 1)
    assert along_x.max() > 0.1 and np.allclose(along_x, along_y.T, atol=1e-6)
    assert np.allclose(along_x, -along_x[:, ::-1], atol=1e-6)


def test_the_picture_has_a_section_and_a_plan_and_the_sheet_a_hand_estimate(square, tmp_path):
    assert ["Plan" in ax.get_title() for ax in plots.figure(square).axes] == [False, True]
    square.report(tmp_path / "sheet.html")
    estimate = 50 * (2 + math.pi + 1)
    assert f"{estimate:.5g}" in (tmp_path / "sheet.html").read_text("utf-8").partition("Hand estimate")[2]
    assert pickle.loads(pickle.dumps(square)).q_upper == square.q_upper


def test_the_hand_estimate_leaves_out_a_layer_that_ends_at_the_base():
    soft = {"phi": 0, "cohesion": 2, "unit_weight": 16}
    layers = [soft | {"thickness": 0.1}, soft | {"thickness": 0.2}, soft | {"cohesion": 50}]
    found = zelnet.solve("bounds", width=2, depth=0.3, layers=layers, overburden="soil", rtol=0.3)
    assert "Hand estimate, on layer 3" in str(found.report())


@pytest.mark.parametrize(
    ("changes", "field", "hint"),
    [
        ({"shape": "square", "slope_angle": 10, "slope_height": 2}, "slope_angle", "strip"),
        ({"shape": "circle", "seismic_kh": 0.1}, "seismic_kh", "strip"),
        ({"shape": "rectangle"}, "length", "needs"),
        ({"shape": "rectangle", "length": 101}, "length", "strip"),
        ({"load_inclination": 5, "load_direction": 30}, "load_direction", "shape"),
        ({"eccentricity_length": 0.1}, "eccentricity_length", "shape"),
        (
            {"shape": "circle", "eccentricity_width": 0.69, "eccentricity_length": -0.7},
            "eccentricity_length",
            "off",
        ),
    ],
)
def test_refusals_name_the_field(changes, field, hint):
    with pytest.raises(zelnet.InputError, match=hint) as caught:
        zelnet.solve("bounds", **CLAY | changes)
    assert caught.value.field == field


@pytest.fixture
def solves(monkeypatch):
    """Each case that reaches the core, with its gap. A pad is answered as a strip, which is quick."""
    found, solve = [], _core.solve_bounds

    def as_strip(case, progress, enough):
        plain = {"shape": "strip", "length": None, "load_direction": 0, "eccentricity_length": 0}
        fields = solve(case.model_copy(update=plain), progress, enough)
        found.append((case, fields["error_estimate"]))
        return fields

    monkeypatch.setattr(_core, "solve_bounds", as_strip)
    return found


@pytest.mark.parametrize(("across", "along"), [(30, 40), (-30, 40), (0, -50)])
def test_a_check_gives_a_pad_the_direction_of_its_load(solves, across, along):
    load = {"kind": "design", "vertical": 500, "horizontal_width": across, "horizontal_length": along}
    zelnet.check(
        "bounds",
        shape="square",
        loads=[load | {"moment_length": -50}],
        standard="en1997-da2",
        rtol=0.3,
        **CLAY,
    )
    case = solves[0][0]
    lean, turn = math.tan(math.radians(case.load_inclination)), math.radians(case.load_direction)
    assert (500 * lean * math.cos(turn), 500 * lean * math.sin(turn)) == pytest.approx(
        (across, along), abs=1e-9
    )
    assert case.eccentricity_length == pytest.approx(-0.1)


def test_a_check_refines_only_the_case_that_governs(solves):
    loads = [{"kind": "design", "vertical": vertical, "moment_width": 30} for vertical in (100, 300, 150)]
    ground = CLAY | {"rtol": 0.005}
    found = zelnet.check("bounds", loads=loads, standard="en1997-da2", **ground)
    assert [case.eccentricity_width for case, gap in solves if gap <= 0.005] == [pytest.approx(0.1)]
    assert (
        found.checks["bearing"].result.q_ult == zelnet.solve("bounds", eccentricity_width=0.1, **ground).q_ult
    )


@pytest.mark.parametrize(
    ("changes", "moment"),
    [
        ({"shape": "square"}, {"moment_length": -97}),
        ({"shape": "circle"}, {"moment_width": 69, "moment_length": 69}),
        ({}, {"moment_width": 99.8}),
        ({"cohesion": 8, "depth": 4}, {"moment_width": 85}),
    ],
)
def test_a_check_fails_a_load_too_eccentric_to_be_carried(changes, moment):
    loads = [{"kind": "design", "vertical": 100} | moment]
    found = zelnet.check("bounds", loads=loads, standard="en1997-da2", **CLAY | changes)
    assert found.checks["bearing"].utilisation == math.inf and found.checks["bearing"].reason


def test_a_check_that_factors_the_soil_does_not_take_the_direction_for_a_strength():
    loads = [{"kind": "permanent", "vertical": 100}]
    found = zelnet.check("bounds", loads=loads, standard="en1997-da1", rtol=0.3, **CLAY)
    assert not [text for text in found.warnings if "not factored" in text]


@pytest.mark.parametrize(("direction", "toward"), [(0, -1), (90, -1j), (-135, (1 + 1j) / math.sqrt(2))])
def test_a_sheet_draws_the_load_in_its_own_direction(sliding, direction, toward):
    drawn = Scene.of(dataclasses.replace(sliding, inputs=sliding.inputs.replace(load_direction=direction)))
    assert drawn.horizontal == pytest.approx(toward * sliding.load * math.sqrt(3))
    assert bool(drawn.horizontal.real) == (direction != 90)


def test_a_method_that_borrows_the_schema_is_given_no_pad_unless_it_declares_shape():
    class ForStrips(zelnet.Method):
        name, Input = "for-strips", BoundsInput

        def solve(self, case):
            return zelnet.Result(q_ult=5.14 * case.cohesion)

        solve_arrays = solve

    class PadInput(BoundsInput):
        shape: zelnet.fields.AnyShape = "strip"

    class ForPads(ForStrips):
        name, Input = "for-pads", PadInput

    assert (
        run(ForStrips(), BoundsInput(**CLAY)).q_ult == run(ForPads(), PadInput(shape="square", **CLAY)).q_ult
    )
    for field, value in (("shape", "square"), ("load_direction", 30)):
        with pytest.raises(zelnet.InputError, match=f"{field}=.*for strips"):
            solve_with(ForStrips(), CLAY | {field: value, "cohesion": [40, 50]})


@pytest.mark.parametrize(
    ("method", "changes", "warns"),
    [
        ("ec7", {"shape": "square"}, True),
        ("terzaghi", {"shape": "rectangle", "length": 4, "depth": 0.2}, True),
        ("ec7", {"shape": "rectangle", "length": 4}, False),
        ("ec7", {"shape": "square", "depth": 0.5}, False),
    ],
)
def test_a_formula_warns_where_it_is_above_the_upper_bound(method, changes, warns):
    assert (
        any("strict upper bound" in text for text in zelnet.solve(method, **CLAY, **changes).warnings)
        == warns
    )
