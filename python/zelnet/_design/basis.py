"""The basis of a design: the method, the loads, the standard and the options, validated once."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from zelnet._design import applied_load, design_warnings
from zelnet._design.applied_load import LOAD_FIELDS, AppliedLoad
from zelnet._design.bearing_method import BearingMethod, plain
from zelnet._design.design_warnings import TOPICS, Doubt
from zelnet._design.loads import Labels, Load, check_labels, parsed, sorts_of
from zelnet._design.settlement import Settling, settlement_specs
from zelnet._design.settlement_curves import Curves
from zelnet._design.situations import Same, Situations, situations
from zelnet._errors import InputError
from zelnet._registry import find_standard
from zelnet._schema import Schema, field_specs, suggestion, validated
from zelnet._standards import Standard
from zelnet.fields import described, quantity

MOST_VARIABLE_LOADS = 200
_THICKEST = 20.0
_LEAST_BASE_FRICTION = 1.0
_SETTLEMENT_DATA = frozenset(
    ("soil", "calibration", "cpt", "years", "neighbours", "influence_depth", "rigidity")
)


def _topics(given: object) -> str:
    words = given.split(",") if isinstance(given, str) else given
    if not isinstance(words, list | tuple | set | frozenset):
        raise ValueError("it should be a list of words")
    topics = sorted(filter(None, (str(word).strip().lower().replace("_", "-") for word in words)))
    for topic in topics:
        if topic not in TOPICS:
            raise ValueError(f"there is no warning '{topic}', {suggestion(topic, TOPICS)}")
    return ",".join(topics)


class Options(Schema):
    """What a check takes besides the loads, the standard and the method's own inputs."""

    thickness: Annotated[
        float | None,
        quantity("Of the footing; adds its weight and that of the soil on it", "m", gt=0, le=_THICKEST),
    ] = None
    concrete_unit_weight: Annotated[
        float | None, quantity("Unit weight of the footing; 25 if left out", "kN/m³", ge=11, le=100)
    ] = None
    base_friction: Annotated[
        float | None,
        quantity(
            "Unfactored δ under the base, for sliding; φ if left out",
            "degrees",
            ge=_LEAST_BASE_FRICTION,
            le=55,
        ),
    ] = None
    settlement_limit: Annotated[
        float | None, quantity("Greatest settlement under the service loads", "m", gt=0, le=1)
    ] = None
    factor_of_safety: Annotated[
        float | None,
        quantity("On the net bearing capacity, in allowable stress design; 3 if left out", ge=1, le=100),
    ] = None
    sliding_factor_of_safety: Annotated[
        float | None, quantity("On sliding, in allowable stress design; 1.5 if left out", ge=1, le=100)
    ] = None
    xi: Annotated[
        float | None,
        quantity(
            "ξ for expressions 6.10a and b of EN 1990, usually 0.85; 1 gives expression 6.10", ge=0.7, le=1
        ),
    ] = None
    min_contact: Annotated[
        float | None, quantity("Least share of the base in contact under the service loads", ge=0, le=1)
    ] = None
    settlement_method: Annotated[
        str | None, described("The settlement method; if left out, the worst of those that the data allow")
    ] = None
    tilt_limit: Annotated[
        float | None,
        quantity("Greatest tilt under the service loads, so 0.002 for 1/500", "rad", gt=0, le=0.1),
    ] = None
    allowed_for: Annotated[
        str,
        described(f"Warnings that you have allowed for, separated by commas: {', '.join(TOPICS)}"),
        BeforeValidator(_topics),
    ] = ""


class Basis:
    """All of a check that does not depend on the size of the footing."""

    def __init__(
        self, method: BearingMethod, loads: object, standard: object, options: Mapping[str, Any]
    ) -> None:
        self.bearing_method, self.method = method, method.method
        self.options = validated(Options, plain(options))
        self.standard = _with_options(find_standard(standard), self.options)
        self._read_loads(loads)
        self.allowed_for = frozenset(filter(None, self.options.allowed_for.split(",")))
        method.take_layers()
        self._check_fields()
        self._check_loads()
        self.curves: Curves | None = None
        self.settling: Settling | None = None
        self._take_settlement()
        self.load = self._applied(applied_load.components_of(self.loads))

    def under(self, loads: object) -> "Basis":
        """The same with other loads."""
        other = object.__new__(Basis)
        vars(other).update(vars(self))
        other._read_loads(loads)
        other._check_loads()
        if (components := applied_load.components_of(other.loads)) != self.load.components:
            other.load = self._applied(components)
        return other

    def _read_loads(self, loads: object) -> None:
        self.loads, self._unnamed = parsed(loads)
        # Whatever depends only on the kinds and the labels need look at one load of each sort.
        self._sorts, self._labels = sorts_of(self.loads)
        self._kinds = {load.kind for load in self._sorts}

    def _applied(self, components: frozenset[str]) -> AppliedLoad:
        if not applied_load.can_take(self.method, components):
            raise applied_load.refusal(self.method, components, self.bearing_method.given)
        return AppliedLoad(self.method, components)

    def _check_fields(self) -> None:
        fields, given = field_specs(self.method.Input), self.bearing_method.given
        if "width" not in fields:
            raise InputError(f"method={self.method.name!r}: it has no width, so it gives no load", "method")
        for name in filter(given.__contains__, LOAD_FIELDS):
            if np.any(given[name]):
                raise InputError(f"{name}: the check works it out from loads, so leave it out", name)
        if self.options.concrete_unit_weight and self.options.thickness is None:
            raise InputError("concrete_unit_weight: it has no effect without thickness", "thickness")
        if self.method.is_allowable and self.options.factor_of_safety:
            reason = f"{self.method.name} gives an allowable pressure, which already holds its margin"
            raise InputError(f"factor_of_safety: {reason}", "factor_of_safety")

    def _take_settlement(self) -> None:
        """A `soil` is read as a curve, which the bearing method itself may give."""
        method, options = self.bearing_method, self.options
        limit, named = options.settlement_limit, options.settlement_method
        if limit is None and options.tilt_limit is None:
            fields = self.method.Input.model_fields
            own = [name for name, value in method.given.items() if name not in fields and value is not None]
            unused = [name for name in own if name in settlement_specs()] if own else []
            if named or not _SETTLEMENT_DATA.isdisjoint(unused):
                names = ", ".join(unused or ["settlement_method"])
                raise InputError(
                    f"{names}: these are for settlement; give settlement_limit", "settlement_limit"
                )
            return
        has_soil = method.given.get("soil") is not None and method.given.get("calibration") is None
        if limit and has_soil and named in (None, "zel"):
            self.curves, limit, named = Curves(method, limit), None if named else limit, None
        self.settling = Settling(method, named, limit, options.tilt_limit, self.curves is not None)

    def _check_loads(self) -> None:
        for load in self._sorts:
            check_labels(load, self.standard)
        if "variable" in self._kinds and sum(x.kind == "variable" for x in self.loads) > MOST_VARIABLE_LOADS:
            raise InputError(f"loads: the limit is {MOST_VARIABLE_LOADS} variable loads", "loads")
        if self.options.thickness is None and not any(any(load.actions) for load in self.loads):
            raise InputError("loads: every one is zero", "loads")

    def situations(self, loads: Sequence[Load], weights: Sequence[Labels]) -> Situations:
        """`loads` end with the weights of the footing, and `weights` are the labels of those."""
        names: tuple[str | None, ...] = ()
        if any(load.combination and load.kind != "design" for load in self._sorts):
            names = tuple(None if place in self._unnamed else load.name for place, load in enumerate(loads))
        labels, standard = (*self._labels, *weights), Same(self.standard)
        return situations(labels, names, len(self.loads), standard, self.method.is_allowable)

    def doubts(self) -> Iterator[Doubt]:
        loads, standard, kinds = self.loads, self.standard, self._kinds
        yield from design_warnings.about_design_loads(loads, kinds, self._unnamed, standard)
        yield from design_warnings.about_service_loads(kinds)
        if "design" in kinds:
            in_service = self.curves or self.settling or self.options.min_contact or self.method.is_allowable
            if standard.resistance_at == "unfactored" or (
                in_service and "service" not in kinds and any(x.variable != 1 for x in standard.combinations)
            ):
                yield "", "design loads have no unfactored values, so they stand in for them"
            for each in standard.combinations:
                if not each.variable and not any(load.combination == each.name for load in self._sorts):
                    yield "", f"the combination '{each.name}' is not checked, as no design load names it"
        if "variable" in kinds or "permanent" in kinds:
            yield from design_warnings.about_categories(loads, standard)
        if any(load.is_from_ground for load in self._sorts):
            yield from design_warnings.about_earth_thrust(loads, standard)
        if self.curves:
            yield from (("", text) for text in self.curves.warnings(self.load.components))
        if self.settling and self.settling.unseen and not self.curves:
            yield "", f"the settlement takes no account of {', '.join(self.settling.unseen)}"

    def notes(self) -> Iterator[str]:
        standard, kinds, sorts = self.standard, self._kinds, self._sorts
        if len(standard.combinations) > 1 and any(
            x.kind == "design" and x.combination is None for x in sorts
        ):
            names = " and ".join(each.name for each in standard.combinations if each.variable)
            yield f"a design load that names no combination is checked under {names}"
        if {"service", "design"} <= kinds:
            added = ", with the permanent and variable loads added" * (len(kinds) > 2)
            yield f"settlement and contact are those of each service load{added}"
        for each in standard.equilibrium:
            if any(x.kind == "design" and x.combination == each.name for x in sorts):
                yield f"a design load for {each.name} is checked for overturning and uplift only"
        if any(load.category for load in sorts) and not any(x.categories for x in standard.combinations):
            yield f"{standard.name} has no factors by category, so every load acts in full"
        if self.method.is_allowable and standard.bearing != "net":
            yield (
                f"{self.method.name} gives an allowable pressure, so bearing is checked under the service "
                "loads"
            )
        if "horizontal_length" in self.load.components and not self.load.as_forces:
            name = self.method.name
            yield f"{name} has one load_inclination, so it is given that of the resultant horizontal force"


def _with_options(standard: Standard, options: Options) -> Standard:
    """The standard with any factor that the user gave in place of its own."""
    given = options.factor_of_safety, options.sliding_factor_of_safety, options.xi
    return _amended(Same(standard), *given) if any(given) else standard


@lru_cache(16)
def _amended(key: Same, bearing: float | None, sliding: float | None, xi: float | None) -> Standard:
    """The footings of a schedule get one and the same, and so share their load cases."""
    standard, given = key.standard, {"bearing": bearing, "sliding": sliding}
    if changes := {name: factor for name, factor in given.items() if factor is not None}:
        if standard.bearing != "net":
            name = "factor_of_safety" if "bearing" in changes else "sliding_factor_of_safety"
            raise InputError(f"{name}: {standard.name} has partial factors instead, so leave it out", name)
        changes |= {f"{name}_undrained": factor for name, factor in changes.items()}
        standard = standard.replace(combinations=[each.replace(**changes) for each in standard.combinations])
    if xi is None:
        return standard
    splits = [
        each
        for each in standard.combinations
        if each.permanent > 1 and any(x.psi < 1 for x in each.categories)
    ]
    if not splits:
        raise InputError(f"xi: {standard.name} has no expression 6.10 to split, so leave it out", "xi")
    combinations = [each.replace(xi=xi) if each in splits else each for each in standard.combinations]
    return standard.replace(combinations=combinations)
