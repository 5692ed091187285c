import math
import pickle

import numpy as np
import pytest
import zelnet

SAND = {"width": 3, "phi": 30, "unit_weight": 18, "depth": 0.5}


def test_the_kinematic_load_meets_the_static(reference):
    case, expected, _ = reference
    result = zelnet.solve("characteristics", **case)
    for dilation in (None, 0, case["phi"] / 2):
        check = result.verify(dilation)
        assert check.q_ult == pytest.approx(expected, rel=1e-3)
        assert check.gap == pytest.approx(check.q_ult / result.q_ult - 1)
        assert check.load == pytest.approx(check.q_ult * case["width"])
        assert check.dissipation_non_negative


@pytest.mark.parametrize("changes", [{"depth": 0}, {"depth": 0, "base": "smooth"}, {"water_depth": 1.5}])
def test_bare_and_wet_sand_are_verified_too(changes):
    assert abs(zelnet.solve("characteristics", **SAND | changes).verify().gap) < 1e-3


@pytest.mark.parametrize(
    ("field", "changes", "dilation"),
    [("shape", {"shape": "circle"}, None), ("dilation", {}, 31), ("dilation", {}, math.nan)],
)
def test_what_cannot_be_verified(field, changes, dilation):
    with pytest.raises(zelnet.InputError, match=field):
        zelnet.solve("characteristics", **SAND | changes).verify(dilation)


@pytest.mark.parametrize("shape", ["strip", "circle"])
@pytest.mark.parametrize(
    "changes",
    [{}, {"base": "smooth"}, {"depth": 0}, {"layer_thickness": 1}, {"phi": 0, "cohesion_gradient": 2}],
    ids=str,
)
def test_the_contact_pressure_carries_the_load(shape, changes):
    result = zelnet.solve("characteristics", **SAND | changes, shape=shape)
    x, pressure = result.pressure_profile
    assert (x[0], x[-1]) == pytest.approx((-1.5, 1.5))
    assert (np.diff(x) >= 0).all()
    fine = np.linspace(-1.5, 1.5, 20_001)
    weights = np.abs(fine) if shape == "circle" else None
    assert np.average(np.interp(fine, x, pressure), weights=weights) == pytest.approx(result.q_ult, rel=3e-3)


def test_prandtls_pressure_is_uniform():
    result = zelnet.solve("characteristics", width=2, phi=0, cohesion=10, unit_weight=18, base="smooth")
    assert result.pressure_profile.pressure == pytest.approx(10 * (2 + math.pi), rel=1e-4)


@pytest.mark.parametrize("shape", ["strip", "circle"])
def test_the_net_is_at_yield_and_meets_its_boundaries(shape):
    result = zelnet.solve("characteristics", **SAND, cohesion=5, layer_thickness=1, shape=shape)
    net, sin, cos = result.net, 0.5, math.sqrt(0.75)
    assert net.radius == pytest.approx(5 * cos + net.mean_stress * sin, rel=1e-3)
    ground = (net.z == 0) & (net.x > 1.5)
    assert net.theta[ground] == pytest.approx(90)
    assert net.mean_stress[ground] == pytest.approx((9 + 5 * cos) / (1 - sin))
    assert net.z.max() == pytest.approx(1, abs=2e-3)
    assert net.x.min() == pytest.approx(0, abs=0.04)
    assert sum(map(len, net.alpha_lines)) == sum(map(len, net.beta_lines)) == len(net)


def test_the_net_is_in_equilibrium_with_the_soils_weight():
    """The stress relation on α lines, in the true stresses that the kernel never sees."""
    net = zelnet.solve("characteristics", **SAND).net
    line, tan = net.alpha_lines[-1], math.tan(math.radians(30))
    radius = 0.5 * (net.radius[line][1:] + net.radius[line][:-1])
    turning = np.sum(2 * radius / math.cos(math.radians(30)) * np.diff(np.radians(net.theta[line])))
    (start, end), x, z = net.mean_stress[line][[0, -1]], net.x[line], net.z[line]
    assert end - start + turning == pytest.approx(18 * (z[-1] - z[0] - tan * (x[-1] - x[0])), abs=2e-3 * end)


def test_a_result_pickles_without_its_net():
    result = zelnet.solve("matar-salencon", **SAND)
    nodes = len(result.net)
    stored = pickle.dumps(result)
    assert len(stored) < 2000
    assert pickle.loads(stored) == result
    assert len(pickle.loads(stored).net) == nodes
    with pytest.raises(ValueError, match="read-only"):
        result.net.x[0] = 1
