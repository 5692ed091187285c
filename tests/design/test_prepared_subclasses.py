"""`prepare_check` keeps the rules of a user's own subclass of a schema, a layer or a load."""

from typing import Annotated

import numpy as np
import pytest
import zelnet
from design_cases import permanent, variable
from prepared_cases import CLAY, PAD, SAND, set_in
from pydantic import Field, model_validator
from zelnet import InputError

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Narrow(zelnet.methods()["ec7"].Input):
    phi: Annotated[float, Field(ge=20, le=36)]
    eccentricity_width: Annotated[float, Field(ge=-0.1, le=0.1)] = 0.0


@pytest.mark.parametrize(
    ("name", "inside", "outside", "soil"),
    [
        ("layers.0.phi", 30.0, 40.0, {"layers": [SAND, CLAY | {"phi": 30, "undrained_strength": None}]}),
        ("phi", 30.0, 21.0, {"unit_weight": 18, "standard": "en1997-da1"}),
        ("loads.1.moment_width", 20.0, 200.0, {"phi": 30, "unit_weight": 18}),
    ],
)
def test_the_ranges_of_a_subclass_hold_for_what_the_check_works_out(name, inside, outside, soil, registered):
    registered(type("Local", (type(zelnet.methods()["ec7"]),), {"name": "local", "Input": Narrow})())
    keywords = {"shape": "square", "width": 2.5, "loads": [permanent(600), variable(200)], **soil}
    g = zelnet.prepare_check("local", vary=name, **keywords)
    assert g(inside) == zelnet.check("local", **set_in(keywords, {name: inside})).utilisation
    with pytest.raises(InputError, match="out of range"):
        g(outside)


def test_a_varied_record_keeps_the_defaults_of_its_class():
    class Wind(zelnet.Load):
        reversible: bool = True

    keywords, dead = PAD | {"width": 2.5, "length": 3}, permanent(600, 0, 0, -200)
    g = zelnet.prepare_check(
        "ec7", vary="loads.1.moment_width", loads=[dead, Wind(kind="variable")], **keywords
    )
    expected = zelnet.check("ec7", loads=[dead, Wind(kind="variable", moment_width=200)], **keywords)
    assert g(200.0) == expected.utilisation


class Graded(zelnet.Layer):
    @model_validator(mode="after")
    def _check_grade(self):
        if self.phi > self.unit_weight + 16:
            raise ValueError("phi is too high for so light a soil")
        return self


class Capped(zelnet.Load):
    vertical: Annotated[float, Field(le=1000)] = 0.0


def test_a_varied_record_is_held_to_the_rules_of_its_class():
    site = {"shape": "square", "width": 2.0, "layers": [Graded(phi=33, unit_weight=19)]}
    vary = ("layers.0.phi", "layers.0.unit_weight", "loads.0.vertical")
    g = zelnet.prepare_check("ec7", vary=vary, loads=[Capped(kind="permanent", vertical=500)], **site)
    # The angle alone would be refused beside the weight that was given.
    dense = site | {"layers": [Graded(phi=37, unit_weight=22)]}
    assert g(37, 22, 900) == zelnet.check("ec7", loads=[permanent(900)], **dense).utilisation
    with pytest.raises(InputError, match=r"layers\.0: .*too high"):
        g(np.linspace(30, 37, 20), 19, 900)
    with pytest.raises(InputError, match=r"loads\.0: vertical=1100"):
        g(33, 19, 1100)
    pad = {"width": 2.0, "pressure": 100, "layers": [Graded(phi=33, unit_weight=19, modulus=2e4)]}
    found = zelnet.solve_many("layered", on_error="mask", **pad, **{"layers.0.unit_weight": [19, 16, 20]})
    assert found.ok.tolist() == [True, False, True]


class Sand(zelnet.Layer):
    def __init__(self, density):
        super().__init__(phi=28 + 10 * density, unit_weight=18)


class FromBlows(Graded):
    @model_validator(mode="before")
    @classmethod
    def _read_blows(cls, given):
        return given | {"phi": 28 + given.pop("blows") / 4} if "blows" in given else given


class KeepsBlows(zelnet.Layer):
    blows: float

    @model_validator(mode="before")
    @classmethod
    def _read_blows(cls, given):
        return given | {"phi": 28 + given["blows"] / 4}


def on_layer(layer, name):
    site = {"shape": "square", "width": 2.0, "loads": [permanent(500)]}
    return zelnet.prepare_check("ec7", vary=f"layers.0.{name}", layers=[layer], **site)


@pytest.mark.parametrize("layer", [Sand(0.5), Sand(density=0.5), FromBlows(blows=20, unit_weight=18)])
@pytest.mark.parametrize(("name", "value"), [("phi", 25.0), ("unit_weight", 20.0)])
def test_a_record_that_is_made_from_other_arguments_can_be_varied(layer, name, value):
    assert on_layer(layer, name)(value) == on_layer({"phi": 33, "unit_weight": 18}, name)(value)


def test_a_field_that_its_class_always_works_out_is_not_varied_in_silence():
    with pytest.raises(InputError, match=r"layers\.0: phi: KeepsBlows works it out"):
        on_layer(KeepsBlows(blows=20, unit_weight=18), "phi")(25)
    with pytest.raises(InputError, match="too high"):
        on_layer(FromBlows(blows=20, unit_weight=18), "phi")(40)
