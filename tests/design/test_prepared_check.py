"""`prepare_check` against `check`, against differences, and in scipy's optimisers."""

import copy
import dataclasses
import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import zelnet
from design_cases import PARTS, Leaning, permanent, variable
from prepared_cases import CLAY, LOADS, PAD, SAND, SIDES, set_in
from pytest import approx
from random_checks import FORMULAS, random_check
from scipy.optimize import NonlinearConstraint, differential_evolution, minimize
from zelnet import InputError
from zelnet._design.varied_check import VariedCheck

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def pad():
    return zelnet.prepare_check("ec7", vary=SIDES, loads=LOADS, **PAD)


def numbers_of(keywords):
    """Every number that could vary, by its name or path."""
    found = {name: value for name, value in keywords.items() if type(value) is float}
    for holder in ("loads", "layers"):
        for place, item in enumerate(keywords.get(holder, ())):
            found |= {f"{holder}.{place}.{name}": x for name, x in item.items() if type(x) is float}
    return {name: value for name, value in found.items() if value}


def by_check(method, keywords, vary, x, rows):
    """The utilisations from `check`, or its refusal."""
    try:
        checks = zelnet.check(method, **set_in(keywords, dict(zip(vary, x, strict=True)))).checks
    except InputError as error:
        return str(error)
    assert checks.keys() <= set(rows)
    return [checks[name].utilisation if name in checks else 0.0 for name in rows]


def random_prepared(random, standard, methods=FORMULAS):
    """A prepared check that `check` accepts at the point `x`, with the means to check it."""
    while True:
        method, keywords = random_check(random, methods)
        keywords["standard"], numbers = standard, numbers_of(keywords)
        vary = random.permutation(list(numbers))[:5].tolist()
        try:
            zelnet.check(method, **keywords)
        except InputError:
            continue
        g = zelnet.prepare_check(method, vary=vary, **{k: v for k, v in keywords.items() if k not in vary})
        x = np.array([numbers[name] for name in vary])
        return g, x, lambda at: by_check(method, keywords, vary, at.tolist(), g.limit_states)  # noqa: B023


@pytest.mark.parametrize("standard", zelnet.standards())
def test_it_equals_check(standard):
    random = np.random.default_rng(list(standard.encode()))
    for methods in [FORMULAS] * 9 + [("characteristics", "transition")]:
        g, x, checked = random_prepared(random, standard, methods)
        points = x * random.uniform(0.4, 1.5, (5, len(x)))
        # A load may vanish or turn round, which changes the load cases and the limit states.
        points *= np.where(
            [name.startswith("loads") for name in g.vary], random.choice([1, 1, 0, -1], points.shape), 1
        )
        accepted = []
        for point in points:
            if isinstance(expected := checked(point), str):
                with pytest.raises(InputError) as refusal:
                    g(*point)
                assert str(refusal.value) == expected
            else:
                assert g.utilisations(point).tolist() == expected and g(*point) == max(expected)
                accepted.append((point, expected))
        if accepted:
            population, expected = (np.transpose(each) for each in zip(*accepted, strict=True))
            fresh = pickle.loads(pickle.dumps(g))
            assert np.array_equal(fresh.utilisations(population), expected)
            assert np.array_equal(fresh(*population), expected.max(axis=0))


@pytest.mark.parametrize("standard", zelnet.standards())
def test_a_point_has_the_same_bits_in_a_population_as_alone(standard):
    """A population is worked out in vector lanes, bar the points that lift or that differ in kind."""
    random, compared = np.random.default_rng([2, *standard.encode()]), 0
    while compared < 12:
        method, keywords = random_check(random, (*FORMULAS, "characteristics"))
        if "layers" in keywords or len(keywords["loads"]) > 3:
            continue
        vary = ["width", "phi", "unit_weight", "loads.0.vertical"]
        fixed = {name: x for name, x in keywords.items() if name not in (*vary, "base_friction")}
        g = zelnet.prepare_check(method, vary=vary, standard=standard, **fixed | {"cohesion": 20.0})
        points = random.uniform([0.2, 15, 15, -100], [4, 40, 21, 900], (150, 4))
        points[random.random(150) < 0.2, 1] = 0.0
        try:
            alone = np.transpose([g.utilisations(point) for point in points])
        except InputError:
            continue
        assert np.array_equal(g.utilisations(points.T), alone)
        assert np.array_equal(g(*points.T), alone.max(axis=0))
        compared += 1


@pytest.mark.parametrize("standard", zelnet.standards())
def test_its_jacobian_equals_differences_of_check(standard):
    random, compared = np.random.default_rng([1, *standard.encode()]), 0
    for _ in range(4):
        g, x, checked = random_prepared(random, standard)
        jacobian, centre = g.jacobian(x), np.array(checked(x))
        assert np.isfinite(jacobian).all() and not jacobian[np.isinf(centre)].any()
        for place, step in enumerate(np.diag(1e-4 * x)):
            ahead, behind = checked(x + step), checked(x - step)
            for row in np.flatnonzero(np.isfinite(centre)):
                rises = ahead[row] - centre[row], centre[row] - behind[row]
                # The two sides differ at a change of the governing case.
                if rises[0] == approx(rises[1], rel=2e-3, abs=1e-13):
                    expected = sum(rises) / (2 * step[place])
                    assert jacobian[row, place] == approx(expected, rel=1e-3, abs=1e-8 / abs(x[place]))
                    compared += bool(expected)
    assert compared > 10


def test_three_optimisers_find_one_pad(pad):
    def cost(x):
        return 0.154 * x[0] * x[1] + 0.045 * (x[0] + 1) * (x[1] + 1) * (x[2] + x[2] ** 2 / 2)

    passes = NonlinearConstraint(pad.utilisations, -np.inf, 1, jac=pad.jacobian)
    problem = {"bounds": [(1, 6), (1.5, 6), (0.7, 3)], "constraints": passes}
    found = [
        minimize(cost, (3, 4, 1.5), method="SLSQP", tol=1e-6, **problem),
        minimize(cost, (3, 4, 1.5), method="COBYLA", tol=1e-6, options={"rhobeg": 0.3}, **problem),
    ]
    evolved = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-6, "seed": 1}
    found.append(differential_evolution(cost, **evolved, **problem))
    # The least cost lies at a corner of the utilisation, where SLSQP stalls a little short.
    for each in found:
        assert (
            each.success
            and each.fun == approx(found[-1].fun, rel=1e-3)
            and each.x == approx(found[-1].x, abs=0.1)
        )
    width, length, depth = found[-1].x
    sized = zelnet.size("ec7", length=length, depth=depth, loads=LOADS, **PAD)
    assert sized.inputs.width == approx(width, rel=1e-4)


@pytest.mark.parametrize("limits", [{}, {"settlement_limit": 0.025, "tilt_limit": 0.002, "min_contact": 0.8}])
def test_a_formula_needs_no_python_once_each_makeup_is_known(limits, monkeypatch):
    vary = ("width", "depth", "layers.1.phi", "layers.0.thickness", "loads.1.vertical")
    site = {"standard": "en1997-da1", "shape": "square", "thickness": 0.7, "water_depth": 1.2}
    g = zelnet.prepare_check("ec7", vary=vary, loads=LOADS, layers=[SAND, CLAY], **site, **limits)
    in_python, states = [], VariedCheck.states
    monkeypatch.setattr(VariedCheck, "states", lambda *given: in_python.append(1) or states(*given))
    x = np.random.default_rng(0).uniform((1, 0.3, 18, 1, -200), (4, 2.5, 36, 3, 500), (3000, 5)).T
    found = g(*x)
    assert len(in_python) < 30
    assert found[::300].tolist() == [g.check(*point).utilisation for point in x.T[::300]]


@pytest.mark.parametrize(
    ("method", "vary", "keywords"),
    [
        ("presumed", {"allowable_pressure": 250.0}, {"width": 2, "phi": 30}),
        ("ec7", {"factor_of_safety": 2.5}, {"width": 2, "phi": 30, "unit_weight": 18}),
        ("ec7", {"years": 3.0}, {"width": 2, "layers": [SAND, CLAY | {"cv": 1}], "settlement_limit": 0.02}),
        ("ec7", {"layers.0.spt_n": 14.0}, {"width": 2, "layers": [SAND, CLAY], "settlement_limit": 0.02}),
        ("bounds", {"width": 2.0}, {"phi": 0, "cohesion": 90, "unit_weight": 18, "rtol": 0.1}),
        (
            "characteristics",
            {"depth": 1.5},
            {"width": 2, "phi": 5, "cohesion": 50, "unit_weight": 18, "cohesion_gradient": 40},
        ),
    ],
)
def test_any_method_and_any_number(method, vary, keywords):
    keywords |= {"loads": [permanent(300), variable(100)]}
    g, x = zelnet.prepare_check(method, vary=tuple(vary), **keywords), list(vary.values())
    assert g.utilisations(x) == approx(by_check(method, keywords, vary, x, g.limit_states), rel=1e-12)


def test_a_plugin_pickles_with_the_function(registered):
    registered(Leaning())
    g = zelnet.prepare_check("leaning", vary="width", cohesion=80, loads=[permanent(300, 20)])
    expected = [
        zelnet.check("leaning", width=x, cohesion=80, loads=[permanent(300, 20)]).utilisation for x in (2, 3)
    ]
    zelnet.unregister("leaning")
    assert pickle.loads(pickle.dumps(g))(np.array([2, 3])).tolist() == expected


@pytest.mark.parametrize("standard", ["allowable", "en1997-da1"])
def test_there_is_no_jacobian_by_phi_where_the_soil_turns_undrained(standard):
    site = {"standard": standard, "shape": "square", "width": 3.0, "cohesion": 90, "unit_weight": 18}
    g = zelnet.prepare_check("ec7", vary=("phi", "depth"), loads=[permanent(600, 40)], **site)
    with pytest.raises(InputError, match=r"phi=0\.0: the utilisation of \w+ jumps"):
        g.jacobian([0.0, 1.0])
    assert g.jacobian([20.0, 0.0])[0] == approx(g.jacobian([20.0, 1e-3])[0], rel=1e-2)


class Doubtful(Leaning):
    def solve(self, case):
        warnings = ("the cohesion is untested", f"{case.width} m is narrow", *["wide"] * (case.width > 1.5))
        return dataclasses.replace(super().solve(case), warnings=warnings)


def test_a_plugin_warns_of_the_fixed_inputs(registered):
    registered(Doubtful())
    g = zelnet.prepare_check("leaning", vary="width", cohesion=80, loads=[permanent(300, 20)])
    assert g.warnings == ("the cohesion is untested",)


def test_labels_that_name_only_some_arguments_are_not_read_by_position(pad):
    assert pad.at(pd.Series({"depth": 1.0, "width": 2.0, "length": 3.0})) == pad(2, 3, 1)
    with pytest.raises(InputError, match="its labels should be width, length, depth"):
        pad.utilisations(pd.Series({"depth": 1.0, "B": 2.0, "length": 3.0}))


def test_shapes(pad):
    x, count = np.array([2.0, 3.0, 1.0]), len(pad.limit_states)
    assert pad.limit_states == ("bearing", "sliding", "eccentricity", "overturning")
    assert type(pad(2, 3, 1)) is float and pad(2, depth=1, length=3) == pad.at(x) == pad.utilisations(x).max()
    assert pad(np.array([[2.0], [2.5]]), [3, 3.5, 4], 1).shape == (2, 3) and pad(np.empty(0), 3, 1).shape == (
        0,
    )
    population = np.array([x, 1.1 * x]).T
    assert pad.utilisations(population).shape == (count, 2) and pad.utilisations(x[:, None]).shape == (
        count,
        1,
    )
    assert np.array_equal(pad.jacobian(population)[..., 0], pad.jacobian(x))
    assert np.array_equal(pad.gradient_at(x), pad.jacobian(x)[0])


def test_a_resultant_off_the_base_is_infinite_with_a_finite_jacobian(pad):
    bearing, _, eccentricity, _ = pad.utilisations([2, 1, 1])
    assert bearing == math.inf and 1 < eccentricity < math.inf
    assert not pad.jacobian([2, 1, 1])[0].any() and pad.jacobian([2, 1, 1])[2, 1] < 0


def test_a_utilisation_that_is_infinite_on_both_sides_has_no_slope():
    g = zelnet.prepare_check(
        "ec7", vary="loads.0.moment_width", width=2, phi=30, unit_weight=18, loads=[variable(), variable(100)]
    )
    row = g.limit_states.index("overturning")
    assert (
        g.utilisations([[-1, 0, 1]])[row].tolist() == [math.inf, 0, math.inf] and g.jacobian([0.0])[row] == 0
    )


def test_a_near_miss_of_a_limit_is_the_limit(pad):
    assert pad(2, 3, -5.6e-17) == pad(2, 3, 0) == pad(2, 3, np.array([-5.6e-17]))[0]
    assert np.array_equal(pad.jacobian([2, 3, -5.6e-17]), pad.jacobian([2, 3, 0]))
    assert pad.check(2, 3, -5.6e-17).inputs.depth == 0


@pytest.mark.parametrize("depth", [-1e-6, math.nan, math.inf, "deep", None])
def test_a_bad_value_is_refused_with_its_index(pad, depth):
    with pytest.raises(InputError, match=r"^depth"):
        pad(2, 3, depth)
    with pytest.raises(InputError, match=r"^at index 2: depth") as refusal:
        pad(2, 3, [1, 1.5, depth, depth])
    assert refusal.value.index == 2


def test_a_masked_value_is_not_read(pad):
    with pytest.raises(InputError, match="depth"):
        pad.utilisations(np.ma.array([2.0, 3.0, 1.0], mask=[0, 0, 1]))


@pytest.mark.parametrize(
    ("vary", "changes", "message"),
    [
        ("widht", {}, "widht is an unknown field, did you mean 'width'"),
        ((), {}, "one or more"),
        ({"width", "depth"}, {}, "a set has no order"),
        (("width", "phi"), {}, "phi is given twice"),
        (("width", "layers.0.phi"), {"layers[0].phi": 20}, "given twice"),
        (("width", "loads.1.vertical", "loads[1].vertical"), {}, "given twice"),
        (("width", "loads.3.vertical"), {}, "past the last of 3"),
        (("width", "loads.0.kind"), {}, "not a continuous"),
        (("width", "layers.0.phi"), {}, "not in the inputs given"),
        (("width", "eccentricity_width"), {}, "vary a load"),
        ("depth", {}, "width"),
        ("width", {"unit_wieght": 18}, "unit_wieght"),
        ("width", {"length": None}, "a rectangle needs a length"),
        ("width", {"base_friction": 40}, "cannot exceed phi"),
    ],
)
def test_a_fault_in_the_call_is_refused_when_preparing(vary, changes, message):
    with pytest.raises(InputError, match=message):
        zelnet.prepare_check("ec7", vary=vary, loads=LOADS, **PAD | {"length": 3} | changes)


def test_it_keeps_a_copy_of_its_inputs():
    loads, layers = copy.deepcopy(LOADS), [dict(SAND), dict(CLAY)]
    g = zelnet.prepare_check("ec7", vary="width", shape="square", loads=iter(loads), layers=iter(layers))
    before = g(3.0)
    loads[0][PARTS[0]], layers[0]["phi"] = 5000, 20
    assert g(3.0) == g.check(3.0).utilisation == before


def test_the_fixed_inputs_are_warned_of_once():
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        assert not zelnet.prepare_check("ec7", vary=SIDES, loads=LOADS, **PAD).warnings
        g = zelnet.prepare_check(
            "ec7", vary=SIDES, loads=LOADS, **PAD | {"thickness": None, "unit_weight": 1.8}
        )
        g(2, 3, 1), g.jacobian([2, 3, 1]), pickle.loads(pickle.dumps(g))
    assert [str(each.message) for each in given] == list(g.warnings)
    assert len(g.warnings) == 2 and set(g.warnings) <= set(g.check(3, 4, 1).warnings)


@pytest.mark.parametrize(
    ("name", "layers", "expected"),
    [
        ("depth", [SAND, CLAY | {"mv": 1e-7}], "layer 2: mv=1e-07"),
        ("depth", [SAND | {"modulus": 3e7}, CLAY], "layer 1: modulus=3e+07"),
        (
            "layers.0.unit_weight",
            [x | {"unit_weight": 120} for x in (SAND, CLAY)],
            "layer 2: unit_weight=120",
        ),
        (
            "layers.0.unit_weight",
            [SAND | {"unit_weight": 12}, CLAY | {"unit_weight": 120}],
            "layer 2: unit_w",
        ),
    ],
)
def test_a_slip_of_units_in_a_layer_is_warned_of(name, layers, expected):
    site = {"shape": "square", "thickness": 0.5, "settlement_limit": 0.03, "layers": layers}
    g = zelnet.prepare_check("ec7", vary=("width", name), loads=[permanent(900)], **site)
    assert [text[: len(expected)] for text in g.warnings] == [expected]


def test_the_method_warns_on_layers_as_on_uniform_soil():
    site = {"vary": "width", "shape": "square", "loads": [permanent(900)]}
    uniform = zelnet.prepare_check("characteristics", phi=33, unit_weight=19, **site)
    layered = zelnet.prepare_check("characteristics", layers=[SAND, CLAY], **site)
    assert layered.warnings == uniform.warnings and "A square is solved as the circle" in layered.warnings[0]


@pytest.mark.parametrize("standard", ["allowable", "en1997-da1", "asce7-22"])
def test_each_width_that_size_tried_has_the_utilisation_of_its_check(standard):
    site = {"standard": standard, "shape": "square", "depth": 1, "thickness": 0.6, "layers": [SAND, CLAY]}
    found = zelnet.size("ec7", loads=LOADS, step=0.05, settlement_limit=0.02, **site)
    passing = [each for each in found.sizing.attempts if each.utilisation <= 1]
    assert found.passes and passing[0].width == found.inputs.width
    for width, utilisation, governing in passing:
        own = zelnet.check("ec7", width=width, loads=LOADS, settlement_limit=0.02, **site)
        assert (utilisation, governing) == (approx(own.utilisation, rel=1e-14), own.governing.name)
