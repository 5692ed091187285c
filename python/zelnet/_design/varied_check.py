"""The keywords of a check, of which some numbers are left to come with each call."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

from zelnet._batch import rules
from zelnet._batch.columns import constants_of, is_number
from zelnet._batch.fixed_warnings import fixed_warnings
from zelnet._batch.paths import is_path, steps, varied_specs, with_point
from zelnet._batch.snapshot import snapshot
from zelnet._design.applied_load import LOAD_FIELDS
from zelnet._design.basis import Basis, Options
from zelnet._design.bearing_layers import Layering
from zelnet._design.bearing_method import BearingMethod, taken
from zelnet._design.findings import warnings_of
from zelnet._design.limit_states import LimitStates
from zelnet._design.loads import Load, listed_loads
from zelnet._errors import InputError, ZelnetError
from zelnet._ground.rules import doubts
from zelnet._ground.values import values_of
from zelnet._method import Method
from zelnet._registry import find_standard, settlement_methods
from zelnet._schema import FieldSpec, MethodInput, Schema, field_specs, shown, suggestion

# Values that no check warns of, at which the fixed inputs are tried. Any other input is tried at about 1.
_USUAL = {
    **{"width": 2.0, "length": 3.0, "phi": 30.0, "phi_cs": 30.0, "base_friction": 25.0, "cohesion": 10.0},
    **{"undrained_strength": 50.0, "unit_weight": 18.0, "saturated_unit_weight": 20.0, "thickness": 0.5},
    **{"water_unit_weight": 9.81, "concrete_unit_weight": 25.0, "modulus": 2e4, "undrained_modulus": 1e5},
    **{"mv": 1e-4, "settlement_limit": 0.025, "tilt_limit": 0.002, "layer_thickness": 10.0},
}
# Where those are refused, so many times them are tried.
_SCALES = (1.0, 0.6, 0.3, 0.03, 1.5, 4.0, 30.0)
_QUOTES_A_NUMBER = re.compile(r"\w=-?\d")


class _Loaded(Schema):
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class VariedCheck:
    """`own` has the loads, the standard and the options, and `inputs` has the keywords for the methods."""

    method: Method
    own: dict[str, Any]
    inputs: dict[str, Any]
    specs: dict[str, FieldSpec]

    @classmethod
    def of(cls, method: str | MethodInput, vary: object, keywords: dict[str, Any]) -> Self:
        """From the arguments of `prepare_check`, with a copy of whatever could change."""
        names = (vary,) if isinstance(vary, str) else tuple(vary) if isinstance(vary, Iterable) else ()
        if not names or not all(isinstance(name, str) for name in names):
            raise InputError(f"vary={shown(vary)}: it should name one or more fields", "vary")
        if isinstance(vary, set | frozenset) and len(names) > 1:
            raise InputError("vary: a set has no order for the arguments; give a tuple or a list", "vary")
        fixed = [name for name, value in keywords.items() if value is not None]
        own = {
            "loads": listed_loads(keywords.pop("loads")),
            "standard": find_standard(keywords.pop("standard")),
        }
        own |= taken(keywords, Options.model_fields)
        chosen = BearingMethod(method, keywords)
        specs = _specs(chosen.method, names, fixed)
        chosen.refuse_clashes([*own, *(name for name in specs if name in Options.model_fields)])
        lists = {**field_specs(Layering), **field_specs(chosen.method.Input)}
        return cls(chosen.method, snapshot(own), snapshot(constants_of(lists, chosen.given, specs)), specs)

    def basis(self, point: Mapping[str, Any]) -> Basis:
        is_own = {name: steps(name)[0] in ("loads", *Options.model_fields) for name in point}
        own = with_point(self.own, {name: value for name, value in point.items() if is_own[name]})
        inputs = with_point(self.inputs, {name: value for name, value in point.items() if not is_own[name]})
        loads, standard = own.pop("loads"), own.pop("standard")
        return Basis(BearingMethod(self.method, inputs), loads, standard, taken(own, Options.model_fields))

    def states(self, point: Mapping[str, Any]) -> LimitStates:
        return LimitStates(self.basis(point), {})

    def sample(self) -> tuple[Basis, LimitStates | None, dict[str, float]]:
        """The check at some likely point, if one is accepted. It raises what is wrong at every point."""
        points = [self._likely(scale) for scale in _SCALES]
        basis = self.basis(points[0])
        chosen, varied = basis.bearing_method, [name for name in self.specs if not is_path(name)]
        given = {name: value for name, value in chosen.given.items() if name not in varied}
        with_varied = [name for name in varied if name in chosen.given]
        rules.check_constants(self.method.Input, given, (*with_varied, *chosen.awaited()))
        errors = []
        for point in points:
            try:
                return basis, self.states(point), point
            except InputError as error:
                errors.append(error)
        if len(set(map(str, errors))) == 1 and errors[0].field not in varied:
            raise errors[0]
        return basis, None, points[0]

    def _likely(self, scale: float) -> dict[str, float]:
        """A number within a list keeps the value that it was given, unless that is 0."""
        found = {}
        for name, spec in self.specs.items():
            path, (least, greatest) = steps(name), rules.limits(spec)
            value = _given({**self.inputs, **self.own}, path) or _USUAL.get(path[-1], min(1.0, greatest / 2))
            found[name] = min(max(scale * value, least), greatest)
        return found

    def warnings(self, basis: Basis, states: LimitStates | None, point: Mapping[str, float]) -> Iterator[str]:
        """Those about the fixed inputs, from a `sample`."""
        found = warnings_of(states, ())[0] if states else [text for _, text in basis.doubts()]
        if states:
            found += self._of_bearing(states, point)
            found += self._of_settlement() if states.settled and not states.settled.is_costly else []
        labels = [each.label for each in states.ground.strata if each.record] if states else []
        for text in dict.fromkeys(found):
            if not any(_quotes(text, steps(name), value, labels) for name, value in point.items()):
                yield text

    def _of_bearing(self, states: LimitStates, point: Mapping[str, float]) -> list[str]:
        """Those that the method gives all round the sample. On layers, that is on the one under the base."""
        fields, chosen = field_specs(self.method.Input), states.basis.bearing_method
        has_layers = "layers" in chosen.layering
        soil = states.own_support.inputs if has_layers else {}
        near = {
            "width": states.plan.width,
            **{k: x for k, x in soil.items() if type(x) is float and x},
            **point,
        }
        spans = {name: _around(x, *rules.limits(fields[name])) for name, x in near.items() if name in fields}
        found = fixed_warnings(self.method, {**chosen.given, **soil}, spans, are_likely=True)
        return [*(() if has_layers else doubts(states.footing)), *found]

    def _of_settlement(self) -> list[str]:
        """Those that quote an input, and that are the same at two likely points."""
        first, *others = list(islice(self._settlement_warnings(), 2)) or [[]]
        return [x for x in first if _QUOTES_A_NUMBER.search(x) and all(x in each for each in others)]

    def _settlement_warnings(self) -> Iterator[list[str]]:
        for scale in _SCALES:
            with suppress(ZelnetError):
                states = self.states(self._likely(scale))
                solved = states.settled.states(states.service_cases, False) if states.settled else []
                if results := [found for state in solved if (found := getattr(state, "result", None))]:
                    yield [text for result in results for text in result.warnings]


def _quotes(text: str, path: Sequence[str], value: float, labels: Sequence[str]) -> bool:
    """Whether a warning is about the value that was tried for an input. `labels` are those of the layers."""
    if path == ("phi_cs",) and f" {value:g}°" in text:
        return True
    others = [label for place, label in enumerate(labels) if path[0] == "layers" and str(place) != path[1]]
    if any(f"{label}:" in text for label in others):
        return False
    return re.search(rf"\b{re.escape(f'{path[-1]}={value:g}')}(?![.e]?[-+]?\d)", text) is not None


def _specs(method: Method, names: Sequence[str], fixed: Sequence[str]) -> dict[str, FieldSpec]:
    schemas: list[Any] = [_Loaded, Options, method.Input, Layering]
    schemas += [each.Input for each in settlement_methods().values()]
    specs: dict[str, FieldSpec] = {}
    for name in names:
        first = steps(name)[0]
        if first in LOAD_FIELDS:
            raise InputError(f"vary: the check works out {name}; vary a load, such as loads.0.vertical", name)
        # The method's own schema knows its aliases.
        schema = next((each for each in schemas if first in each.model_fields), method.Input)
        try:
            ((name, spec),) = varied_specs(schema, [name], fixed, "vary").items()
        except InputError:
            if first in schema.model_fields:
                raise
            known = dict.fromkeys(field for each in schemas[:4] for field in each.model_fields)
            raise InputError(f"vary: {first} is an unknown field, {suggestion(first, known)}", name) from None
        if steps(name) in map(steps, specs):
            raise InputError(f"vary: {name} is given twice; its value comes with each call", name)
        specs[name] = spec
    return specs


def _around(value: float, least: float, greatest: float) -> tuple[float, float]:
    low, high = sorted((value / 2, 2 * value))
    return max(low, least), min(high, greatest)


def _given(holder: Any, path: Sequence[str]) -> float | None:
    with suppress(LookupError, TypeError):
        for step in path:
            holder = holder[int(step)] if step.isdecimal() else values_of(holder)[step]
        if is_number(type(holder)) and abs(holder) < float("inf"):
            return float(holder)
    return None
