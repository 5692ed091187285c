import math

import pytest
import zelnet

FOOTING = {"width": 2, "depth": 1, "unit_weight": 18}
TABLE = {
    "model": "table",
    "shear_strain": [0.02, 0.08, 0.2],
    "sin_phi": [0.5, math.sin(math.radians(40)), 0.6],
}


def simple(**changes):
    return zelnet.solve("zel-simple", **FOOTING | changes)


@pytest.mark.parametrize(
    ("phi", "n_q", "n_gamma"), [(30, 16.241, 15.241), (35, 28.846, 32.211), (40, 55.441, 72.464)]
)
def test_the_factors(phi, n_q, n_gamma):
    result = simple(phi=phi)
    assert (result.n_q, result.n_gamma) == pytest.approx((n_q, n_gamma), abs=5e-4)
    assert result.q_ult == pytest.approx(18 * result.n_q + 18 * result.n_gamma)
    assert not result.warnings


def test_warnings():
    assert "negative" in simple(phi=25).warnings[0]
    assert "Prandtl" in simple(phi=40, dilation=0).warnings[0]
    loose = simple(phi=4, depth=0)
    assert (loose.q_ult, loose.n_gamma, len(loose.warnings)) == (0, 0, 2)


def test_the_curve_has_a_shear_strain_of_twice_the_relative_settlement():
    result = simple(soil=TABLE)
    assert result.q_ult == pytest.approx(simple(phi=40).q_ult)
    assert result.settlement_at(result.q_ult) == pytest.approx(0.08 * 2 / 2)
    assert result.pressure[0] == 18
    assert result.pressure[-1] == pytest.approx(simple(phi=math.degrees(math.asin(0.6))).q_ult)


def test_a_hyperbolic_soil_is_read_at_de_beers_mean_stress():
    result = simple(soil={"phi_ref": 41, "phi_drop": 4, "a2": 0.004}, dilation=8)
    sine = math.sin(math.radians(result.phi_mobilised))
    sigma_3 = 0.25 * (result.q_ult + 3 * 18) * (1 - sine) ** 2
    ultimate = math.sin(math.radians(41 - 4 * math.log(sigma_3 / 100)))
    f = 0.2 / (0.004 * math.sqrt(sigma_3 / 100) + 0.2 * (1 - ultimate) / (2 * ultimate))
    assert sine == pytest.approx(f / (2 + f))


@pytest.mark.parametrize(
    ("field", "changes"),
    [
        ("phi", {}),
        ("phi", {"phi": 30, "soil": TABLE}),
        ("dilation", {"phi": 30, "dilation": 31}),
        ("max_settlement", {"phi": 30, "max_settlement": 0.1}),
        ("soil", {"soil": TABLE | {"cohesion": 5}}),
    ],
)
def test_bad_input_names_its_field(field, changes):
    with pytest.raises(zelnet.InputError, match=field):
        simple(**changes)


def test_there_is_no_curve_without_a_soil():
    with pytest.raises(zelnet.InputError, match="soil"):
        simple(phi=30).pressure_at(0.01)
