"""Checking a footing against its loads and a standard."""

from collections.abc import Iterable, Mapping
from typing import Any

from zelnet._design.basis import Basis, Options
from zelnet._design.bearing_method import BearingMethod, taken
from zelnet._design.findings import verdict_on
from zelnet._design.limit_states import LimitStates
from zelnet._design.loads import Load
from zelnet._design.verdict import Check
from zelnet._schema import MethodInput
from zelnet._standards import Standard

_PLAIN = frozenset((float, int, str, bool))
_MOST_KEPT = 256


def check(
    method: str | MethodInput,
    /,
    *,
    loads: Iterable[Load | Mapping[str, Any]],
    standard: str | Standard | Mapping[str, Any] = "allowable",
    thickness: float | None = None,
    concrete_unit_weight: float | None = None,
    base_friction: float | None = None,
    settlement_limit: float | None = None,
    settlement_method: str | None = None,
    tilt_limit: float | None = None,
    factor_of_safety: float | None = None,
    sliding_factor_of_safety: float | None = None,
    xi: float | None = None,
    min_contact: float | None = None,
    allowed_for: str | Iterable[str] | None = None,
    **inputs: Any,
) -> Check:
    """Check a footing for bearing, sliding, eccentricity, overturning, uplift and, given a limit, settlement.

    `method` and `inputs` are as for `solve`, with unfactored soil. `loads` act at the centre of the base,
    each a `Load` or a mapping of its fields. `standard` is a name from `standards()` or a `Standard`.
    Every combination is tried with each group of permanent loads high and low, and each variable load
    leading, accompanying and absent.

    - `layers`, in place of the uniform soil, serves every method; see `Layer`. One that has no such field
      is solved on the layer under the base, and on deeper ones under a footing enlarged by `load_spread`.
    - `drainage` chooses "drained" or "undrained" for layers that have both strengths; both if left out.
    - `thickness`, in m, adds the footing at `concrete_unit_weight` (25 kN/m³) and the soil on it.
    - `base_friction` is the unfactored δ for drained sliding, in degrees; φ if left out.
    - `settlement_limit`, in m, and `tilt_limit` need layers with a stiffness, a `cpt`, a `calibration` or a
      `soil`. The worst of the methods that those allow governs, unless `settlement_method` names one. Inputs
      that only they take, such as `years` and `neighbours`, are passed on.
    - `factor_of_safety` (3) and `sliding_factor_of_safety` (1.5) belong to allowable stress design.
    - `xi`, usually 0.85, takes expressions 6.10a and 6.10b of EN 1990 in place of 6.10.
    - `min_contact` is the least share of the base that must be in contact under the service loads.
    - `allowed_for` names warnings that you have allowed for, which then become notes.

    A footing that fails, even by uplift or overturning, gives a `Check` whose `passes` is False.
    Raises `InputError` for bad input, or if the method cannot take a horizontal load or a moment.
    """
    options = {
        "thickness": thickness,
        "concrete_unit_weight": concrete_unit_weight,
        "base_friction": base_friction,
        "settlement_limit": settlement_limit,
        "settlement_method": settlement_method,
        "tilt_limit": tilt_limit,
        "factor_of_safety": factor_of_safety,
        "sliding_factor_of_safety": sliding_factor_of_safety,
        "xi": xi,
        "min_contact": min_contact,
        "allowed_for": allowed_for,
    }
    return verdict_on(limit_states(method, {"loads": loads, "standard": standard, **options, **inputs}))


def limit_states(method: str | MethodInput, keywords: dict[str, Any]) -> LimitStates:
    """`keywords` are those of `check`, and are used up."""
    loads, standard = keywords.pop("loads"), keywords.pop("standard", "allowable")
    options = taken(keywords, Options.model_fields)
    chosen = BearingMethod(method, keywords)
    chosen.refuse_clashes(options)
    return LimitStates(Basis(chosen, loads, standard, options), {})


class Checker:
    """Checks the footings of a schedule in turn. Those of one size and ground share all but their loads."""

    def __init__(self, method: str) -> None:
        self._method = method
        self._last: dict[str, LimitStates] = {}

    def __reduce__(self) -> tuple[type["Checker"], tuple[str]]:
        return Checker, (self._method,)

    def check(self, keywords: Mapping[str, Any], loads: object, own: Mapping[str, Any]) -> Check:
        """`keywords` are those of `check`. They differ from one call to the next only as `own` does."""
        # The text tells 1 from 1.0 and True, which would be one key.
        key = repr(own) if _PLAIN.issuperset(map(type, own.values())) else None
        if key in self._last:
            states = self._last[key] = self._last[key].under(loads)
            return verdict_on(states)
        states = limit_states(self._method, {**keywords, "loads": loads})
        if key and states.serves_other_loads and len(self._last) < _MOST_KEPT:
            self._last[key] = states
        return verdict_on(states)
