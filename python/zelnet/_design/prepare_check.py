"""A check as a function of some of its numbers, for optimisers and reliability studies."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zelnet import _core
from zelnet._batch.columns import Columns, common_shape, is_number, is_numeric
from zelnet._batch.function import Function
from zelnet._batch.many import cores
from zelnet._batch.outcome import Floats, index_of, located
from zelnet._batch.paths import steps
from zelnet._batch.rounding import Limits
from zelnet._design.basis import Basis
from zelnet._design.core_check import Designs
from zelnet._design.findings import verdict_on
from zelnet._design.limit_states import LimitStates
from zelnet._design.loads import Load
from zelnet._design.slopes import Found, Slopes
from zelnet._design.varied_check import VariedCheck
from zelnet._design.verdict import Check
from zelnet._errors import InputError, ZelnetError
from zelnet._schema import MethodInput
from zelnet._standards import Standard


def prepare_check(
    method: str | MethodInput,
    /,
    *,
    vary: str | Iterable[str],
    loads: Iterable[Load | Mapping[str, Any]],
    standard: str | Standard | Mapping[str, Any] = "allowable",
    **inputs: Any,
) -> "PreparedCheck":
    """Fix all of a check but the numbers named in `vary`, and return its utilisation as a function of those.

    It takes the keywords of `check`. A name in `vary` is one of them, such as `width` or `thickness`, or a
    number within one, such as `loads.1.vertical` or `layers.0.phi`, where the items count from 0. The fixed
    inputs are copied and validated here, and any warning about them is given once.
    """
    prepared = PreparedCheck(VariedCheck.of(method, vary, {"loads": loads, "standard": standard, **inputs}))
    for text in prepared.warnings:
        warnings.warn(text, stacklevel=2)
    return prepared


class PreparedCheck(Function):
    """The greatest utilisation as a function of the inputs in `vary`. Made by `prepare_check`; it pickles.

    Numbers give a float. Arrays broadcast, and give an array. `at` and `gradient_at` take the arguments in
    one array. It equals `check(...).utilisation`, so it is infinite under net uplift or a resultant off the
    base.
    """

    _NAMED_IN = "vary"
    limit_states: tuple[str, ...]
    """The name of each row of `utilisations`, as in `Check.checks`: all that could arise in a call."""
    _check: VariedCheck
    _sample: tuple[Basis, LimitStates | None, dict[str, float]]
    _designs: Designs
    _rows: bytes
    """The place of each of `limit_states` in the core's list."""

    def __new__(cls, check: VariedCheck) -> Self:
        self = cls._made(None, check.specs, [Limits.of(spec) for spec in check.specs.values()])
        self._check, self._sample, self._designs = check, check.sample(), Designs(self._limits)
        basis, states, _ = self._sample
        self.limit_states = tuple(_limit_states(basis, states, self.vary))
        self._rows = bytes(map(_core.LIMIT_STATES.index, self.limit_states))
        if states:
            self._designs.add(states, settles=True)
        return self

    @property
    def method(self) -> str:
        """The name of the method that gives the bearing resistance."""
        return self._check.method.name

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The warnings about the fixed inputs, which `prepare_check` gave. `check` has all of a point's."""
        return tuple(self._check.warnings(*self._sample))

    def check(self, *values: Any, **named: Any) -> Check:
        """The full `Check` at one point, with its warnings."""
        return verdict_on(self._check.states(self._point(values, named)))

    def utilisations(self, x: ArrayLike) -> Floats:
        """The greatest utilisation of each of `limit_states`; 0 for one that does not arise at the point.

        `x` has the values of `vary` along its first axis. With k of them and m limit states, the shape (k,)
        gives (m,), and (k, n) gives (m, n).
        """
        for design in self._designs:
            if (found := design.rows(x, self._rows)) is not None:
                return found
        singles, columns = self._separated(self._unpacked(x))
        if columns:
            return np.moveaxis(self._many(singles, columns, self._rows), -1, 0)
        return np.take(self._one(singles)[0], list(self._rows))

    def jacobian(self, x: ArrayLike) -> Floats:
        """The derivative of each of `utilisations` by each of `vary`: the shape (m, k), or (m, k, n).

        Beside a change of the governing load case, it is the slope on the point's own side. The row of an
        infinite utilisation is 0.
        """
        return self._jacobians(*self._separated(self._unpacked(x)), greatest=False)

    def _general(self, *values: Any, **named: Any) -> float | Floats:
        for design in () if named else self._designs:
            if (found := design.greatest(values)) is not None:
                return found
        return super()._general(*values, **named)

    def _values(self, singles: dict[str, Any], columns: Columns) -> float | Floats:
        return self._many(singles, columns, b"")[..., 0] if columns else max(self._one(singles)[0])

    def _slopes(self, singles: dict[str, Any], columns: Columns) -> Floats:
        slopes: Floats = self._jacobians(singles, columns, greatest=True)[0]
        return slopes

    def _one(self, point: Mapping[str, Any]) -> Found:
        """It has a row for each of the core's `LIMIT_STATES`."""
        values = tuple([point[name] for name in self._specs])
        for design in self._designs:
            if found := design.with_errors(values):
                return found
        states = self._check.states({name: self._limits[name].snapped(x) for name, x in point.items()})
        worst = {state.name: state for state in sorted(states.states(), key=lambda x: x.utilisation)}
        if (added := self._designs.add(states, settles=True)) and added.greatest(values) is None:
            self._designs.remove(added)
        rows = [worst.get(name) for name in _core.LIMIT_STATES]
        errors = [getattr(getattr(state, "result", None), "error_estimate", None) for state in rows]
        return [float(state.utilisation) if state else 0.0 for state in rows], errors

    def _many(self, singles: dict[str, Any], columns: Columns, rows: bytes) -> Floats:
        """Along the last axis are the `rows`, or the greatest utilisation alone if there are none."""
        shape = common_shape(columns)
        spread = {name: np.broadcast_to(values, shape) for name, values in columns.items()}
        found = np.full((math.prod(shape), len(rows) or 1), math.nan)
        numbers = _numbers([spread[name] if name in spread else singles[name] for name in self._specs])
        left, tried = np.arange(len(found)), []
        while left.size:
            if numbers and (design := next((x for x in self._designs if x not in tried), None)):
                tried.append(design)
                left = _filled(design, numbers, rows, found, left)
                continue
            flat, left = left.item(0), left[1:]
            try:
                own = self._one(singles | {name: values.item(flat) for name, values in spread.items()})[0]
            except ZelnetError as error:
                raise located(error, index_of(flat, shape)) from None
            found[flat] = [own[row] for row in rows] if rows else [max(own)]
        return found.reshape(*shape, found.shape[1])

    def _jacobians(self, singles: dict[str, Any], columns: Columns, greatest: bool) -> Floats:
        shape = common_shape(columns)
        spread = {name: np.broadcast_to(values, shape) for name, values in columns.items()}
        found = np.empty((1 if greatest else len(self._rows), len(self._specs), math.prod(shape)))
        for flat in range(found.shape[2]):
            point = singles | {name: values.item(flat) for name, values in spread.items()}
            try:
                centre = self._one(point)
                rows = bytes([centre[0].index(max(centre[0]))]) if greatest else self._rows
                for place, name in enumerate(self._specs):
                    found[:, place, flat] = self._slopes_by(name, point, centre, rows)
            except ZelnetError as error:
                raise located(error, index_of(flat, shape)) from None
        return found.reshape(*found.shape[:2], *shape)

    def _slopes_by(self, name: str, point: dict[str, Any], centre: Found, rows: bytes) -> list[float]:
        if point[name] is None:
            raise InputError(f"{name}=None: a derivative needs a number", name)
        slopes = Slopes(
            lambda x: self._one(point | {name: x}), name, float(point[name]), self._limits[name], centre
        )
        return [slopes.of(row) for row in rows]

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        return type(self), (self._check,)

    def __repr__(self) -> str:
        standard = self._sample[0].standard.name
        return (
            f"PreparedCheck({standard} by {self.method}, vary={self.vary!r}: {', '.join(self.limit_states)})"
        )


def _limit_states(basis: Basis, states: LimitStates | None, vary: tuple[str, ...]) -> Iterator[str]:
    """In the sample, a load that varies is not 0."""
    options = basis.options
    yield from ("bearing", "sliding", "eccentricity")
    if not basis.load.components.isdisjoint(("moment_width", "moment_length")):
        yield "overturning"
    water = states.ground.water_depth if states else 0.0
    may_be_wet = water is not None and (
        not states
        or not {"depth", "water_depth"}.isdisjoint(vary)
        or water < getattr(states.footing, "depth", 0)
    )
    may_pull = any(load.vertical < 0 or (load.reversible and load.vertical) for load in basis.loads)
    if (
        may_pull
        or (may_be_wet and options.thickness)
        or any(steps(x)[::2] == ("loads", "vertical") for x in vary)
    ):
        yield "uplift"
    limits = {
        "contact": options.min_contact,
        "settlement": options.settlement_limit,
        "tilt": options.tilt_limit,
    }
    yield from (name for name, limit in limits.items() if limit)


def _numbers(values: list[Any]) -> list[Floats] | None:
    """Each as a flat array, unless one holds anything but numbers."""
    if not all(is_numeric(x) if isinstance(x, np.ndarray) else is_number(type(x)) for x in values):
        return None
    try:
        return [np.require(each, np.float64, ("C", "A")).reshape(-1) for each in values]
    except OverflowError:
        return None


def _filled(
    design: _core.Design, numbers: list[Floats], rows: bytes, found: Floats, left: NDArray[np.intp]
) -> NDArray[np.intp]:
    """Fill in the points that a design serves among those `left`, and return the others."""
    is_all = len(left) == len(found)
    own = found if is_all else found[left]
    design.fill([x if is_all or len(x) == 1 else x[left] for x in numbers], rows, own.reshape(-1), cores())
    if not is_all:
        found[left] = own
    return left[np.isnan(own[:, 0])]
