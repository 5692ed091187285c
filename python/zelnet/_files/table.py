"""A table of named quantities, from delimited text or a workbook. All tabular input comes through here."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.columns import Cells, Column, settled, unit_doubts
from zelnet._files.disk import read_bytes
from zelnet._files.grid import MAX_TITLE_ROWS, Grid, Row, about, check_size, is_blank, listed
from zelnet._files.group_headings import join_header
from zelnet._files.headings import Headings, Match, Quantity
from zelnet._files.numerals import MARKS, Numerals, showing_a_point
from zelnet._files.text import read_text
from zelnet._files.titles import Titles, remarks
from zelnet._files.workbook import read_workbook
from zelnet._schema import shown

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_LIKE_A_UNIT = re.compile(r"(?!(?:nan|n/?a|inf|none|null|tb[acd])$)[^\W\d]\S{0,11}", re.IGNORECASE)
_SUMMARIES = {"total", "totals", "subtotal", "grand total", "sum", "average", "mean"}


@dataclass(frozen=True)
class ReadOptions:
    """What a user may state about a file that does not show it."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | Sequence[str] | None = None
    column: Sequence[str] = ()
    """Each is NAME=HEADING."""

    @property
    def sheets(self) -> list[str]:
        return [self.sheet] if isinstance(self.sheet, str) else list(self.sheet or ())


class Table:
    """The rows of a file, with the columns that were recognised in it. Its warnings start with its name."""

    def __init__(self, name: str, grid: Grid, headings: Headings, decimal: str | None) -> None:
        self.name, self.quantities = name, headings.quantities
        self.rows, self._encoding, self._separator = grid.rows, grid.encoding, grid.separator
        self.header = ["" if cell is None else str(cell).strip() for cell in grid.header]
        above = [row for row in grid.titles if not all(map(is_blank, row))]
        matches = headings.assign(self.header)
        self.ignored = headings.ignored(self.header) - matches.keys()
        self._numeric = [index for index, found in matches.items() if found.quantity.numeric]
        unit_row = self._take_unit_row(above)
        titles = Titles(above, headings)
        self.titles = [" ".join(str(cell) for cell in row if not is_blank(cell)) for row in above]
        self.columns = self._columns(matches, unit_row, titles)
        self._split_into_columns()
        notes = self._sift_rows(headings, unit_row)
        self._add_units_to_header(matches, unit_row)
        self._settle_width()
        self.numerals = Numerals(MARKS[decimal], stated=True) if decimal else self._infer_numerals()
        numbers = {
            column: self.cells(column.index) for column in self.columns.values() if column.quantity.numeric
        }
        found = chain(
            grid.warnings,
            titles.warnings(),
            remarks([*grid.remarks, *notes]),
            unit_doubts(numbers, self.numerals),
            self._hidden(grid),
        )
        self.warnings = [about(name, text) for text in found]

    def _split_into_columns(self) -> None:
        """Those that every row reaches. Any other is gathered when it is asked for."""
        rows = [row for _, row in self.rows]
        self._lengths = set(map(len, rows))
        self._cells = dict(enumerate(map(Cells, zip(*rows, strict=False))))
        for cells in self._cells.values() if self._separator else ():
            cells.are_text = True

    def _take_unit_row(self, above: list[Row]) -> Row:
        if self.rows and self._holds_units(self.rows[0][1]):
            return self.rows.pop(0)[1]
        return above.pop() if above and self._holds_units(above[-1], only=True) else []

    def _columns(self, matches: dict[int, Match], unit_row: Row, titles: Titles) -> dict[str, Column]:
        stated = {}
        for index, (quantity, beside, _) in matches.items():
            given = [text for text in (beside, self._text(unit_row, index)) if text]
            stated[index] = given or [titles.unit_for(quantity, self.header[index])]
        system = units.system_of(text for index in self._numeric for text in stated[index])
        columns: dict[str, Column] = {}
        for index, (quantity, _, case) in matches.items():
            twins = [column for column in columns.values() if column.quantity is quantity]
            rivals = [column for column in twins if column.case == case]
            if rivals and not quantity.several:
                both = f"{rivals[0].heading!r} and {self.header[index]!r}"
                advice = f"keep one, or choose with --column {quantity.name}=HEADING"
                raise InputError(f"the columns {both} both give {quantity.name}; {advice}", quantity.name)
            key = f"{quantity.name}#{len(twins) + 1}" if twins else quantity.name
            columns[key] = replace(
                settled(quantity, index, self.header[index], stated[index], system), case=case
            )
        return columns

    def _add_units_to_header(self, matches: dict[int, Match], unit_row: Row) -> None:
        """So that a copy of the table, which has neither titles nor a row of units, still shows them."""
        from_titles = {column.index: column.given_unit for column in self.columns.values()}
        for index in range(len(self.header)):
            text = self._text(unit_row, index) or from_titles.get(index, "")
            if units.bare(text) not in units.NO_UNIT and not (index in matches and matches[index].unit):
                self.header[index] += f" ({text.strip('()[]')})"

    def _text(self, row: Row, index: int) -> str:
        """A cell of a row of units. One merged with the heading above repeats it, and counts as empty."""
        text = "" if index >= len(row) or row[index] is None else str(row[index]).strip()
        return "" if text == self.header[index] else text

    def _holds_units(self, row: Row, only: bool = False) -> bool:
        if {units.bare(str(cell or "")) for cell in row} - {""} in ({"-"}, {"–"}):
            return True
        cells = [text for index in self._numeric if (text := self._text(row, index))]
        cells = [text for text in cells if units.bare(text) not in units.NO_UNIT or text[0] in "(["]
        known = [text[0] in "([" or units.parse(text) is not None for text in cells]
        if any(text.lstrip("+-.,")[:1].isdigit() for text in cells):
            return False
        if only:
            return bool(known) and all(known)
        # Short words where numbers belong are units even if unknown, and must then be refused.
        words = [text for text in cells if _LIKE_A_UNIT.fullmatch(text)]
        return any(known) or (len(self._numeric) > 1 and 0 < len(set(words)) == len(cells))

    def _sift_rows(self, headings: Headings, unit_row: Row) -> list[str]:
        """Drop the headers that joined exports repeat, and return the text of rows that hold no number."""
        if any(len(own) == len(self.rows) and own.are_figures for own in map(self.cells, self._numeric)):
            return []
        kept, notes, first = [], [], headings.score(self.header)
        for line, row in self.rows:
            if self._numeric and not self._has_number(row):
                if row == unit_row or [str(cell or "").strip() for cell in row] == self.header:
                    continue
                # The rows below another header or other units would be misread.
                if headings.score(row) >= min(first, 2) or self._names_units(row):
                    raise InputError(f"line {line} starts a second table; keep one table to a file")
                notes += [cell for cell in row if isinstance(cell, str)]
            kept.append((line, row))
        self.rows = kept
        self._split_into_columns()
        return notes

    def _has_number(self, row: Row) -> bool:
        for index in self._numeric:
            cell = row[index] if index < len(row) else None
            if cell is not None and (not isinstance(cell, str) or cell.lstrip(" +-.,")[:1].isdigit()):
                return True
        return False

    def _names_units(self, row: Row) -> bool:
        cells = [self._text(row, index) for index in self._numeric]
        cells = [text for text in cells if units.bare(text) not in units.NO_UNIT]
        return bool(cells) and all(map(units.parse, cells))

    def _hidden(self, grid: Grid) -> Iterator[str]:
        if lines := grid.hidden_rows and [line for line, _ in self.rows if line in grid.hidden_rows]:
            yield f"hidden rows are read like any other: {listed(lines)}"
        if hidden := [column for column in self.columns.values() if column.index in grid.hidden_columns]:
            yield f"hidden columns are read like any other: {listed([repr(c.heading) for c in hidden])}"

    def _settle_width(self) -> None:
        if self._separator is None:
            # Cells of a workbook cannot slip sideways, so those past the header are unnamed columns.
            used = (_filled_length(row) for row in (self.header, *(row for _, row in self.rows)))
            width = max(used)
            check_size(columns=width, cells=width * len(self.rows))
            self.header = (self.header + [""] * width)[:width]
        self._named = _filled_length(self.header)
        has_points = any("." in str(cell) for cell in self._numeric_cells())
        self._may_be_split = self._separator == "," and (len(self._lengths) > 1 or not has_points)

    def _numeric_cells(self) -> Iterator[Any]:
        return chain.from_iterable(map(self.cells, self._numeric))

    def _infer_numerals(self) -> Numerals:
        # Semicolons are the mark of countries where 1.250 may well be over a thousand.
        cells = (showing_a_point(own) if own.are_figures else own for own in map(self.cells, self._numeric))
        return Numerals.inferred(chain.from_iterable(cells), None if self._separator == ";" else ".")

    def cells(self, index: int) -> Cells:
        """A column's cells as the file holds them."""
        if index not in self._cells:
            self._cells[index] = Cells([row[index] for _, row in self.rows if index < len(row)])
        return self._cells[index]

    def used_indices(self) -> list[int]:
        """The columns that have a heading or any value."""
        return [
            index
            for index, heading in enumerate(self.header)
            if heading or any(index < len(row) and not is_blank(row[index]) for _, row in self.rows)
        ]

    def needs_mark(self) -> bool:
        """Whether it goes beyond ASCII, and came from a program that needs a byte-order mark for that."""
        cells = (cell for row in chain([self.header], (row for _, row in self.rows)) for cell in row)
        return self._encoding != "utf-8" and any(
            isinstance(cell, str) and not cell.isascii() for cell in cells
        )

    @cached_property
    def _readings(self) -> list[tuple[str, Column, int, bool]]:
        """Each column with its name and its index, and whether it holds numbers in the caller's unit."""
        return [(name, x, x.index, x.quantity.numeric and x.factor == 1) for name, x in self.columns.items()]

    def values(self, row: Row) -> dict[str, Any]:
        """A row's quantities in the caller's units, less the empty ones. Raises `InputError`."""
        self._check_shape(row)
        values: dict[str, Any] = {}
        is_plain, length = self.numerals.is_plain, len(row)
        for name, column, index, is_unscaled in self._readings:
            cell = row[index] if index < length else None
            if is_unscaled and type(cell) is str and is_plain(cell):
                values[name] = float(cell)
            elif not is_blank(cell):
                try:
                    values[name] = column.value(cell, self.numerals)
                except ValueError as error:
                    raise InputError(f"{name}={shown(str(cell))}: {error}", name) from None
        return values

    def plain_columns(self) -> tuple[dict[str, list[Any]], Container[int]]:
        """The `values` of the rows, by column; and the places of those that need a closer look."""
        count, width = len(self.rows), len(self.header)
        columns = {
            name: x.plain_values(self.cells(x.index), self.numerals) for name, x in self.columns.items()
        }
        if not columns or width != self._named or any(len(each) < count for each in columns.values()):
            return {}, range(count)
        odd: set[int] = set()
        summaries = set(filter(_is_summary, {cell for cell in self.cells(0) if type(cell) is str}))
        if summaries or self._lengths != {width}:
            odd = {
                place for place, (_, row) in enumerate(self.rows) if len(row) != width or row[0] in summaries
            }
        for own, column in zip(columns.values(), self.columns.values(), strict=True):
            if not column.is_bare(self.cells(column.index), self.numerals) and None in own:
                odd.update(place for place, value in enumerate(own) if value is None)
        return columns, odd

    def _check_shape(self, row: Row) -> None:
        if _is_summary(row[0]):
            raise InputError(f"this row looks like a summary ({row[0].strip()}) of the others")
        if self._separator is None or len(row) == len(self.header) == self._named:
            return
        if len(row) >= len(self.header):
            # A number split at its comma may show only as an empty cell too many, or as a nameless one.
            nameless = _filled_length(row) > self._named
            extra = len(row) > len(self.header)
            fits = not (nameless or extra) if self._may_be_split else not (nameless and extra)
        else:
            last = max(column.index for column in self.columns.values())
            fits = len(row) >= self._named or (len(row) > last and self._separator != " ")
        if not fits:
            hint = "; is a decimal comma splitting a number?" * (
                self._separator == "," and len(row) > self._named
            )
            raise InputError(f"the row has {len(row)} cells and the header has {self._named}{hint}")


def _is_summary(cell: Any) -> bool:
    return type(cell) is str and cell.strip(" :").lower() in _SUMMARIES


def _filled_length(row: Row) -> int:
    length = len(row)
    while length and is_blank(row[length - 1]):
        length -= 1
    return length


def read_table(path: str, quantities: Iterable[Quantity], options: ReadOptions) -> Table:
    """Read a file of any supported form. Every error and warning starts with its name."""
    if len(options.sheets) > 1:
        raise InputError(f"{path}: this command reads one sheet at a time; give --sheet once", "sheet")
    return read_tables(path, quantities, options)[0]


def read_tables(path: str, quantities: Iterable[Quantity], options: ReadOptions) -> list[Table]:
    """The same, with a table for each sheet that the options name."""
    return read_headed(path, Headings(quantities, options.column), options)


def read_headed(
    path: str, headings: Headings, options: ReadOptions, tidy: Callable[[Grid, Headings], None] | None = None
) -> list[Table]:
    """The same, for a caller with its own headings. `tidy` may change the cells before they are read."""
    data, name, tables = read_bytes(path), path, []
    try:
        grids = _grids(data, headings, options)
        for grid in grids:
            name = f"{path}, sheet {grid.sheet}" if len(grids) > 1 else path
            join_header(grid, headings)
            if tidy:
                tidy(grid, headings)
            tables.append(Table(name, grid, headings, options.decimal))
            if not tables[-1].rows:
                raise InputError("there are no rows below the header")
    except InputError as error:
        raise InputError(f"{name}: {error}", error.field) from None
    return tables


def _grids(data: bytes, headings: Headings, options: ReadOptions) -> list[Grid]:
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError("it is an old .xls workbook or has a password; save it as .xlsx or CSV")
    if data.startswith(_ZIP):
        grids = read_workbook(data, headings.score, options.sheets)
    elif options.sheets:
        raise InputError("it is not a workbook, so --sheet does not apply", "sheet")
    else:
        grids = [grid] if (grid := read_text(data, headings.score, options.encoding)) else []
    if not grids:
        names = ", ".join(quantity.name for quantity in headings.quantities)
        raise InputError(
            f"no header in its first {MAX_TITLE_ROWS} rows names any of the columns {names}; "
            "--column NAME=HEADING says which is which"
        )
    return grids
