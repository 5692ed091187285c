"""The slopes of several utilisations by one input, by differences.

The cheapest design often lies just where one load case takes over from another. An optimiser settles there
only if each point is given the slope of its own side, and not a blend of the two.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

from zelnet._batch.differences import derivative
from zelnet._batch.rounding import Limits
from zelnet._core import LIMIT_STATES
from zelnet._errors import InputError

Found = tuple[Sequence[float], Sequence[float | None]]
"""Utilisations, and the bound on the relative error of each."""

# As shares of the input's size: the usual step, and that beside a corner.
_STEP, _FINE_STEP = 1e-5, 1e-9
# A smooth utilisation bends by less than this share of its rise across the step, or only by rounding.
_SMOOTH, _ROUNDING = 1e-3, 1e-13
# One that changes by more than this share across the fine step has a jump there.
_JUMP = 1e-6


class Slopes:
    """`utilisations` is a function of the input `name`, and `centre` is what it gives `at` the point."""

    def __init__(
        self, utilisations: Callable[[float], Found], name: str, at: float, limits: Limits, centre: Found
    ) -> None:
        self._utilisations, self._name, self._at, self._centre = cache(utilisations), name, at, centre
        self._may_be_zero = limits.least <= 0.0
        # A quantity that can be zero needs a step that does not vanish with it.
        size = max(abs(at), 1.0 if self._may_be_zero else 1e-3)
        self._size, self._limits = min(size, limits.greatest - limits.least), limits
        self._unbounded: set[int] = set()

    def of(self, row: int) -> float:
        """It is 0 for a utilisation that is infinite, at the point or on both sides of it."""
        value, error = self._centre[0][row], self._centre[1][row]
        if value == math.inf:
            return 0.0
        if not error and (found := self._exact(row, value)) is not None:
            return found
        self._refuse_a_jump(row, value, error or 0.0)
        given = self._at, value, error or None, self._size, self._name, self._may_be_zero
        try:
            return derivative(lambda x: self._value(row, x), *given)
        except InputError:
            if row in self._unbounded:
                return 0.0
            raise

    def _refuse_a_jump(self, row: int, value: float, error: float) -> None:
        """At a limit of its range the input has only one side. The rules of a check change as φ leaves 0."""
        inward = 1 if self._at <= self._limits.least else -1 if self._at >= self._limits.greatest else 0
        if not inward:
            return
        try:
            near, far = (
                self._value(row, self._at + inward * x * self._size) - value for x in (_FINE_STEP, _STEP)
            )
        except InputError:
            return
        if abs(near) > abs(far) / 2 + (_JUMP + 2 * error) * value:
            raise InputError(
                f"{self._name}={self._at!r}: the utilisation of {LIMIT_STATES[row]} jumps as it leaves this "
                "value, so there is no derivative; keep it off this limit, or leave it out of vary",
                self._name,
            )

    def _value(self, row: int, x: float) -> float:
        """It refuses an `x` that gives no finite utilisation, so that the other side is taken."""
        if self._limits.least <= x <= self._limits.greatest:
            if (found := self._utilisations(x)[0][row]) < math.inf:
                return found
            self._unbounded.add(row)
        raise InputError(f"{self._name}={x!r}: there is no finite utilisation", self._name)

    def _exact(self, row: int, value: float) -> float | None:
        """None beside a jump, or beside a value that is refused or infinite."""
        at, step = self._at, _STEP * self._size
        try:
            ahead, behind = self._value(row, at + step) - value, self._value(row, at - step) - value
            if abs(ahead + behind) <= _SMOOTH * abs(ahead - behind) + _ROUNDING * value:
                return (ahead - behind) / (2 * step)
            near = at + _FINE_STEP * self._size
            rise = self._value(row, near) - value
        except InputError:
            return None
        return rise / (near - at) if abs(rise) <= _JUMP * value else None
