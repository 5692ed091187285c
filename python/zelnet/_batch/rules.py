"""A schema's rules, in a form that can be applied to whole arrays."""

import math
import sys
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from zelnet._errors import InputError
from zelnet._schema import FieldSpec, MethodInput, field_specs, input_error, out_of_range

_LARGEST = sys.float_info.max
# Keys of pydantic's core schema for a float that rule out no finite number.
_HARMLESS = {"type", "strict", "allow_inf_nan", "metadata", "serialization"}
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


@cache
def bounded_fields(schema: type[MethodInput]) -> frozenset[str]:
    """The float fields whose only rule is their bounds, whatever the other fields hold.

    Empty if the schema has code that sees several fields at once: each case must then go through it.
    """
    specs = field_specs(schema)  # Also builds the core schema, which is deferred.
    model: Any = schema.__pydantic_core_schema__
    shared = model.get("definitions", [])
    if model["type"] == "definitions":
        model = model["schema"]
    if model["type"] != "model" or model.get("post_init") or model.get("custom_init"):
        return frozenset()
    if model["schema"]["type"] != "model-fields" or _sees_other_fields([model["schema"], shared]):
        return frozenset()
    finite = not model.get("config", {}).get("allow_inf_nan", True)
    fields = model["schema"]["fields"]
    return frozenset(name for name in specs if _is_bounded(fields[name]["schema"], specs[name], finite))


def _sees_other_fields(node: object) -> bool:
    if isinstance(node, list | tuple):
        return any(map(_sees_other_fields, node))
    if not isinstance(node, dict):
        return False
    if (
        node.get("type") == "with-info"
        or node.get("default_factory_takes_data")
        or "validation_alias" in node
    ):
        return True
    return any(_sees_other_fields(item) for key, item in node.items() if key not in ("metadata", "default"))


def _is_bounded(node: Mapping[str, Any], spec: FieldSpec, finite: bool) -> bool:
    while node["type"] in ("default", "nullable") and "on_error" not in node:
        node = node["schema"]
    if node["type"] != "float" or node.get("allow_inf_nan", not finite):
        return False
    return {key: rule for key, rule in node.items() if key not in _HARMLESS} == spec.bounds


def stand_in(spec: FieldSpec) -> Any:
    """Some value that is likely to suit a field."""
    if spec.kind in ("number", "integer"):
        least, greatest = limits(spec)
        value = min(max(1.0, least), greatest)
        return value if spec.kind == "number" else math.ceil(value)
    return spec.choices[0] if spec.choices else spec.default


def check_constants(schema: type[MethodInput], constants: Mapping[str, Any], varied: Collection[str]) -> None:
    """Raise for what is wrong whatever the `varied` fields hold: an unknown, missing or bad constant."""
    specs = field_specs(schema)
    probe = {name: stand_in(specs[name]) if name in specs else None for name in varied}
    try:
        schema.__pydantic_validator__.validate_python({**constants, **probe})
    except ValidationError as error:
        for finding in error.errors():
            if not finding["loc"] or (finding["loc"][0] in varied and finding["loc"][0] in specs):
                continue
            if bounded_fields(schema) or finding["type"] not in _RAISED_BY_VALIDATORS:
                raise input_error(schema, error) from None
    except Exception:
        # A plugin's validator tripped over a stand-in. The real cases will show whether it matters.
        return
