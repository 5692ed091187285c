"""The base of every schema, and the one way in which keywords become a case."""

import json
import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import wraps
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from zelnet._core import copy_if_plain
from zelnet._errors import InputError
from zelnet._schema.messages import input_error
from zelnet._schema.quantities import refuse_units
from zelnet._schema.specs import LenientJsonSchema, aliases

_Case = TypeVar("_Case", bound="Schema")


class Schema(BaseModel):
    """A frozen model that refuses unknown fields, NaN and infinity with an `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    # A validator may change a value, and must not change it twice. So a case keeps the keywords that it was
    # made from, and its variations are made from those.
    __slots__ = ("__given__",)

    def replace(self, **changes: Any) -> Self:
        """Return a validated copy with some fields changed."""
        return (
            validated(type(self), keywords(self) | by_name(type(self), changes)) if changes else checked(self)
        )

    if not TYPE_CHECKING:

        def __init__(self, /, **values: Any) -> None:
            if copy_if_plain(values) is None:
                values = _prepared(type(self), values)
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise input_error(type(self), error) from None
            _keep(self, values)

        def __init_subclass__(cls, **options: Any) -> None:
            super().__init_subclass__(**options)
            if "__init__" in vars(cls):
                cls.__init__ = _keeping(cls.__init__)

        @classmethod
        def __pydantic_init_subclass__(cls, **options: Any) -> None:
            super().__pydantic_init_subclass__(**options)
            # pydantic need not route validation through the `__init__` above, which is slower.
            cls.__pydantic_custom_init__ = cls.__init__ is not Schema.__init__

        @classmethod
        def model_validate(cls, obj: Any, **options: Any) -> Self:
            if not isinstance(obj, dict):
                return super().model_validate(obj, **options)
            given = _prepared(cls, obj)
            return _kept(super().model_validate(dict(given), **options), given)

        @classmethod
        def model_validate_json(cls, json_data: Any, **options: Any) -> Self:
            return _kept(super().model_validate_json(json_data, **options), json.loads(json_data))

        @classmethod
        def model_json_schema(cls, *args: Any, **options: Any) -> dict[str, Any]:
            lenient = {} if len(args) > 2 else {"schema_generator": LenientJsonSchema}
            return super().model_json_schema(*args, **lenient | options)

        def __copy__(self) -> Self:
            return _kept(super().__copy__(), _given(self))

        def __deepcopy__(self, memo: Any = None) -> Self:
            return _kept(super().__deepcopy__(memo), _given(self))

        def __getstate__(self) -> dict[str, Any]:
            state = super().__getstate__()
            with suppress(Exception):  # A keyword may not pickle, though the value made from it does.
                if not same(_given(self), _own(self)):
                    state["given"] = pickle.dumps(_given(self))
            return state | {"method": claimant(type(self))}

        def __setstate__(self, state: dict[str, Any]) -> None:
            super().__setstate__(state)
            _keep(self, pickle.loads(state["given"]) if "given" in state else None)
            claim(type(self), state.get("method"))
            # A case that an earlier release pickled lacks the fields added since.
            for name, info in type(self).model_fields.items():
                if name not in vars(self) and not info.is_required():
                    vars(self)[name] = info.get_default(call_default_factory=True)


class MethodInput(Schema):
    """The base of a method's input schema."""


_keep: Callable[[Schema, Any], None] = vars(Schema)["__given__"].__set__


_set_fields, _set_names, _set_extra, _set_private = (
    vars(BaseModel)[slot].__set__
    for slot in ("__dict__", "__pydantic_fields_set__", "__pydantic_extra__", "__pydantic_private__")
)


def with_fields(like: _Case, fields: dict[str, Any], given: dict[str, Any] | None = None) -> _Case:
    """A case of a built-in schema with other values of the fields that were set. They are not validated."""
    case = object.__new__(type(like))
    _set_fields(case, fields)
    _set_names(case, like.__pydantic_fields_set__)
    _set_extra(case, None)
    _set_private(case, None)
    _keep(case, given)
    return case


def _kept(case: _Case, given: Any) -> _Case:
    _keep(case, given)
    return case


def _given(case: Schema) -> dict[str, Any] | None:
    given = getattr(case, "__given__", None)
    return given if isinstance(given, dict) else None


def _keeping(initialise: Callable[..., None]) -> Callable[..., None]:
    @wraps(initialise)
    def keeping(self: Schema, /, *args: Any, **values: Any) -> None:
        initialise(self, *args, **values)
        if not args:
            _keep(self, values)

    return keeping


def claim(schema: type[Schema], method: str | None) -> None:
    """Record that a method was written for a schema, so that its cases never pass for those of its parent.

    The record travels with the class, and with a pickled case, to a process that lacks the method.
    """
    if method and claimant(schema) is None:
        schema.__method__ = method  # type: ignore[attr-defined]


def claimant(schema: type) -> str | None:
    return vars(schema).get("__method__")


def _prepared(schema: Any, inputs: dict[str, Any]) -> dict[str, Any]:
    """A copy of keywords that are not all plain. A strict field would refuse numpy's integers and flags."""
    refuse_units(schema, by_name(schema, inputs))
    return {
        name: value.item() if isinstance(value, np.integer | np.bool_) and value.dtype.kind != "m" else value
        for name, value in inputs.items()
    }


def validated(schema: type[_Case], inputs: dict[str, Any]) -> _Case:
    """Check keywords against a schema. A field goes by its name or by its alias."""
    # A copy, because a validator may write to it.
    if (copied := copy_if_plain(inputs)) is None:
        copied = _prepared(schema, inputs)
    try:
        case: _Case = schema.__pydantic_validator__.validate_python(copied)
    except ValidationError as error:
        spelt = by_alias(schema, inputs)
        if spelt.keys() == inputs.keys():
            raise input_error(schema, error) from None
        case = validated(schema, spelt)
    _keep(case, inputs)
    return case


def by_name(schema: type[BaseModel], inputs: dict[str, Any]) -> dict[str, Any]:
    """The keywords with each alias replaced by its field's name."""
    return _renamed(inputs, aliases(schema))


def by_alias(schema: type[BaseModel], inputs: dict[str, Any]) -> dict[str, Any]:
    """The keywords as pydantic takes them."""
    return _renamed(inputs, {name: alias for alias, name in aliases(schema).items()})


def _renamed(inputs: dict[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    renamed = {names.get(key, key): value for key, value in inputs.items()}
    if len(renamed) < len(inputs):
        twice = next(key for key in inputs if key in names and names[key] in renamed)
        raise InputError(f"{twice}: it is given twice, under two of its names", twice)
    return renamed


def checked(case: _Case) -> _Case:
    """The case itself, once it is known to be valid: `model_copy` and `model_construct` do not validate."""
    if _source(case) is None:
        again = validated(type(case), _own(case))
        # Where a validator changes values, the case's own stand. Otherwise take them as pydantic reads them.
        return (
            case
            if any(type(getattr(again, name)) is type(value) for name, value in _moved(case, again))
            else again
        )
    return case


def keywords(case: Schema) -> dict[str, Any]:
    """Keywords from which the case's class makes this very case."""
    found = _source(case) or _source(checked(case))
    if found is not None:
        return found
    name, _ = next(_moved(case, validated(type(case), _own(case))))
    raise InputError(
        f"{name}: a validator changes it, and the keywords behind this {type(case).__name__} are not "
        "known, so it cannot be varied; give the keywords instead",
        name,
    )


def with_changes(case: _Case, changes: dict[str, Any]) -> _Case:
    """As `replace`, but it also sets a field that the class makes from other arguments, or else refuses."""
    kind = type(case)
    with suppress(TypeError):  # Its own `__init__` may not take the names of its fields.
        given = keywords(case)
        found = validated(kind, given | changes)
        asked = [x for x in changes if x not in given and not same(changes[x], getattr(case, x, None))]
        if not any(same(getattr(found, x, None), getattr(case, x, None)) for x in asked):
            return found
    found, fields = object.__new__(kind), _own(case) | changes
    Schema.__init__(found, **by_alias(kind, fields))
    for name in (name for name, value in fields.items() if not same(value, getattr(found, name, None))):
        raise InputError(f"{name}: {kind.__name__} works it out for itself, so it cannot be set", name)
    return found


def _source(case: Schema) -> dict[str, Any] | None:
    for candidate in _candidates(case):
        # A keyword may have been used up or changed since, so each guess is tried.
        with suppress(Exception):
            if not any(_moved(case, validated(type(case), candidate))):
                return candidate
    return None


def _candidates(case: Schema) -> Iterator[dict[str, Any]]:
    if (given := _given(case)) is not None:
        yield (given := by_name(type(case), given).copy())
        try:  # The case may be a `model_copy` of the one that these keywords made.
            updated = given | dict(_moved(case, validated(type(case), given)))
        except Exception:
            updated = given
        yield updated
    yield _own(case)


def _own(case: Schema) -> dict[str, Any]:
    values = vars(case) | (case.model_extra or {})
    return {name: value for name, value in values.items() if name in case.model_fields_set}


def _moved(case: Schema, other: Schema) -> Iterator[tuple[str, Any]]:
    """The fields that were set in `case`, and that `other` holds differently."""
    return (
        (name, value) for name, value in _own(case).items() if not same(value, getattr(other, name, None))
    )


def same(one: Any, other: Any) -> bool:
    """Equality that holds for arrays too, and that tells True from 1.0."""
    if one is other:
        return True
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(same(value, other[key]) for key, value in one.items())
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return type(one) is type(other) and np.array_equal(one, other)
    try:
        return isinstance(one, bool) == isinstance(other, bool) and bool(one == other)
    except ValueError:  # An array within.
        return False
