"""The summary of a schedule, from a few words about each footing."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from zelnet import _display
from zelnet._design.differential import Building
from zelnet._design.load_cases import record
from zelnet._design.states import percent
from zelnet._design.verdict import Check
from zelnet._errors import ZelnetError
from zelnet._files.grid import listed
from zelnet._files.wording import translated
from zelnet._ground import Plan
from zelnet._reports import blocks, sheet, sizing
from zelnet._reports.blocks import Block
from zelnet._reports.building import differential_summary, findings
from zelnet._reports.document import Cover
from zelnet._reports.full_sheet import standard_of, word
from zelnet._scene import number
from zelnet._working import figure

_MOST_SIZES, _MOST_NAMES = 12, 30
_COLUMNS = (
    *(("Depth", "m"), ("V", "kN"), ("H", "kN"), ("M", "kN·m"), ("R", "kN")),
    *(("Mean pressure", "kPa"), ("Peak, design", "kPa"), ("Peak, service", "kPa"), ("V, service", "kN")),
)
_LEGEND = (
    "V, H and M are the design loads on the base in the case that governs bearing, with any weight of the "
    "footing. R is the design bearing resistance in that case, and the mean pressure is V over the whole "
    "base. A peak is the greatest contact pressure in any case, and the last column has the load that "
    "gives the service peak."
)


@dataclass(frozen=True)
class Entry:
    """All that a summary needs of one footing, so that its `Check` need not be kept."""

    name: str
    error: str | None = None
    passes: bool = False
    size: str = "–"
    utilisations: Mapping[str, float] = field(default_factory=dict)
    governed_by: str = "–"
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    basis: tuple[str, ...] = ()
    """A sentence on the standard, and one on the method."""
    figures: tuple[str, ...] = ()
    """The depth, the loads and the pressures."""


def anchor(place: int) -> str:
    return f"footing-{place + 1}"


def entry_of(name: str, found: Check | ZelnetError, units: str, for_sheet: bool = True) -> Entry:
    """The terminal's summary needs less than a sheet's, and the contact pressures take time."""
    with _display.printing_in(units):
        if not isinstance(found, Check):
            return Entry(str(name), translated(str(found)))
        states, worst = found.checks, found.governing
        fields = {
            "name": str(name),
            "passes": worst.passes,
            "size": sizing.size(found.inputs, found.sizing),
            "utilisations": {name: state.utilisation for name, state in states.items()},
            "governed_by": f"{worst.name}, {worst.combination}",
            "warnings": found.warnings,
            "notes": found.notes,
            "not_checked": found.not_checked,
        }
        if for_sheet:
            basis = standard_of(found), sheet.about_text(found.method, described=False)
            fields |= {"basis": basis, "figures": _figures(found)}
        return record(Entry, fields)


def _figures(check: Check) -> tuple[str, ...]:
    bearing, plan = check.checks["bearing"], Plan.of(check.inputs)
    vertical, *rest = bearing.case.actions
    loads = [vertical, math.hypot(*rest[:2]), math.hypot(*rest[2:]), bearing.resistance]
    peaks = [getattr(check.pressures.get(name), "max_pressure", math.nan) for name in ("ultimate", "service")]
    service = case.actions.vertical if (case := check.pressures.get("service")) else math.nan
    values = [number(check.inputs, "depth"), *loads, vertical / plan.area, *peaks, service]
    units = [unit + "/m" * (plan.shape == "strip" and "kN" in unit) for _, unit in _COLUMNS]
    amounts = map(_display.amount, values, units)
    return tuple(figure(float(f"{x:.4g}")) if math.isfinite(x) else "–" for x in amounts)


def by_text(remarks: Iterable[tuple[str, Iterable[str]]], count: int, most: int = 8) -> list[str]:
    """Each text once, with the names of its footings unless all `count` of them have it."""
    names: dict[str, list[str]] = {}
    for name, texts in remarks:
        for text in texts:
            names.setdefault(text, []).append(name)
    return [text + f" ({_named(own, most)})" * (len(own) < count) for text, own in names.items()]


def _named(names: Sequence[str], most: int) -> str:
    """A frame program numbers its joints, and a bare number would read as part of the sentence."""
    return f"footing{'s' * (len(names) > 1)} " * names[0].isdigit() + listed(names, most)


def summary(entries: Sequence[Entry], cover: Cover, building: Building | None) -> Iterator[Block]:
    yield _verdict(entries, building)
    yield from map(blocks.paragraph, dict.fromkeys(text for entry in entries for text in entry.basis))
    yield blocks.heading("Sizes, loads and pressures")
    checked = [entry for entry in entries if entry.error is None]
    sizes = Counter(entry.size for entry in checked)
    if len(sizes) <= _MOST_SIZES and len(sizes) < sizes.total():
        yield blocks.values(f"{count:,} of {size}" for size, count in sizes.most_common())
    rows = ([x.name, x.size, *(x.figures or "–" * len(_COLUMNS))] for x in entries)
    header = ["Footing", "Size", *(_display.titled(*column) for column in _COLUMNS)]
    links = (anchor(place) * (entry.error is None) for place, entry in enumerate(entries))
    yield blocks.table("lu" + "r" * len(_COLUMNS), rows, header, _marks(entries), links)
    has_strips = any(size.startswith("strip") for size in sizes)
    yield blocks.paragraph(
        _LEGEND + _display.restated(" The loads on a strip are per metre run.") * has_strips
    )
    yield from (blocks.heading("Utilisations"), _utilisations(entries))
    if omitted := by_text(((x.name, x.not_checked) for x in checked), len(checked)):
        yield blocks.paragraph(f"Not checked: {', '.join(omitted)}.")
    if errors := [(entry.name, entry.error) for entry in entries if entry.error is not None]:
        yield from (blocks.heading("Not checked"), blocks.table("ul", errors))
    yield from differential_summary(building) if building else ()
    warnings = by_text(((entry.name, entry.warnings) for entry in entries), len(entries), _MOST_NAMES)
    yield from blocks.warnings([*cover.warnings, *warnings])
    notes = by_text(((entry.name, entry.notes) for entry in checked), len(checked))
    yield from blocks.notes([*cover.readings, *notes])


def _marks(entries: Sequence[Entry]) -> Iterator[str]:
    return ("" if entry.passes else "fails" for entry in entries)


def _verdict(entries: Sequence[Entry], building: Building | None) -> Block:
    passed, errors = sum(x.passes for x in entries), sum(x.error is not None for x in entries)
    text = (
        f"{passed} of {len(entries)} footings pass" + f"; {errors} could not be checked" * bool(errors) + "."
    )
    if building is not None and not all(met for _, met in findings(building)):
        text += " The differential settlement is over its limit."
    is_sound = building.passes if building else passed == len(entries)
    return blocks.verdict(word(is_sound).upper(), text, is_sound)


def _utilisations(entries: Sequence[Entry]) -> Block:
    states = list(dict.fromkeys(name for entry in entries for name in entry.utilisations))
    rows = (
        [
            entry.name,
            *(percent(entry.utilisations[name]) if name in entry.utilisations else "–" for name in states),
            entry.governed_by,
            "not checked"
            if entry.error is not None
            else word(entry.passes) + ", with warnings" * bool(entry.warnings),
        ]
        for entry in entries
    )
    header = ["Footing", *map(str.capitalize, states), "Governed by", "Verdict"]
    return blocks.table("l" + "r" * len(states) + "ll", rows, header, _marks(entries))
