"""Naming a number inside an input, such as `layers.1.cohesion` or `soil.phi_ref`."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, get_args

from pydantic import BaseModel

from zelnet._errors import InputError
from zelnet._schema import FieldSpec, Schema, field_specs, suggestion
from zelnet._schema.base import with_changes
from zelnet._schema.specs import aliases


@lru_cache(1024)
def steps(name: str) -> tuple[str, ...]:
    """`layers[1].phi` is another way to write `layers.1.phi`."""
    found = re.sub(r"\[(\d+)\]", r".\1", name).split(".")
    return tuple(str(int(step)) if step.isdecimal() else step for step in found)


def is_path(name: str) -> bool:
    return "." in name or name.endswith("]")


def plain_number(name: str) -> FieldSpec:
    """A number with no limits and no unit."""
    return FieldSpec(name, "number", "", "", {}, (), required=True, nullable=False, default=None)


def spec_of(schema: type[BaseModel], name: str) -> FieldSpec:
    """The field that a name or a path stands for, under that name.

    Where no record declares it, as in a list of numbers, it is a number with no limits.
    """
    records, spec = [schema], plain_number(name)
    for step in steps(name):
        if not records:
            return plain_number(name)
        if step.isdecimal() and records != [schema]:
            spec = replace(plain_number(name), kind="object")
            continue
        owners = [(record, aliases(record).get(step, step)) for record in records]
        owners = [(record, key) for record, key in owners if key in record.model_fields]
        if not owners and any(record.model_config.get("extra") == "allow" for record in records):
            return plain_number(name)
        if not owners:
            known = dict.fromkeys(key for record in records for key in record.model_fields)
            where = f"{name}: " if is_path(name) else ""
            raise InputError(f"{where}{step} is an unknown field, {suggestion(step, known)}", name)
        spec = field_specs(owners[0][0])[owners[0][1]]
        records = [each for record, key in owners for each in _records(record.model_fields[key].annotation)]
    return replace(spec, name=name)


def _records(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models within a type: those of a union, or the items of a list."""
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _records(inner)


def varied_specs(
    schema: type[BaseModel], names: Iterable[str], fixed: Collection[str], argument: str
) -> dict[str, FieldSpec]:
    """The numbers that a function takes with each call. `argument` is where the caller named them."""
    specs: dict[str, FieldSpec] = {}
    for name in (aliases(schema).get(name, name) for name in names):
        try:
            spec = spec_of(schema, name)
        except InputError as error:
            raise InputError(f"{argument}: {error}", name) from None
        if spec.kind != "number" or spec.choices:
            raise InputError(f"{argument}: {name} is not a continuous quantity", name)
        if steps(name) in map(steps, (*fixed, *specs)):
            raise InputError(f"{argument}: {name} is given twice; its value comes with each call", name)
        specs[name] = spec
    return specs


def with_point(inputs: Mapping[str, Any], point: Mapping[str, Any], is_trial: bool = False) -> dict[str, Any]:
    """A copy of the inputs with each named value set. A path among the inputs is set too.

    In a trial the values are only stand-ins, so a record that refuses them is left as it was.
    """
    given = {**inputs, **point}
    changed = {name: value for name, value in given.items() if not is_path(name)}
    if len(changed) == len(given):
        return changed
    found: dict[str, Any] = _with(changed, {x: given[x] for x in given if is_path(x)}, 0, is_trial)
    return found


def is_extended(record: object) -> bool:
    """Whether its class extends a record such as `Layer`, and so may have rules that its parent lacks."""
    return any(issubclass(kind, Schema) and kind.model_fields for kind in type(record).__mro__[1:])


def _with(holder: Any, values: Mapping[str, Any], depth: int, is_trial: bool) -> Any:
    """`values` are by their paths, which all reach the holder in `depth` steps."""
    for name in [name for name in values if len(steps(name)) == depth]:
        holder, values = values[name], {other: value for other, value in values.items() if other != name}
    if not values:
        return holder
    found, changed = _opened(holder), dict.fromkeys(steps(name)[depth] for name in values)
    for step in changed:
        own = {name: value for name, value in values.items() if steps(name)[depth] == step}
        key = _key(found, step, next(iter(own)), depth)
        found[key] = _with(
            found.get(key) if isinstance(found, dict) else found[key], own, depth + 1, is_trial
        )
    if not is_extended(holder):
        return found
    try:
        return with_changes(holder, {step: found[step] for step in changed})
    except InputError as error:
        if is_trial:
            return holder
        path = steps(next(iter(values)))[:depth]
        raise InputError(f"{'.'.join(path)}: {error}", path[0]) from None


def _opened(holder: Any) -> Any:
    """A copy that can be changed. Text defaults stay, as one of them may tell the models of a union apart."""
    if isinstance(holder, BaseModel):
        return {key: item for key, item in holder if key in holder.model_fields_set or isinstance(item, str)}
    if isinstance(holder, Mapping):
        return dict(holder)
    return list(holder) if isinstance(holder, Sequence) and not isinstance(holder, str) else None


def _key(holder: Any, step: str, name: str, depth: int) -> Any:
    if isinstance(holder, dict) and (step in holder or len(steps(name)) == depth + 1):
        return step
    if not (isinstance(holder, list) and step.isdecimal()):
        raise InputError(f"{name} is not in the inputs given, which have no '{step}' there", name)
    if int(step) >= len(holder):
        raise InputError(f"{name} is past the last of {len(holder)} items, which count from 0", name)
    return int(step)
