"""A table of named quantities, from delimited text or a workbook. All tabular input comes through here."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.disk import read_bytes
from zelnet._files.grid import MAX_TITLE_ROWS, Grid, Row, check_size, is_blank
from zelnet._files.headings import Headings, Quantity
from zelnet._files.numerals import MARKS, Numerals
from zelnet._files.text import read_text
from zelnet._files.workbook import UnsavedFormula, read_workbook
from zelnet._schema import shown

_ZIP = b"PK\x03\x04"
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_LIKE_A_UNIT = re.compile(r"(?!(?:nan|n/?a|inf|none|null|tb[acd])$)[^\W\d]\S{0,11}", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(r"\b(?:in|units?:) +([^\s,;.)]+)", re.IGNORECASE)
_SUMMARIES = {"total", "totals", "subtotal", "grand total", "sum", "average", "mean"}


@dataclass(frozen=True)
class ReadOptions:
    """What a user may state about a file that does not show it."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Column:
    quantity: Quantity
    index: int
    given_unit: str
    unit: str
    """The unit that values are returned in."""
    factor: float


class Table:
    """The rows of a file, with the columns that were recognised in it."""

    def __init__(self, grid: Grid, headings: Headings, decimal: str | None) -> None:
        self.rows, self._encoding, self.warnings = grid.rows, grid.encoding, grid.warnings
        self.header = ["" if cell is None else str(cell).strip() for cell in grid.header]
        self.titles = grid.titles
        self._separator = grid.separator
        self._find_columns(headings)
        self._numeric = [column.index for column in self.columns.values() if column.quantity.numeric]
        self._drop_repeated_headers(headings)
        self._settle_width()
        self.numerals = Numerals(MARKS[decimal], stated=True) if decimal else self._infer_numerals()

    def _find_columns(self, headings: Headings) -> None:
        matches = {index: found for index, cell in enumerate(self.header) if (found := headings.match(cell))}
        numeric = [index for index, (quantity, _) in matches.items() if quantity.numeric]
        unit_row: Row = []
        if self.rows and self._holds_units(self.rows[0][1], numeric):
            unit_row = self.rows.pop(0)[1]
        elif self.titles and self._holds_units(self.titles[-1], numeric, only=True):
            unit_row = self.titles.pop()
        apart = {index: text for index in range(len(self.header)) if (text := self._text(unit_row, index))}
        self.columns: dict[str, Column] = {}
        for index, (quantity, unit) in matches.items():
            if twin := self.columns.get(quantity.name):
                both = f"{self.header[twin.index]!r} and {self.header[index]!r}"
                raise InputError(f"the columns {both} both give {quantity.name}; keep one", quantity.name)
            self.columns[quantity.name] = _column(
                quantity, index, self.header[index], unit, apart.get(index, "")
            )
        for index, text in apart.items():
            if units.bare(text) not in units.NO_UNIT and not matches.get(index, ("", ""))[1]:
                self.header[index] += f" ({text.strip('()[]')})"

    def _text(self, row: Row, index: int) -> str:
        """A cell of a row of units. One merged with the heading above repeats it, and counts as empty."""
        text = "" if index >= len(row) or row[index] is None else str(row[index]).strip()
        return "" if text == self.header[index] else text

    def _holds_units(self, row: Row, numeric: list[int], only: bool = False) -> bool:
        if {units.bare(str(cell or "")) for cell in row} - {""} in ({"-"}, {"–"}):
            return True
        cells = [text for index in numeric if (text := self._text(row, index))]
        cells = [text for text in cells if units.bare(text) not in units.NO_UNIT or text[0] in "(["]
        known = [text[0] in "([" or units.parse(text) is not None for text in cells]
        if any(text.lstrip("+-.,")[:1].isdigit() for text in cells):
            return False
        if only:
            return bool(known) and all(known)
        # Short words where numbers belong are units even if unknown, and must then be refused.
        words = [text for text in cells if _LIKE_A_UNIT.fullmatch(text)]
        return any(known) or (len(numeric) > 1 and 0 < len(set(words)) == len(cells))

    def _drop_repeated_headers(self, headings: Headings) -> None:
        """Joined exports repeat the header. One that differs would have the rows below it misread."""
        probes = self._numeric[:1]
        first = headings.score(self.header)
        kept = []
        for line, row in self.rows:
            cell = row[probes[0]] if probes and probes[0] < len(row) else None
            if type(cell) is str and not cell[:1].isdigit() and cell:
                if [str(cell).strip() for cell in row] == self.header:
                    continue
                if headings.score(row) >= min(first, 2) or self._all_units(row):
                    raise InputError(f"line {line} starts a second table; keep one table to a file")
            kept.append((line, row))
        self.rows = kept

    def _all_units(self, row: Row) -> bool:
        return len(self._numeric) > 1 and all(units.parse(self._text(row, index)) for index in self._numeric)

    def _settle_width(self) -> None:
        lengths = {len(row) for _, row in self.rows}
        if self._separator is None:
            # Cells of a workbook cannot slip sideways, so those past the header are unnamed columns.
            used = (_filled_length(row) for row in (self.header, *(row for _, row in self.rows)))
            width = max(used)
            check_size(columns=width, cells=width * len(self.rows))
            self.header = (self.header + [""] * width)[:width]
        self._named = _filled_length(self.header)
        has_points = any("." in str(cell) for cell in self._numeric_cells())
        self._may_be_split = self._separator == "," and (len(lengths) > 1 or not has_points)

    def _numeric_cells(self) -> Iterator[Any]:
        return (row[index] for _, row in self.rows for index in self._numeric if index < len(row))

    def _infer_numerals(self) -> Numerals:
        # Semicolons are the mark of countries where 1.250 may well be over a thousand.
        return Numerals.inferred(self._numeric_cells(), None if self._separator == ";" else ".")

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

    def values(self, row: Row) -> dict[str, Any]:
        """A row's quantities in the caller's units, less the empty ones. Raises `InputError`."""
        self._check_shape(row)
        values = {}
        for name, column in self.columns.items():
            cell = row[column.index] if column.index < len(row) else None
            if not is_blank(cell):
                try:
                    values[name] = self._value(cell, column)
                except ValueError as error:
                    raise InputError(f"{name}={shown(str(cell))}: {error}", name) from None
        return values

    def _check_shape(self, row: Row) -> None:
        if type(row[0]) is str and row[0].strip(" :").lower() in _SUMMARIES:
            raise InputError(f"this row looks like a summary ({row[0].strip()}) of the others")
        if self._separator is None:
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

    def _value(self, cell: Any, column: Column) -> Any:
        if type(cell) is UnsavedFormula:
            raise ValueError("the formula has no saved value; open the workbook in a spreadsheet and save it")
        if not column.quantity.numeric:
            return str(cell).strip()
        if type(cell) in (int, float):
            return _scaled(float(str(cell)), column.factor)
        if type(cell) is not str:
            raise ValueError(f"it is a {type(cell).__name__}, not a number")
        text = cell.strip()
        if text[-1] == "%" and (percent := units.factor("%", column.unit)):
            return _scaled(self.numerals.read(text[:-1].rstrip()), percent)
        return _scaled(self.numerals.read(text), column.factor)


def _scaled(value: float, factor: float) -> float:
    # Fifteen figures take off the rounding of the product, so that 1100 mm is exactly 1.1 m.
    return value if factor == 1.0 else float(f"{value * factor:.15g}")


def _filled_length(row: Row) -> int:
    length = len(row)
    while length and is_blank(row[length - 1]):
        length -= 1
    return length


def _column(quantity: Quantity, index: int, heading: str, beside: str, apart: str) -> Column:
    """Settle a column's unit from its heading and from the row of units."""
    stated = [text for text in (beside, apart) if units.bare(text) not in units.NO_UNIT]
    if not quantity.numeric:
        return Column(quantity, index, "", "", 1.0)
    for unit in (quantity.unit, *quantity.other_units):
        factors = {units.factor(text, unit) for text in stated or [""]}
        if len(factors) == 1 and (factor := factors.pop()):
            return Column(quantity, index, units.bare(beside or apart), unit, factor)
    given = " and ".join(repr(apart if text is apart else units.bare(text)) for text in stated)
    wanted = quantity.unit or "a plain number"
    raise InputError(f"column {heading!r}: cannot convert the unit {given} to {wanted}", quantity.name)


def read_table(path: str, quantities: Iterable[Quantity], options: ReadOptions) -> Table:
    """Read a file of any supported form. Every error and warning starts with its name."""
    data, headings = read_bytes(path), Headings(quantities)
    try:
        table = Table(_grid(data, headings, options), headings, options.decimal)
        if not table.rows:
            raise InputError("there are no rows below the header")
    except InputError as error:
        raise InputError(f"{path}: {error}", error.field) from None
    for cell in chain.from_iterable(table.titles):
        if isinstance(cell, str) and _states_something(cell, headings):
            table.warnings.append(f"{shown(cell)} stands above the header, and is not read")
    table.warnings = [f"{path}: {text}" for text in table.warnings]
    return table


def _states_something(title: str, headings: Headings) -> bool:
    """Whether a title gives an input or a unit, which its author may expect to be applied."""
    opening = headings.prefixes(title)
    gives_input = headings.match(title) or (opening and opening[0][1].lstrip()[:1] in ("=", ":"))
    named = filter(None, map(units.parse, _UNIT_IN_TITLE.findall(title)))
    return bool(gives_input) or any(unit.size != 1 for unit in named)


def _grid(data: bytes, headings: Headings, options: ReadOptions) -> Grid:
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError("it is an old .xls workbook or has a password; save it as .xlsx or CSV")
    if data.startswith(_ZIP):
        grid = read_workbook(data, headings.score, options.sheet)
    elif options.sheet is not None:
        raise InputError("it is not a workbook, so --sheet does not apply", "sheet")
    else:
        grid = read_text(data, headings.score, options.encoding)
    if grid is None:
        names = ", ".join(quantity.name for quantity in headings.quantities)
        raise InputError(f"no header in its first {MAX_TITLE_ROWS} rows names any of the columns {names}")
    return grid
