import math

import numpy as np
import pytest
import zelnet
from published import CIRCLES, CLAY, LAYER, STRIPS
from sweeps import summary, sweep

ENGINES = pytest.mark.parametrize("engine", ["net", "auto"])


@ENGINES
@pytest.mark.parametrize("value", STRIPS, ids=lambda value: value.label)
def test_strips_meet_the_independent_values(value, engine):
    assert value.computed(engine=engine) == pytest.approx(float(value.expected), abs=value.tolerance(2e-4))


@ENGINES
@pytest.mark.parametrize("value", CIRCLES, ids=lambda value: value.label)
def test_circles_meet_the_published_values(value, engine):
    assert value.computed(engine=engine) == pytest.approx(float(value.expected), abs=value.tolerance(5e-3))


@ENGINES
def test_reference_rows(reference, engine):
    case, expected, its_error = reference
    result = zelnet.solve("characteristics", **case, engine=engine)
    assert result.q_ult == pytest.approx(expected, rel=min(1.5e-4, result.error_estimate + 2 * its_error))


@pytest.mark.parametrize("base", ["rough", "smooth"])
@pytest.mark.parametrize("phi", [0, 1e-6, 12, 30, 44, 55])
def test_weightless_strips_give_prandtl(phi, base):
    tan = math.tan(math.radians(phi))
    log_n_q = math.pi * tan + 2 * math.atanh(math.sin(math.radians(phi)))
    n_c = math.expm1(log_n_q) / tan if phi else 2 + math.pi
    result = zelnet.solve("characteristics", **CLAY | {"phi": phi}, surcharge=3, base=base, rtol=1e-7)
    assert result.error_estimate <= 1e-7
    assert result.q_ult == pytest.approx(n_c + 3 * math.exp(log_n_q), rel=1e-7)


def test_the_largest_correction_on_clay():
    ratios = np.arange(10, 40)
    factors = [zelnet.solve("matar-salencon", **CLAY, cohesion_gradient=float(k)).mu_c for k in ratios]
    assert max(factors) == pytest.approx(1.717, abs=5e-4)
    assert abs(ratios[np.argmax(factors)] - 22) <= 2


def test_a_tight_tolerance_on_a_stratum():
    loose, tight = (zelnet.solve("characteristics", **LAYER, phi=4, rtol=rtol) for rtol in (1e-4, 1e-7))
    assert tight.error_estimate <= 1e-7
    assert loose.q_ult == pytest.approx(tight.q_ult, rel=loose.error_estimate)


@pytest.mark.parametrize(("shape", "limit"), [("strip", 1 / 4), ("circle", 1 / 6)])
def test_clay_with_no_surface_strength_is_the_limit_of_clay_with_some(shape, limit):
    case = {
        "width": 10,
        "phi": 0,
        "cohesion_gradient": 2,
        "unit_weight": 17,
        "shape": shape,
        "base": "smooth",
    }
    loads = [
        zelnet.solve("characteristics", **case, cohesion=c, engine="net").q_ult for c in (0, 1e-10, 1e-2)
    ]
    assert loads[0] == pytest.approx(20 * limit, rel=1e-12)
    assert loads[0] < loads[1] < loads[0] * (1 + 1e-4) < loads[2]


@pytest.mark.parametrize(("kind", "count"), [("strip", 300), ("circle", 30)])
def test_a_slice_of_the_sweep(kind, count):
    found = summary(sweep(kind, count, seed=2))
    assert found["converged"] == count
    assert found["checked"] >= 0.9 * count
    assert found["bounded"] >= 0.99 * found["checked"]
