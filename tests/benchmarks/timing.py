"""Timing calls side by side, and the rows that report them."""

import math
import timeit
from collections.abc import Callable
from dataclasses import dataclass

ROUNDS = 7
ROUND_SECONDS = 0.03
HEADER = """\
| What | zelnet | Compared with | Which takes | Ratio | Target | Met |
|---|--:|---|--:|--:|---|---|"""


def best_times(*calls: Callable[[], object], rounds: int = ROUNDS) -> list[float]:
    """The least seconds that each call takes. They take turns, so that a busy spell slows them alike."""
    timers = [timeit.Timer(call) for call in calls]
    repeats = [_repeats(timer) for timer in timers]
    best = [math.inf] * len(calls)
    for _ in range(rounds):
        times = [timer.timeit(count) / count for timer, count in zip(timers, repeats, strict=True)]
        best = list(map(min, best, times))
    return best


def _repeats(timer: timeit.Timer) -> int:
    if timer.timeit(1) > 10 * ROUND_SECONDS:
        return 1
    count = 1
    while (taken := timer.timeit(count)) < ROUND_SECONDS / 10:
        count *= 10
    return max(1, round(count * ROUND_SECONDS / taken))


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def megabytes(size: float) -> str:
    return f"{size / 1e6:.0f} MB"


@dataclass(frozen=True)
class Row:
    """A figure, what it is compared with, and the limit on their ratio."""

    subject: str
    value: float
    reference: str
    reference_value: float
    limit: float | None = None
    shown: Callable[[float], str] = duration
    is_speed_up: bool = False
    """The ratio is then the reference over the figure, and the limit is its least value."""

    def __str__(self) -> str:
        ratio = self.reference_value / self.value if self.is_speed_up else self.value / self.reference_value
        target = met = ""
        if self.limit is not None:
            target = f"{'at least' if self.is_speed_up else 'at most'} {self.limit:g}"
            met = "yes" if (ratio >= self.limit if self.is_speed_up else ratio <= self.limit) else "**no**"
        cells = (self.subject, self.shown(self.value), self.reference, self.shown(self.reference_value))
        return f"| {' | '.join(cells)} | {ratio:.3g} | {target} | {met} |"
