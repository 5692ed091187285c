"""The loads on a footing, and what they add up to."""

import copy
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import starmap
from operator import itemgetter
from typing import Annotated, Any, Literal, NamedTuple, Self, SupportsIndex

from pydantic import Field

from zelnet._errors import InputError
from zelnet._schema import Schema, shown, validated
from zelnet._schema.base import with_fields
from zelnet._standards.model import PERMANENT_CATEGORIES, Category, Standard
from zelnet.fields import quantity

_GREATEST, _LONGEST_NAME = 1e12, 200
_LETTERS = {"permanent": "G", "variable": "Q", "design": "D", "service": "S"}


def _component(description: str, unit: str) -> object:
    return quantity(description, unit, ge=-_GREATEST, le=_GREATEST)


class Load(Schema):
    """One load, acting at the centre of the base. For a strip it is per metre run.

    A `permanent` or `variable` load is unfactored. A `design` load is a whole combination that is
    already factored, and a `service` load a whole one for settlement and contact pressure. Each of
    those is checked by itself, and two are never added.
    """

    kind: Annotated[
        Literal["permanent", "variable", "design", "service"],
        Field(description="design and service loads are whole combinations"),
    ]
    vertical: Annotated[float, _component("Downward force", "kN")] = 0.0
    horizontal_width: Annotated[float, _component("Force along the width", "kN")] = 0.0
    horizontal_length: Annotated[float, _component("Force along the length", "kN")] = 0.0
    moment_width: Annotated[
        float, _component("Moves the resultant along the width, the way of a positive force", "kN·m")
    ] = 0.0
    moment_length: Annotated[
        float, _component("Moves the resultant along the length, the way of a positive force", "kN·m")
    ] = 0.0
    name: Annotated[
        str, Field(description="What the results and the sheet call it", max_length=_LONGEST_NAME)
    ] = ""
    source: Annotated[
        Literal["structure", "ground"],
        Field(description="Where it comes from, for a standard that factors the two differently"),
    ] = "structure"
    exclusive: Annotated[
        str | None, Field(description="Variable loads that share this label never act together")
    ] = None
    combination: Annotated[
        str | None,
        Field(
            description="The combination that a design load was factored for, or in which an earth thrust "
            "has this value; every one if left out"
        ),
    ] = None
    category: Annotated[
        Category | None,
        Field(description="Selects the standard's factors; a variable load with none acts in full"),
    ] = None
    group: Annotated[
        str | None,
        Field(description="Permanent loads with one label share a factor, and variable ones lead together"),
    ] = None
    reversible: Annotated[
        bool, Field(description="Whether a variable load acts with either sign", strict=True)
    ] = False

    @property
    def is_from_ground(self) -> bool:
        """Whether its `source` or its `category` says so."""
        return self.source == "ground" or self.category in ("earth-vertical", "earth-horizontal")

    @property
    def actions(self) -> "Actions":
        """Its five components."""
        return tuple.__new__(Actions, _COMPONENTS(vars(self)))

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        # A schedule sends thousands to other processes, and validating one again is the quickest way.
        if type(self) is not Load:
            return super().__reduce_ex__(protocol)
        return validated, (Load, {name: vars(self)[name] for name in self.__pydantic_fields_set__})


class WaterPressure(Load):
    """The water under the base, where the standard factors it apart from the weight that it buoys."""


class Labels(NamedTuple):
    """All of a load but its size. It settles which factors the load may take, and beside which others."""

    kind: str
    category: str | None
    """A permanent load with none has the one that its source and direction suggest."""
    is_from_ground: bool
    group: str | None
    exclusive: str | None
    reversible: bool
    is_vertical: bool
    """Whether it is a permanent load that presses or lifts more than it pushes."""
    combination: str | None

    @classmethod
    def of(cls, load: Load) -> Self:
        own, is_vertical = vars(load), False
        kind, category = own["kind"], own["category"]
        ground = kind not in ("design", "service") and load.is_from_ground
        if kind == "permanent":
            pushes = math.hypot(load.horizontal_width, load.horizontal_length)
            is_vertical = abs(load.vertical) > pushes
            if type(load) is WaterPressure:
                category = "water"
            elif category is None:
                category = "dead" if not ground else "earth-horizontal" if pushes else "earth-vertical"
        labels = own["group"], own["exclusive"], own["reversible"], is_vertical, own["combination"]
        return tuple.__new__(cls, (kind, category, ground, *labels))


class Actions(NamedTuple):
    """Forces in kN and moments in kN·m at the centre of the base; per metre run for a strip."""

    vertical: float
    horizontal_width: float
    horizontal_length: float
    moment_width: float
    moment_length: float

    @property
    def horizontal(self) -> float:
        """The resultant horizontal force."""
        return math.hypot(self.horizontal_width, self.horizontal_length)

    @property
    def eccentricity_width(self) -> float:
        """The signed offset of the resultant in m; infinite for a moment with no downward force."""
        return _offset(self.moment_width, self.vertical)

    @property
    def eccentricity_length(self) -> float:
        """The same along the length."""
        return _offset(self.moment_length, self.vertical)


_COMPONENTS = itemgetter(*Actions._fields)
_SORT = itemgetter("kind", "source", "exclusive", "combination", "category", "group", "reversible")


class ListedLoad(NamedTuple):
    """A valid load in little memory, since a schedule holds thousands until each footing's turn comes."""

    sort: Load
    """One with the same kind and labels, which was given a name and all five components."""
    name: str
    components: tuple[float, ...]

    @staticmethod
    def takes(components: Iterable[Sequence[float]], name: str = "") -> bool:
        """Whether these are plainly within their limits. Others must be validated."""
        return (
            sum(starmap(math.hypot, components)) < _GREATEST and len(name) <= _LONGEST_NAME and name.isascii()
        )

    def load(self) -> Load:
        sort, name, components = self
        own = vars(sort).copy()
        own["name"], own["vertical"] = name, components[0]
        _, own["horizontal_width"], own["horizontal_length"], own["moment_width"], own["moment_length"] = (
            components
        )
        return with_fields(sort, own)


def _offset(moment: float, vertical: float) -> float:
    if vertical > 0:
        return moment / vertical
    return math.copysign(math.inf, moment) if moment else 0.0


def sorts_of(loads: Sequence[Load]) -> tuple[list[Load], list["Labels"]]:
    """The first load with each kind and set of labels, and the `Labels` of every load."""
    first: dict[Any, Labels] = {}
    sorts, labels = [], []
    for load in loads:
        if (found := first.get(sort := _SORT(vars(load)))) is None:
            found = first[sort] = Labels.of(load)
            sorts.append(load)
        elif sort[0] == "permanent":  # Its labels also depend on its direction.
            found = Labels.of(load)
        labels.append(found)
    return sorts, labels


def refusal(load: Load, reason: str) -> InputError:
    return InputError(f"loads: {load.name}: {reason}", "loads")


def check_labels(load: Load, standard: Standard) -> None:
    """Refuse a label that would have no effect on a load of this kind."""
    if load.kind != "variable" and (load.exclusive is not None or load.reversible):
        raise refusal(load, f"only a variable load can be {'reversible' if load.reversible else 'exclusive'}")
    if load.kind in ("design", "service") and (load.category or load.group):
        raise refusal(load, f"a {load.kind} load is a whole combination, so it has no category or group")
    if load.category and (load.category in PERMANENT_CATEGORIES) != (load.kind == "permanent"):
        raise refusal(load, f"the category {load.category} is not one of a {load.kind} load")
    if load.combination is None:
        return
    if load.kind == "service" or (load.kind == "variable" and load.source != "ground"):
        raise refusal(load, "only a design load, a permanent one or one from the ground names a combination")
    names = [each.name for each in (*standard.combinations, *standard.equilibrium)]
    if load.combination not in names:
        raise refusal(load, f"{standard.name} has the combinations {', '.join(names)}")


def listed_loads(loads: object) -> list[object]:
    if type(loads) is list:
        return loads
    if isinstance(loads, str | Mapping | Load) or not isinstance(loads, Iterable):
        example = "[{'kind': 'permanent', 'vertical': 800}]"
        raise InputError(f"loads={shown(loads)}: it should be a list, such as {example}", "loads")
    return list(loads)


def parsed(loads: object) -> tuple[tuple[Load, ...], set[int]]:
    """The loads, and the places of those that came with no name. These are now G1, Q1, D1 and so on."""
    given = listed_loads(loads)
    found = [
        x if type(x) is not dict and isinstance(x, Load) else _load(place, x) for place, x in enumerate(given)
    ]
    unnamed, counts = {place for place, load in enumerate(found) if not load.name}, dict.fromkeys(_LETTERS, 0)
    for place, load in enumerate(found) if unnamed else ():
        counts[load.kind] += 1
        if place in unnamed:
            found[place] = load = copy.copy(load) if load is given[place] else load
            vars(load)["name"] = f"{_LETTERS[load.kind]}{counts[load.kind]}"
            load.model_fields_set.add("name")
    if not found:
        raise InputError("loads: give at least one", "loads")
    return tuple(found), unnamed


def _load(place: int, load: object) -> Load:
    if type(load) is not dict and not isinstance(load, Mapping):
        raise InputError(f"loads[{place}]={shown(load)}: it should be a mapping or a zelnet.Load", "loads")
    try:
        return validated(Load, {str(name): value for name, value in load.items()})
    except InputError as error:
        raise InputError(f"loads[{place}]: {error}", "loads") from None
