"""The load cases of a frame analysis: their kinds, and those whose rows are not simply added."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import product
from typing import Any, NamedTuple

from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.grid import Note, listed
from zelnet._files.headings import squash
from zelnet._files.schedule_rows import SUM
from zelnet._schema import shown
from zelnet._standards.model import CATEGORIES

SKIP = "skip"
KINDS = {
    word: kind
    for kind, words in {
        "permanent": "permanent dead g gk",
        "variable": "variable live imposed wind snow q qk",
        "design": "design factored uls",
        "service": "service sls",
        SKIP: SKIP,
    }.items()
    for word in words.split()
}
LIVE = "live"
CATEGORY_OF = {category: category for category in CATEGORIES} | {LIVE: "storage"}
"""The words of --kind that give a category too. No standard reduces a floor load less than storage."""
_BOUND = re.compile(r"(?:(.*?)[ _(/-]+)?(max|min)(?:imum)?[.)]?", re.IGNORECASE)
# `Fz max` names the one combination in which Fz is greatest, so its forces do act together.
_COMPONENT = re.compile(r"(?:.*[ _-])?[fmnvhpr][xyz123]?", re.IGNORECASE)
_ENVELOPE = re.compile(r"(max|min)(?:imum)?\W+(.*\benv.*)|(.*env.*?)(max|min)", re.IGNORECASE)
_SPECTRUM = re.compile(r"(?:rsa?|spec|eqrs)[xyz]\d?(?:ecc\w*)?|.*(?:spectr|cqc|srss).*")
_EARTHQUAKE = re.compile(r"e[xyz]?\d*|(?:eq|rs|spec).*|.*(?:quake|seism|sism).*")
_MODAL = re.compile(r"(?:lin|linear)?(?:mod(?:al)?(?:eigen|ritz)|modal|buckling)")
OF_A_CASE = frozenset(("case_type", "step_type", "step_number", "step_label"))
_NO_STEP = ("", "na", "none", "single", "singlevalue", "0")


def is_named(name: str, pattern: str) -> bool:
    name, pattern = units.fold(name), units.fold(pattern)
    return name == pattern or fnmatchcase(name, pattern)


class Entry(NamedTuple):
    """One load as a row gives it, with its forces still in the table's axes."""

    line: int
    values: Mapping[str, Any]
    name: str
    kind: str = ""

    def word(self, column: str) -> str:
        return squash(self.values[column]) if column in self.values else ""

    @property
    def is_combination(self) -> bool:
        """Whether the table says so. Robot marks one with (C)."""
        return self.word("case_type").startswith("comb") or self.name.endswith("(C)")

    @property
    def is_one_case(self) -> bool:
        """Whether the table says that it is a linear case. A nonlinear one is often a whole combination."""
        return self.word("case_type").startswith(("lin", "static", "resp"))

    @property
    def is_mode(self) -> bool:
        """Whether it is the shape of a vibration or of buckling, which has no size."""
        return not OF_A_CASE.isdisjoint(self.values) and (
            self.word("step_type") == "mode" or bool(_MODAL.fullmatch(self.word("case_type")))
        )

    def but(self, name: str, **values: Any) -> "Entry":
        return self._replace(name=name, values={**self.values, **values})


def entry_of(line: int, name: str, values: dict[str, Any]) -> Entry:
    """One with no name is known by its line."""
    if name:
        values["name"] = name
    return tuple.__new__(Entry, (line, values, name or f"line {line}", ""))


def doubts_about_kinds(entries: Sequence[Entry], has_cases: bool) -> Iterator[str]:
    """Warnings where the table itself says that a footing's loads are of other kinds."""
    whole = [entry for entry in entries if entry.kind in ("design", "service")] if has_cases else []
    parts = [entry for entry in entries if entry.kind in ("permanent", "variable")]
    if cases := dict.fromkeys(entry.name for entry in whole if entry.is_one_case):
        yield (
            f"the input file gives {listed(list(cases))} as load cases, but each is checked alone and "
            "with no factor, as a whole combination; give --kind NAME=permanent or NAME=variable"
        )
    sums = dict.fromkeys(e.name for e in parts if e.is_combination or SUM.fullmatch(units.fold(e.name)))
    if sums and len(parts) > 1:
        yield (
            f"the input file gives {listed(list(sums))} as sums of other loads, but they are added to "
            "the rest; give --kind NAME=design or --kind NAME=skip"
        )


class Alternatives:
    """Turns envelopes, response spectra and steps into loads that never act together.

    `components` are the columns that are checked. `is_export` says that a name such as `ENV Max` comes from
    a program. How the rows were read is added to `notes`.
    """

    def __init__(self, components: Sequence[str], is_export: bool, notes: dict[str, None]) -> None:
        self._components, self._is_export, self._notes = components, is_export, notes
        self.has_corners = False
        """Whether an envelope or a spectrum was read that counts for settlement."""

    def of(self, entries: Sequence[Entry], has_cases: bool) -> Iterable[Entry]:
        """The loads of one footing, in the order of their rows. Unless the table `has_cases`, only their
        names can show an envelope or a spectrum."""
        names = " ".join([entry.name for entry in entries]).lower()
        has_signs = has_cases and any(not OF_A_CASE.isdisjoint(entry.values) for entry in entries)
        if has_signs or "max" in names or "min" in names or not names.isascii():
            return self._gathered(entries)
        spectra = (self._is_spectrum(entry, entry.name.lower(), set()) for entry in entries)
        return self._gathered(entries) if self._is_export and any(spectra) else entries

    def _gathered(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        cases: dict[tuple[object, int], list[Entry]] = defaultdict(list)
        seen: Counter[object] = Counter()
        for place, entry in enumerate(entries):
            name, bound = self._bound(entry)
            step = self._step(entry)
            is_part = bound or step or self._is_spectrum(entry, name, {bound})
            case = (units.fold(name), entry.kind, bool(bound)) if is_part else place
            # A row that comes again is from a second joint on the footing, and is no alternative.
            seen[key := (case, bound, step, entry.values.get("combination"))] += 1
            cases[case, seen[key]].append(entry)
        for (_, count), rows in cases.items():
            if count > 1 and rows[0].kind == "variable":
                name = self._bound(rows[0])[0]
                self._notes[f"the rows of {name} come more than once, and each set is applied"] = None
                rows = [
                    row.but(row.name, exclusive=f"{row.values.get('exclusive', name)} ({count})")
                    for row in rows
                ]
            yield from self._case(rows)

    def _step(self, entry: Entry) -> str:
        """Empty unless the row is one state of its case. In a takedown, steps are parts that add up."""
        named = str(entry.values.get("step_number") or entry.values.get("step_label") or "")
        if (step_type := entry.word("step_type")) not in _NO_STEP:
            return named or ("" if step_type.startswith(("max", "min")) else f"#{entry.line}")
        return named if self._is_export and entry.kind != "permanent" else ""

    def _bound(self, entry: Entry) -> tuple[str, str]:
        """The name of a row's case, and whether the row is its max or its min."""
        if (step := entry.word("step_type")[:3]) in ("max", "min"):
            return entry.values.get("name", "envelope"), step
        named = _BOUND.fullmatch(entry.name)
        if not named and (joined := _ENVELOPE.fullmatch(entry.name)):
            named = _BOUND.fullmatch(f"{joined[2] or joined[3]} {joined[1] or joined[4]}")
        if (
            named
            and (self._is_export or "env" in entry.name.lower())
            and not _COMPONENT.fullmatch(named[1] or "")
        ):
            return named[1] or "envelope", named[2].lower()
        return entry.name, ""

    def _case(self, rows: list[Entry]) -> list[Entry]:
        first, (name, _) = rows[0], self._bound(rows[0])
        bounds = {self._bound(row)[1] for row in rows}
        if bounds == {"max", "min"}:
            return self._envelope(name, rows)
        if self._is_spectrum(first, name, bounds):
            return self._exclusive(name, [corner for row in rows for corner in self._spectrum(row)])
        if bounds != {""}:
            problem = f"{shown(name)} has only the {bounds.pop().title()} row of an envelope"
            is_mixed = sum(bool(first.values.get(key)) for key in self._components) > 1
            if first.word("step_type") and is_mixed and first.kind != "permanent":
                raise InputError(f"line {first.line}: {problem}; export both Max and Min", "loads")
            self._notes[f"{problem}, whose forces may not be the worst together"] = None
            return rows
        if len(rows) > 1:
            said = f"the steps of {name} are alternatives, and are never added"
            advice = f"{said}; if they act together, --ignore the column of steps"
            self._notes[Note(said) if first.word("step_type") or first.kind != "variable" else advice] = None
            # An unnumbered step is named by its place, which is the same on every footing.
            steps = (re.sub(r"^#\d+$", str(place), self._step(row)) for place, row in enumerate(rows, 1))
            named = [row.but(f"{name}, step {step}") for row, step in zip(rows, steps, strict=True)]
            return self._exclusive(name, named)
        return rows

    def _is_spectrum(self, row: Entry, name: str, bounds: set[str]) -> bool:
        """A table with no case types shows a spectrum only by its name, or by a Max with no Min."""
        if case_type := row.word("case_type"):
            return "spec" in case_type
        # `Snow max` is only the name of a load.
        is_lone = bounds == {"max"} and bool(row.word("step_type") or _EARTHQUAKE.fullmatch(squash(name)))
        is_signless = is_lone or (self._is_export and bool(_SPECTRUM.fullmatch(squash(name))))
        return is_signless and row.kind == "variable" and row.word("reversible") not in ("no", "false")

    def _envelope(self, name: str, rows: list[Entry]) -> list[Entry]:
        """Each force has its extremes in a different combination, so any corner of their box may occur."""
        sizes = [[row.values.get(key, 0.0) for row in rows] for key in self._components]
        corners = self._corners(rows[0].but(name), [(max(each), min(each)) for each in sizes])
        if len(corners) > 1:
            how = "so every mixture of its Max and Min forces is checked, which errs on the safe side"
            self._notes[Note(f"{name} is an envelope, {how}")] = None
        return self._exclusive(name, corners)

    def _spectrum(self, row: Entry) -> list[Entry]:
        """A spectrum gives each force's size and loses its sign."""
        if row.kind == "permanent":
            raise InputError(
                f"line {row.line}: {shown(row.name)} is a response spectrum, so it is not permanent", "kind"
            )
        self._notes[Note(f"{row.name} is read as a response spectrum: each force acts with either sign")] = (
            None
        )
        ranges = [[size := row.values.get(key, 0.0), -size] for key in self._components]
        if row.kind != "variable":
            return self._corners(row, ranges)
        # Reversing a load gives the opposite corner, so half of them are enough.
        next((pair for pair in ranges if pair[0]), ranges[0]).pop()
        return self._corners(row.but(row.name, reversible="yes"), ranges)

    def _corners(self, row: Entry, ranges: Iterable[Sequence[float]]) -> list[Entry]:
        corners = list(product(*map(dict.fromkeys, ranges)))
        self.has_corners |= row.kind != "design"
        return [
            row.but(
                row.name + f", corner {number}" * (len(corners) > 1),
                **dict(zip(self._components, corner, strict=True)),
            )
            for number, corner in enumerate(corners, 1)
        ]

    def _exclusive(self, name: str, rows: list[Entry]) -> list[Entry]:
        if len(rows) > 1 and rows[0].kind == "permanent":
            raise InputError(
                f"line {rows[0].line}: {shown(name)} has several steps or is an envelope, and a permanent "
                "load has one value; keep one row of it",
                "kind",
            )
        if len(rows) == 1 or rows[0].kind != "variable":
            return rows
        return [row.but(row.name, exclusive=row.values.get("exclusive", name)) for row in rows]
