"""Sorting a block's cases into groups that differ only in plain numbers."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zelnet._batch.columns import is_number, is_numeric
from zelnet._batch.outcome import Floats, Indices
from zelnet._schema import FieldSpec

_LARGEST_EXACT_INTEGER = 2**53


def numbers_of(values: NDArray[Any]) -> tuple[Floats, NDArray[np.bool_] | None]:
    """A column as floats, and which of its items are numbers at all; None if they all are."""
    if is_numeric(values):
        return np.require(values, np.float64, ["C", "A"]), None
    present = np.fromiter(map(_is_plain_number, values.tolist()), dtype=bool, count=len(values))
    numbers = np.full(len(values), np.nan)
    if present.any():
        numbers[present] = values[present]
    return numbers, present


def _is_plain_number(item: Any) -> bool:
    kind = type(item)
    return kind is float or (is_number(kind) and (kind is not int or abs(item) <= _LARGEST_EXACT_INTEGER))


def codes_of(spec: FieldSpec, values: NDArray[Any]) -> Indices:
    """Number the distinct items of a column."""
    if spec.choices and (values.dtype.kind == "U" or set(map(type, values.tolist())) == {str}):
        codes = np.full(len(values), -1)
        for code, choice in enumerate(spec.choices):
            if isinstance(choice, str):
                codes[values == choice] = code
        if codes.min() >= 0:
            return codes
    seen: dict[Hashable, int] = {}
    found = (seen.setdefault(_identity(item), len(seen)) for item in values.tolist())
    return np.fromiter(found, dtype=np.intp, count=len(values))


def _identity(item: Any) -> Hashable:
    # With the type, because True equals 1 and a schema may take only one of them.
    return (type(item), item) if isinstance(item, str | int | float) else id(item)


def grouped(rows: Indices, codes: list[Indices]) -> Iterator[Indices]:
    """Split `rows` into those that agree in every array of codes; each group keeps its order."""
    if not codes:
        yield rows
        return
    keys = np.stack([column[rows] for column in codes])
    order = np.lexsort(keys)
    changes = np.flatnonzero(np.diff(keys[:, order]).any(axis=0)) + 1
    yield from np.split(rows[order], changes)
