"""Rewrite the table of load tests in docs/methods/non-associative.md: python docs/scripts/sand_tests.py"""

import math
import runpy
import statistics
from collections.abc import Sequence
from pathlib import Path

import zelnet
from zelnet.datasets import FootingTest, footing_tests_on_sand

PAGE = Path(__file__).parents[1] / "methods" / "non-associative.md"
PAGES = runpy.run_path(str(Path(__file__).with_name("pages.py")))
CHARTS = ("published", "davis", "pointwise")
HEADER = (
    "| Tests | `chart` | Over 20% low | Within 20% | Over 20% high | Geometric mean | Scatter |",
    "|---|---|---|---|---|---|---|",
    "| All 87 | The paper's claim | 28% | 60% | 13% | | |",
)


def ratio(test: FootingTest, chart: str) -> float:
    """Predicted over measured capacity."""
    q_ult = zelnet.solve("non-associative", chart=chart, **test.inputs).q_ult
    return 2 * q_ult / (test.unit_weight * test.width) / test.measured_2q_over_gamma_b


def counts(ratios: Sequence[float]) -> tuple[int, int, int]:
    """How many are more than 20% low, within 20%, and more than 20% high."""
    low, high = sum(value < 0.8 for value in ratios), sum(value > 1.2 for value in ratios)
    return low, len(ratios) - low - high, high


def row(label: str, chart: str, ratios: Sequence[float]) -> str:
    shares = " | ".join(f"{count / len(ratios):.0%} ({count})" for count in counts(ratios))
    mean, scatter = statistics.geometric_mean(ratios), math.exp(statistics.stdev(map(math.log, ratios)))
    return f"| {label} {len(ratios)} | `{chart}` | {shares} | {mean:.2f} | ×/÷ {scatter:.2f} |"


def table() -> str:
    tests = footing_tests_on_sand()
    ratios = {chart: {test: ratio(test, chart) for test in tests} for chart in CHARTS}
    groups = {
        "All": tests,
        "Unflagged": [test for test in tests if not test.note],
        "At least 1 m wide,": [test for test in tests if test.width >= 1],
    }
    rows = [
        row(label, chart, [ratios[chart][test] for test in group])
        for label, group in groups.items()
        for chart in CHARTS
    ]
    return "\n".join([*HEADER, *rows, ""])


def updated(page: str) -> str:
    """The page with a fresh table between its markers."""
    return str(PAGES["with_part"](page, "sand tests", table()))


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
