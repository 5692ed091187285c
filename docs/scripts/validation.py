"""Rewrite the tables of docs/validation.md and docs/methods/zel.md: python docs/scripts/validation.py"""

import runpy
from pathlib import Path
from typing import Any

DOCS = Path(__file__).parents[1]
PAGES = runpy.run_path(str(DOCS / "scripts" / "pages.py"))
PUBLISHED = runpy.run_path(str(DOCS.parent / "tests" / "nets" / "published.py"))
TEXAS = runpy.run_path(str(DOCS / "examples" / "texas_footings.py"))
PAPERS_LOADS = (1500, 2900, 7900, 12300)


def beside(value: Any) -> list[str]:
    computed = [value.computed(engine="net", rtol=1e-5), value.computed()]
    return [value.expected, *(f"{number:#.5g}".rstrip(".") for number in computed)]


def texas() -> str:
    fits = [("phi_ref", "phi_drop"), ("phi_ref", "phi_drop", "a2")]
    (found, loads), (_, others) = (TEXAS["predict"](fit) for fit in fits)
    rows = []
    for test, *columns in zip(TEXAS["SMALL"] + TEXAS["LARGE"], PAPERS_LOADS, loads, others, strict=True):
        measured, role = test["load"][0], "Calibrate" if test in TEXAS["SMALL"] else "Predict"
        errors = [f"{load / measured - 1:+.0%}" for load in columns]
        rows.append([f"{test['width']}", f"{test['settlement'][0]:.2f}", role, f"{measured / 1000}", *errors])
    header = [
        "Width, m",
        "Settlement, m",
        "Role",
        "Measured, MN",
        "The paper",
        "zelnet",
        "With `a2` fitted too",
    ]
    soil = f"The calibration gives a `phi_ref` of {found.soil.phi_ref:.0f}°."
    return f"{PAGES['table'](header, rows)}\n{soil}\n"


def pages() -> dict[Path, str]:
    """Each page as it should be."""
    engines = ["Net, `rtol` 1e-5", "Default"]
    strips = [[value.label, value.paper, *beside(value)] for value in PUBLISHED["STRIPS"]]
    circles = [[value.label, *beside(value)] for value in PUBLISHED["CIRCLES"]]
    parts = [
        ("validation.md", "strips", PAGES["table"](["Case", "Chart", "Independent", *engines], strips)),
        ("validation.md", "circles", PAGES["table"](["Case", "Published", *engines], circles)),
        ("methods/zel.md", "texas", texas()),
    ]
    found: dict[Path, str] = {}
    for file, name, text in parts:
        page = found.get(DOCS / file) or (DOCS / file).read_text("utf-8")
        found[DOCS / file] = PAGES["with_part"](page, name, text)
    return found


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page, "utf-8")
