"""Excel workbooks: choosing the sheet and reading what its cells show."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from zelnet._errors import InputError, ZelnetError
from zelnet._extras import require
from zelnet._files.disk import MEGABYTE
from zelnet._files.grid import MAX_TITLE_ROWS, Grid, Row, Score, check_size, find_header, is_blank

MAX_UNPACKED_BYTES = 1000 * MEGABYTE
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=.([A-Z]+[0-9]+:[A-Z]+[0-9]+)")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')


class UnsavedFormula(str):
    """A formula whose value the file does not hold, as programs other than spreadsheets write them."""


def read_workbook(data: bytes, score: Score, name: str | None) -> Grid | None:
    """Read the named sheet, or the only one with known headings; None if there is none."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it unpacks to over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB")
        with warnings.catch_warnings():
            # openpyxl warns of the styles and extensions that it skips, none of which holds a value.
            warnings.simplefilter("ignore")
            return _read(data, score, name)
    except ZelnetError:
        raise
    except Exception as error:  # A damaged workbook can raise nearly anything.
        raise InputError(f"it is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV") from None


def _read(data: bytes, score: Score, name: str | None) -> Grid | None:
    sheet = _choose(_sheets(data, values=True), score, name)
    if sheet is None:
        return None
    # A read-only sheet reports neither its merged cells nor which values come from formulas.
    with sheet._get_source() as stream:
        source = stream.read()
    check_size(cells=source.count(b"<c "))
    rows = list(_values(sheet))
    if _FORMULA.search(source) and any(None in row for row in rows):
        _mark_unsaved(rows, _sheets(data, values=False)[sheet.title])
    for reference in _MERGED.findall(source):
        _fill(rows, reference.decode())
    index = find_header(rows, score)[1]
    below = enumerate(rows[index + 1 :], index + 2)
    return Grid(
        rows[:index], rows[index], [(line, row) for line, row in below if not all(map(is_blank, row))]
    )


def _sheets(data: bytes, values: bool) -> dict[str, Any]:
    book = require("openpyxl", "files").load_workbook(io.BytesIO(data), read_only=True, data_only=values)
    for sheet in book.worksheets:
        # Some programs record too small a range, which would cut the table short.
        sheet.reset_dimensions()
    return {sheet.title: sheet for sheet in book.worksheets}


def _choose(sheets: dict[str, Any], score: Score, name: str | None) -> Any:
    offered = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"]
    if name is not None:
        offered = [sheet for title, sheet in sheets.items() if title.casefold() == name.casefold()]
        if not offered:
            raise InputError(f"sheet={name!r}: no such sheet; choose from {', '.join(sheets)}", "sheet")
    scores = [find_header(list(islice(_values(sheet), MAX_TITLE_ROWS + 1)), score)[0] for sheet in offered]
    # One known word on a sheet of notes does not make it a rival to a real table.
    least = 2 if max(scores, default=0) > 1 else 1
    tables = [sheet for sheet, found in zip(offered, scores, strict=True) if found >= least]
    if len(tables) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in tables)
        raise InputError(f"the sheets {titles} each hold a table; choose one with --sheet", "sheet")
    return tables[0] if tables else None


def _values(sheet: Any) -> Iterator[Row]:
    cells = 0
    for count, row in enumerate(sheet.iter_rows()):
        values = [_value(cell) for cell in row]
        cells += len(values)
        check_size(count, 0, cells)
        yield values


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return "" if cell.data_type == "str" else None
    # A cell that shows 5% holds 0.05, which under a heading in percent would be read as 0.05%.
    if (
        cell.data_type == "n"
        and "%" in (shown := cell.number_format)
        and "%" in _LITERAL_IN_FORMAT.sub("", shown)
    ):
        return f"{value * 100:.15g}%"
    return value


def _mark_unsaved(rows: list[Row], formulas: Any) -> None:
    for row, cells in zip(rows, formulas.iter_rows(), strict=True):
        for index, cell in enumerate(cells):
            if row[index] is None and cell.data_type == "f":
                row[index] = UnsavedFormula(getattr(cell.value, "text", cell.value))


def _fill(rows: list[Row], reference: str) -> None:
    """Give every cell of a merged range the value that the range shows."""
    left, top, right, bottom = require("openpyxl.utils", "files").range_boundaries(reference)
    block = rows[top - 1 : bottom]
    if block and len(block[0]) >= left:
        check_size(cells=right * len(block))
        value = block[0][left - 1]
        for row in block:
            row.extend([None] * (right - len(row)))
            row[left - 1 : right] = [value] * (right - left + 1)
