"""A load schedule: a table with one load to a row, grouped by footing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from zelnet._design.loads import ListedLoad
from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.cases import column_for, from_text, whole
from zelnet._files.columns import Column
from zelnet._files.forces import Forces, forces_in
from zelnet._files.grid import is_blank, listed
from zelnet._files.headings import headed
from zelnet._files.near_misses import near_misses
from zelnet._files.schedule_axes import Axes
from zelnet._files.schedule_cases import (
    CATEGORY_OF,
    OF_A_CASE,
    Entry,
    entry_of,
)
from zelnet._files.schedule_columns import (
    COMPONENTS,
    GLOBAL,
    OF_AN_EXPORT,
    QUANTITIES,
    ScheduleHeadings,
    check_columns,
    is_per_run,
    load_columns,
)
from zelnet._files.schedule_flags import MissingFlags, Need, for_axes, for_kinds, missing_flags
from zelnet._files.schedule_layout import Flagged, Layout
from zelnet._files.schedule_loads import LoadReader, as_category
from zelnet._files.schedule_repeats import PlainRows, Row
from zelnet._files.schedule_rows import key_of, placed, spelt_alike, tidy
from zelnet._files.table import ReadOptions, Table, read_headed
from zelnet._schema import FieldSpec, shown
from zelnet._standards.model import CATEGORIES


@dataclass
class Footing:
    """One footing of a job or a schedule, or the first thing wrong with it."""

    name: str
    keywords: dict[str, Any] = field(default_factory=dict)
    loads: list[Any] = field(default_factory=list)
    error: InputError | None = None
    per_run: bool | None = None
    """Whether its loads are per metre run, if their units show it."""
    notes: tuple[str, ...] = ()
    """How its loads were read, which a checker must be told."""
    forces: Forces = field(default_factory=dict)
    """Those whose unit must suit the shape."""


class Schedule:
    """The footings of a file. `specs` are the inputs that may have a column as well.

    `only` names the footing of a file that has no column for that. `by_category` says that the standard
    needs each variable load's category. `missing` lists the flags that some of the footings lack.
    """

    def __init__(
        self,
        path: str,
        specs: Mapping[str, FieldSpec],
        layout: Layout,
        combinations: Collection[str],
        only: str | None = None,
        by_category: bool = False,
    ) -> None:
        self._layout, self._combinations, self._only = layout, combinations, only
        taken = {quantity.name for quantity in QUANTITIES}
        self._specs = {name: spec for name, spec in specs.items() if name not in taken}
        self._from_text = lru_cache(1024)(lambda name, text: from_text(self._specs[name], text))
        self._flagged = Flagged(layout)
        self._skipped: dict[str, None] = {}
        self._needs: dict[str, Need] = {}
        self._bare: list[Entry] = []
        self._spellings: dict[str, str] = {}
        self.footings: dict[str, Footing] = {}
        self.columns: set[str] = set()
        self.warnings: list[str] = []
        chosen = [f"{name}={heading}" for name, heading in layout.columns.items()]
        headings = ScheduleHeadings(
            [*QUANTITIES, *map(column_for, self._specs.values())], chosen, layout.ignore
        )
        tables = read_headed(
            path, headings, ReadOptions(layout.encoding, layout.decimal, layout.sheets), tidy
        )
        for table in tables:
            self._read(table)
        self.missing = self._missing(path, by_category)
        header = [heading for table in tables for heading in table.header]
        if absent := [shown(text) for text in layout.ignore if not headed(text, header)]:
            self.warnings.append(f"{path}: no column is headed as in --ignore {listed(absent)}")
        self._finish(path)

    def _read(self, table: Table) -> None:
        try:
            check_columns(table)
            self._axes = self._find_axes(table)
            per_run = is_per_run(table)
        except InputError as error:
            raise InputError(f"{table.name}: {error}", error.field) from None
        self.columns |= table.columns.keys() & self._specs.keys()
        names = [quantity.name for quantity in table.quantities if quantity.name not in OF_AN_EXPORT]
        self.warnings += [*table.warnings, *near_misses(table, names, "a load schedule", table.ignored)]
        self._is_placed = {"x", "y"} <= self.columns
        if (
            self._is_placed
            and self._axes
            and (self._axes.vertical != "fz" or self._layout.width_along == "y")
        ):
            self.warnings.append(
                f"{table.name}: x and y are read as positions in plan, with x along the widths, "
                "so they are not the frame's own x and y; check them"
            )
        has_categories = self._holds_categories(table)
        self._names_loads = self._combination_is_a_name(table)
        self._no_vertical: dict[int, None] = {}
        plain, rows = self._rows(table)
        self._ask_for_flags(table, (entry for own in rows.values() for entry in plain.entries(own)))
        if self._needs:
            self._note_missing_kinds(entry for own in rows.values() for entry in plain.entries(own))
            return
        reader = LoadReader(
            flagged=self._flagged,
            axes=self._axes,
            load_height=self._layout.load_height,
            is_export=bool(self._axes) or any(column.case for column in table.columns.values()),
            is_placed=self._is_placed,
            has_categories=has_categories,
            has_cases=not OF_A_CASE.isdisjoint(table.columns),
            skipped=self._skipped,
            no_vertical=self._no_vertical,
        )
        forces = {} if per_run else forces_in(table, load_columns(table).values())
        for key, own in rows.items():
            footing = self.footings[key]
            footing.forces |= forces
            try:
                footing.loads += plain.loads(reader, own)
            except InputError as error:
                footing.error = footing.error or InputError(f"{table.name}, {error}", error.field)
                self._note_missing_kinds(plain.entries(own))
            footing.per_run, footing.notes = per_run, tuple(dict.fromkeys((*footing.notes, *reader.doubts)))
        if lines := listed(list(self._no_vertical)):
            self.warnings.append(
                f"{table.name}: the vertical force is empty, and taken as 0, on lines {lines}"
            )

    def _find_axes(self, table: Table) -> Axes | None:
        """None if the loads are along the footing's sides, or if a flag is missing."""
        layout, columns = self._layout, load_columns(table)
        in_axes = [column.heading for name, column in columns.items() if name in GLOBAL]
        if not in_axes:
            if stated := [name for name in ("forces", "up", "width_along") if getattr(layout, name)]:
                raise InputError(f"{stated[0]} is for columns Fx to Mz, and there are none", stated[0])
            return None
        if not columns.keys().isdisjoint(COMPONENTS):
            raise InputError(
                f"column {shown(in_axes[0])} is in a frame's axes and others are along the footing's sides; "
                "say which side it is with --column NAME=HEADING, as in moment_width=My",
                "column",
            )
        if layout.forces is None or layout.up is None:
            return None
        axes = Axes(layout.forces, layout.up, layout.width_along)
        if axes.vertical not in columns:
            raise InputError(f"{layout.up} is up, but there is no column {axes.vertical.title()}", "up")
        return axes

    def _ask_for_flags(self, table: Table, entries: Iterable[Entry]) -> None:
        layout, needs = self._layout, []
        if table.columns.keys().isdisjoint(("footing", "unique_name")) and self._only is None:
            advice = "name it with --column footing=HEADING, or give --footing NAME if there is only one"
            why = f"no column says which footing a row is for; {advice}"
            needs.append(Need("footing", why, ["--column", "footing=HEADING"]))
        if not (table.columns.keys().isdisjoint(GLOBAL) or (layout.forces and layout.up)):
            needs += for_axes(layout.forces, layout.up, list(entries))
        if (
            (needs or self._needs)
            and layout.load_height is None
            and not table.columns.keys().isdisjoint(GLOBAL)
        ):
            needs.append(Need("load_height", "if the forces act above the base, give --load-height too", []))
        self._needs = {need.field: need for need in needs} | self._needs

    def _note_missing_kinds(self, entries: Iterable[Entry]) -> None:
        if "*" not in self._layout.kinds:
            unstated = (entry for entry in entries if not entry.is_mode and "kind" not in entry.values)
            flagged = (entry.but(entry.name, **self._flagged.of(entry.name)) for entry in unstated)
            self._bare += [entry for entry in flagged if "kind" not in entry.values]

    def _missing(self, path: str, by_category: bool) -> MissingFlags | None:
        """A load that only some footings have does not stop the others, so its error is not raised."""
        needs = list(self._needs.values())
        if self._bare:
            needs.append(for_kinds(self._bare, self._layout.kinds.values(), by_category))
        if not needs:
            return None
        needs.sort(key=lambda need: not need.flags)
        error = missing_flags(path, needs, self.columns)
        if self._needs or all(footing.error for footing in self.footings.values()):
            raise error
        return error

    def _combination_is_a_name(self, table: Table) -> bool:
        """A frame program heads its own names for the cases so, and means none of the standard's."""
        column = table.columns.get("combination")
        if column is None or "name" in table.columns:
            return False
        return {str(cell).strip() for cell in table.cells(column.index)}.isdisjoint(self._combinations)

    def _holds_categories(self, table: Table) -> bool:
        """A column of this name may hold something else. Its loads then act in full, which is safe."""
        if (column := table.columns.get("category")) is None:
            return False
        words = {as_category(cell) for cell in table.cells(column.index) if not is_blank(cell)}
        if unknown := sorted(words.difference(CATEGORIES)):
            self.warnings.append(
                f"{table.name}: column {shown(column.heading)} is not used, as {shown(unknown[0])} is not a "
                f"category of load; choose from {', '.join(CATEGORIES)}"
            )
        return not unknown

    def _rows(self, table: Table) -> tuple[PlainRows, dict[str, list[Row]]]:
        """The loads that the rows give to each footing. Their other inputs go to the footing itself."""
        found: dict[str, list[Row]] = {}
        columns, (values, odd) = load_columns(table), table.plain_columns()
        self._cases_abreast = len({column.case for column in columns.values()})
        self._has_one_case = all(key == x.quantity.name and not x.case for key, x in columns.items())
        names, cases = placed(table, self._only, self.warnings)
        plain = PlainRows(values, [line for line, _ in table.rows], cases, self.columns)
        is_simple, last = self._has_one_case and not (self._names_loads or self._is_placed), None
        inputs = [(name, values[name]) for name in values if name in self.columns]
        for place, name in enumerate(names):
            if name != last:
                if (key := key_of(name)) not in self.footings:
                    self.footings[key] = Footing(name)
                footing, own, last = self.footings[key], found.setdefault(key, []), name
            try:
                if is_simple and place not in odd:
                    if inputs:
                        self._add_inputs(footing, {name: column[place] for name, column in inputs})
                    own.append(place)
                    continue
                line, row = table.rows[place]
                given = table.values(row) if place in odd else plain.values(place)
                self._add_inputs(footing, given)
                own += self._row_entries(columns, line, cases[place], given)
            except InputError as error:
                where = f"{table.name}, line {table.rows[place][0]}"
                footing.error = footing.error or InputError(f"{where}: {error}", error.field)
        return plain, found

    def _add_inputs(self, footing: Footing, values: Mapping[str, Any]) -> None:
        for name in self.columns.intersection(values):
            value = values[name]
            value = (
                self._from_text(name, value) if isinstance(value, str) else whole(self._specs[name], value)
            )
            if (earlier := footing.keywords.setdefault(name, value)) != value:
                raise InputError(f"{name}={shown(value)}: an earlier row gave {shown(earlier)}", name)

    def _row_entries(
        self, columns: Mapping[str, Column], line: int, name: str, values: dict[str, Any]
    ) -> list[Entry]:
        """One load, or one for each of the cases that stand side by side."""
        if self._names_loads and "combination" in values:
            values["name"] = values.pop("combination")
        if columns.keys().isdisjoint(values):
            if "kind" in values or "name" in values:
                raise InputError("the load has no force or moment; write 0 if it is zero", "loads")
            return []
        name = values.get("name", name)
        if self._has_one_case:
            return [self._entry(line, name, values)]
        cases: dict[str, dict[str, float]] = defaultdict(dict)
        for key, column in columns.items():
            if key in values:
                cases[column.case][column.quantity.name] = values.pop(key)
        if len(cases) < self._cases_abreast:
            self._no_vertical[line] = None
        return [
            self._entry(line, " ".join(filter(None, (name, case))), values | forces)
            for case, forces in cases.items()
        ]

    def _entry(self, line: int, name: str, values: dict[str, Any]) -> Entry:
        if self._is_placed:
            # A building matches its footings' load cases by name.
            name = self._spellings.setdefault(units.fold(name), name)
        return entry_of(line, name, values)

    def _check_named(self, path: str) -> None:
        """A category that is given by name would be lost on loads that have no names."""
        kinds = self._layout.kinds
        idle = [
            name for flag, name in self._flagged.unmatched if flag == "kind" and kinds[name] in CATEGORY_OF
        ]
        names = (load.name for footing in self.footings.values() for load in footing.loads)
        is_whole = not (self._skipped or any(footing.error for footing in self.footings.values()))
        if idle and is_whole and all(name.startswith("line ") for name in names):
            raise InputError(
                f"{path}: --kind {idle[0]}={kinds[idle[0]]} needs a column of load names; give --column "
                "name=HEADING, or give each row a category beside its kind, permanent or variable",
                "kind",
            )

    def _finish(self, path: str) -> None:
        self._check_named(path)
        unmatched = defaultdict(list)
        for flag, pattern in sorted(self._flagged.unmatched):
            unmatched[flag].append(pattern)
        found = [f"no load is named as in --{flag} {listed(names)}" for flag, names in unmatched.items()]
        if alike := spelt_alike(footing.name for footing in self.footings.values()):
            found.append(
                f"these are read as separate footings, each with a part of the loads: {listed(alike)}"
            )
        if self._skipped:
            found.append(f"these loads are skipped: {listed(list(self._skipped))}")
        separate = [
            (footing.name, [load for load in footing.loads if load.sort.kind in ("permanent", "variable")])
            for footing in self.footings.values()
        ]
        if repeats := [name for name, loads in separate if _repeats_a_load(loads)]:
            found.append(f"a load's name comes twice, and both rows are applied, in {listed(repeats)}")
        if joined := [name for name, loads in separate if _is_one_group(loads)]:
            found.append(
                f"every load of {listed(joined)} is in one group, so its permanent loads share one factor; "
                "if the column is about something else, rename it"
            )
        if sum(load.components[0] for footing in self.footings.values() for load in footing.loads) < 0:
            found.append("the loads pull upward on the whole; check their signs, as vertical is downward")
        self.warnings += [f"{path}: {text}" for text in found]


def _is_one_group(separate: list[ListedLoad]) -> bool:
    """Whether a column that may be about the footings has joined all of one's loads."""
    groups = [load.sort.group for load in separate]
    return len(groups) > 1 and len(set(groups)) == 1 and groups[0] is not None


def _repeats_a_load(separate: list[ListedLoad]) -> bool:
    names = [(load.name, load.sort.combination) for load in separate if load.sort.exclusive is None]
    return len(set(names)) < len(names)
