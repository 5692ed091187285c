"""How the loads reach a method, through whichever fields its schema has for them."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

from zelnet import _core
from zelnet._design.loads import Actions, Load
from zelnet._errors import InputError, ZelnetError
from zelnet._ground import Plan
from zelnet._method import Method, borrowed_fields, has_kernel
from zelnet._registry import methods
from zelnet._result import Result
from zelnet._schema import MethodInput, field_specs

_FORCES = ("vertical_load", "horizontal_width", "horizontal_length")
LOAD_FIELDS = (*_FORCES, "load_inclination", "load_direction", "eccentricity_width", "eccentricity_length")
_ECCENTRICITIES = {"moment_width": "eccentricity_width", "moment_length": "eccentricity_length"}
SIDEWAYS = {"horizontal_width": "moment_width", "horizontal_length": "moment_length"}
"""Each horizontal force, with the moment that it makes about a level below the base."""
_LEANING = itemgetter(*Actions._fields[1:])


def components_of(loads: Iterable[Load]) -> frozenset[str]:
    """The horizontal forces and the moments that some load has."""
    columns = zip(*map(_LEANING, map(vars, loads)), strict=True)
    return frozenset(compress(Actions._fields[1:], map(any, columns)))


class _Abilities(NamedTuple):
    components: frozenset[str]
    as_forces: bool
    signed: tuple[bool, ...]
    """Which of the core's `LOAD_FIELDS` take a negative number. One with no lower bound is given none."""
    is_borrowed: bool


def _abilities(method: Method) -> _Abilities:
    kind: Any = type(method)
    return _abilities_of(kind, method.Input)


@cache
def _abilities_of(kind: type[Method], schema: type[MethodInput]) -> _Abilities:
    specs = field_specs(schema)
    takes_angle = "load_inclination" in specs
    as_forces = all(name in specs for name in _FORCES) and (
        kind.takes_forces or not takes_angle or _FORCES[0] not in borrowed_fields(kind, schema)
    )
    components = [name for name, field in _ECCENTRICITIES.items() if field in specs]
    bounds = [specs[name].bounds if name in specs else {} for name in _core.LOAD_FIELDS]
    return _Abilities(
        frozenset([*components, *(SIDEWAYS if as_forces or takes_angle else ())]),
        as_forces,
        tuple(bound.get("ge", bound.get("gt", 0)) < 0 for bound in bounds),
        not borrowed_fields(kind, schema).isdisjoint(LOAD_FIELDS),
    )


def can_take(method: Method, components: frozenset[str]) -> bool:
    return components <= _abilities(method).components


class AppliedLoad:
    """Turns design actions into a method's inputs."""

    def __init__(self, method: Method, components: frozenset[str]) -> None:
        self.method, self.components = method, components
        _, self.as_forces, signed, is_borrowed = _abilities(method)
        self.is_in_doubt = is_borrowed and bool(components) and not has_kernel(method)
        """Whether the method may never read the fields that the loads go to."""
        self.is_inclined = not components.isdisjoint(SIDEWAYS)
        self.flags = [name in components for name in Actions._fields[1:]]
        moments = "moment_width" in components, "moment_length" in components
        signed = (*signed[:-1], signed[-1] and "horizontal_length" in components)
        self.core = _core.Loading(*moments, self.is_inclined, self.as_forces, signed)

    @property
    def fields(self) -> list[str]:
        """Those of the method that a load case sets."""
        return list(self.core.inputs(Actions(1.0, 0.0, 0.0, 0.0, 0.0)))

    def confirm(self, solve: Callable[[Mapping[str, Any]], Result], plan: Plan) -> None:
        """Try each component on a method that has its field from another's schema, and may never read it."""
        method = self.method
        try:
            central = solve({})
        except ZelnetError:
            return
        vertical = (central.load or 0.0) / 3
        for name in sorted(self.components) if 0 < vertical < math.inf else ():
            size = 0.2 * vertical * (1.0 if name in SIDEWAYS else min(plan.width, plan.length))
            actions = Actions(vertical, 0.0, 0.0, 0.0, 0.0)._replace(**{name: size})
            try:
                found = solve(AppliedLoad(method, frozenset([name])).core.inputs(actions))
            except ZelnetError:
                continue
            if (found.load, found.warnings, found.notes) == (central.load, central.warnings, central.notes):
                raise InputError(
                    f"loads: {method.name} inherits a field for {name}, but it has no effect on the result; "
                    "use a method that takes it",
                    "loads",
                )


def refusal(method: Method, components: frozenset[str], given: Mapping[str, Any]) -> InputError:
    """For loads that the method cannot take."""
    shape, able = given.get("shape", "strip"), {}
    for name, other in sorted(methods().items()):
        specs = field_specs(other.Input)
        if (
            not other.is_allowable
            and can_take(other, components)
            and shape in (specs["shape"].choices if "shape" in specs else ["strip"])
        ):
            able[name] = specs
    # Those that also take every input given, if there are any.
    names = [name for name, specs in able.items() if given.keys() <= specs.keys()] or list(able)
    advice = f"; use one that does: {', '.join(names)}" if names else ""
    lacking = [
        name for name in Actions._fields if name in components and not can_take(method, frozenset([name]))
    ]
    return InputError(f"loads: {method.name} takes no {' or '.join(lacking)}{advice}", "loads")
