"""The warnings that hold for a function's fixed inputs, whatever its arguments are."""

import random
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any

from zelnet._batch.paths import with_point
from zelnet._ground import Ground
from zelnet._ground.rules import doubts, unit_doubts
from zelnet._method import Method, has_kernel
from zelnet._solve import run, validate

Span = tuple[float, float]
# Each argument is tried at its limits and at these values, of which a field is likely to accept some.
_LIKELY = (1e-4, 0.1, 1.0, 3.0, 30.0, 1000.0)
_MIXTURES = 64
_PLUGIN_POINTS = 8


def fixed_warnings(
    method: Method, constants: dict[str, Any], spans: Mapping[str, Span], are_likely: bool = False
) -> tuple[str, ...]:
    """The warnings that remain as the arguments move across their spans, alone and together.

    If the spans `are_likely` values, a plugin is solved too, at a few points.
    """
    solves = are_likely and not (method.costly or has_kernel(method))
    warnings = partial(_warnings, method, constants, solves)
    tried = {name: _trial_values(*span) for name, span in spans.items()}
    found: tuple[str, ...] = ()
    solved: list[dict[str, float]] = []
    for point in islice(_points(tried), _PLUGIN_POINTS if solves else None):
        if (texts := warnings(point)) is not None:
            found = tuple(text for text in found if text in texts) if solved else texts
            if not found:
                return ()
            solved.append(point)
    if not solved:
        return ()
    # An argument that was accepted at only one value is moved alone, as a warning may be about it.
    for name in [name for name in tried if len({point[name] for point in solved}) == 1]:
        others = (solved[0] | {name: value} for value in tried[name] if value != solved[0][name])
        seen = [texts for each in others if (texts := warnings(each)) is not None]
        found = tuple(text for text in found if seen and all(text in texts for texts in seen))
    return found


def _trial_values(least: float, greatest: float) -> list[float]:
    ends = (end for end in (greatest, (least + greatest) / 2, least) if abs(end) < 1e100)
    return list(dict.fromkeys([*(value for value in _LIKELY if least <= value <= greatest), *ends]))


def _points(tried: dict[str, list[float]]) -> Iterator[dict[str, float]]:
    """Points that may be valid: all arguments alike, then with one apart from the rest, and then mixed."""
    alike = [
        {name: values[min(place, len(values) - 1)] for name, values in tried.items()}
        for place in range(max(map(len, tried.values())))
    ]
    yield from alike
    yield from (point | {name: value} for point in alike for name in tried for value in tried[name])
    choose = random.Random(0).choice
    yield from ({name: choose(values) for name, values in tried.items()} for _ in range(_MIXTURES))


def _warnings(
    method: Method, constants: dict[str, Any], solves: bool, point: dict[str, float]
) -> tuple[str, ...] | None:
    """None where the point is refused. Unless it `solves`, only a method that takes no time is solved."""
    try:
        case = validate(method, with_point(constants, point))
    except Exception:  # A plugin's validator may trip over a trial value in any way.
        return None
    try:
        if solves or _is_instant(method, case):
            return run(method, case).warnings
        return tuple(dict.fromkeys(unit_doubts(case, Ground.of(case)) if method._SETTLES else doubts(case)))
    except Exception:  # So may its solve.
        return None


def _is_instant(method: Method, case: Any) -> bool:
    kernel = method.kernel(case) if has_kernel(method) and not method.costly else None
    return kernel is not None and not kernel.marches()
