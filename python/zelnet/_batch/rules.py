"""A schema's rules, in a form that can be applied to whole arrays."""

import math
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from zelnet._batch.core_schema import bounded_fields
from zelnet._batch.paths import is_path, spec_of, steps, with_point
from zelnet._errors import InputError
from zelnet._schema import FieldSpec, MethodInput, field_specs, findings_error, out_of_range
from zelnet._schema.base import by_alias
from zelnet._schema.quantities import refuse_units
from zelnet._schema.specs import aliases

_LARGEST = sys.float_info.max
_ALWAYS_WRONG = ("missing", "extra_forbidden")
_RAISED_BY_VALIDATORS = ("value_error", "assertion_error")


def limits(spec: FieldSpec) -> tuple[float, float]:
    """The least and the greatest float that a field takes."""
    bound = spec.bounds.get
    least = max(bound("ge", -_LARGEST), math.nextafter(bound("gt", -math.inf), math.inf))
    greatest = min(bound("le", _LARGEST), math.nextafter(bound("lt", math.inf), -math.inf))
    return float(least), float(greatest)


def outside(spec: FieldSpec, values: NDArray[Any]) -> NDArray[np.bool_] | None:
    """Which numbers the field refuses; None if it takes them all."""
    # As float64 scalars, so that numpy does not round them to the precision of `values`.
    least, greatest = np.array(limits(spec))
    if not values.size or (values.min() >= least and values.max() <= greatest):
        return None
    values = np.asarray(values, dtype=np.float64)
    refused: NDArray[np.bool_] = ~((values >= least) & (values <= greatest))
    return refused


def refusal(spec: FieldSpec, value: float) -> InputError:
    """What the schema says of a number that `outside` picked out."""
    reason = out_of_range(spec, value) if math.isfinite(value) else "it should be a finite number"
    allowed = f" ({spec.allowed})" if spec.allowed else ""
    return InputError(f"{spec.name}={value!r}: {reason}{allowed}", spec.name)


def stand_in(spec: FieldSpec) -> Any:
    """Some value that is likely to suit a field."""
    if spec.kind in ("number", "integer"):
        least, greatest = limits(spec)
        value = min(max(1.0, least), greatest)
        return value if spec.kind == "number" else math.ceil(value)
    return spec.choices[0] if spec.choices else spec.default


@dataclass(frozen=True)
class Rules:
    """What a batch needs to know of a schema. Get it from `rules_of`."""

    schema: type[MethodInput]
    specs: Mapping[str, FieldSpec]
    bounded: frozenset[str]
    """The float fields whose only rule is their bounds, whatever the other fields hold."""
    paths: tuple[str, ...] = ()
    """Those of `specs` that are inside another input."""

    def need_no_validation(self, varied: Collection[str]) -> bool:
        """Whether a valid case stays valid, and otherwise unchanged, as these fields move within bounds."""
        return self.bounded.issuperset(varied)

    def check_constants(self, constants: Mapping[str, Any], varied: Collection[str]) -> None:
        """Raise for what is wrong whatever the `varied` fields hold: an unknown, missing or bad constant."""
        schema, specs = self.schema, self.specs
        probe = {**constants, **{name: stand_in(specs[name]) if name in specs else None for name in varied}}
        # What is inside an input that itself varies can be judged only case by case.
        probe = {name: probe[name] for name in probe if not (is_path(name) and steps(name)[0] in varied)}
        refuse_units(schema, probe := with_point(probe, {}, is_trial=True))
        try:
            schema.__pydantic_validator__.validate_python(by_alias(schema, probe))
        except ValidationError as error:
            inside = [steps(name) for name in varied if is_path(name)]
            findings = [x for x in error.errors() if not any(_may_be_of_stand_in(x, path) for path in inside)]
            for finding in findings:
                key = str(finding["loc"][0]) if finding["loc"] else ""
                name = aliases(schema).get(key, key)
                if not name or (name in varied and name in specs):
                    continue
                # Code that sees several fields may have objected to a stand-in, or have derived from one.
                if self.bounded or finding["type"] in _ALWAYS_WRONG or _blames(finding, constants.get(name)):
                    raise findings_error(schema, findings) from None
        except Exception:
            # A plugin's validator tripped over a stand-in. The real cases will show whether it matters.
            return

    def __reduce__(self) -> tuple[Any, ...]:
        return rules_for, (self.schema, self.paths)


def _may_be_of_stand_in(finding: Mapping[str, Any], path: tuple[str, ...]) -> bool:
    """Whether a finding is about the number that a path names, or about a record or list that holds it."""
    place = [str(step) for step in finding["loc"]]
    if finding["type"] in _ALWAYS_WRONG or place[:1] != [path[0]]:
        return False
    # The steps are not compared one by one, because pydantic adds one for each union.
    items, own_items = ([step for step in each if step.isdecimal()] for each in (place, path))
    is_whole = finding["type"] in _RAISED_BY_VALIDATORS or len(place) == 1
    return items == own_items[: len(items)] and (is_whole or place[-1] == path[-1])


def _blames(finding: Mapping[str, Any], constant: Any) -> bool:
    return finding["type"] not in _RAISED_BY_VALIDATORS and (
        finding["input"] is constant or len(finding["loc"]) > 1
    )


@cache
def rules_of(schema: type[MethodInput]) -> Rules:
    """A schema's rules, worked out once."""
    specs = field_specs(schema)  # Also builds the core schema, which is deferred.
    return Rules(schema, specs, bounded_fields(schema.__pydantic_core_schema__, specs))


def rules_for(schema: type[MethodInput], names: Iterable[str]) -> Rules:
    """A schema's rules, which also describe each of the names that is a path into one of its inputs."""
    known = rules_of(schema)
    if not (inside := {name: spec_of(schema, name) for name in names if is_path(name)}):
        return known
    places = list(map(steps, inside))
    for name in inside:
        if places.count(steps(name)) > 1:
            raise InputError(f"{name}: it is given twice, under two of its names", name)
    return replace(known, specs={**known.specs, **inside}, paths=tuple(inside))


def check_constants(schema: type[MethodInput], constants: Mapping[str, Any], varied: Collection[str]) -> None:
    """`Rules.check_constants`, for a caller that needs nothing else of the rules."""
    rules_of(schema).check_constants(constants, varied)
