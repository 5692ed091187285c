"""Writing a table as CSV or as a workbook, so that no text in it can run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from zelnet._errors import InputError
from zelnet._extras import require
from zelnet._files.disk import replacing
from zelnet._files.grid import Row
from zelnet._files.numerals import is_numeral

WORKBOOK_ROWS = 1_048_576
_LONGEST_CELL = 32_767
_DELIMITERS = {".csv": ",", ".txt": ",", "": ",", ".tsv": "\t"}
_OPENS_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# No leading zero and at most 15 figures: what is left, such as 007, is a label.
_PLAIN_NUMBER = re.compile(r"-?(?=[0-9.]{1,15}$)(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?")


def check_format(path: str, rows: int = 0) -> None:
    """Refuse a file that `write_table` could not write."""
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        require("openpyxl", "files")
        if rows >= WORKBOOK_ROWS:
            raise InputError(f"{path}: a workbook has a limit of {WORKBOOK_ROWS:,} rows; write a .csv file")
    elif suffix not in _DELIMITERS:
        raise InputError(f"{path}: cannot write a {suffix} file; use .csv, .tsv or .xlsx")


def write_table(path: str, rows: Iterable[Row], marked: bool) -> None:
    """Write the format that the name implies. `marked` gives text the byte-order mark that Excel needs."""
    suffix = Path(path).suffix.lower()
    with replacing(path) as stream:
        if suffix == ".xlsx":
            _write_workbook(stream, rows)
        else:
            write_csv(stream, rows, _DELIMITERS[suffix], marked)


def write_csv(stream: BinaryIO, rows: Iterable[Row], delimiter: str = ",", marked: bool = False) -> None:
    """Write UTF-8 whatever the locale."""
    text = io.TextIOWrapper(stream, "utf-8-sig" if marked else "utf-8", errors="replace", newline="")
    try:
        csv.writer(text, delimiter=delimiter).writerows(map(_defused, rows))
    finally:
        text.detach()


def _defused(row: Row) -> Iterator[Any]:
    for cell in row:
        risky = isinstance(cell, str) and _OPENS_FORMULA.match(cell) and not is_numeral(cell)
        yield f"'{cell}" if risky and cell != "-" else cell


def _write_workbook(stream: BinaryIO, rows: Iterable[Row]) -> None:
    book = require("openpyxl", "files").Workbook(write_only=True)
    new_cell = require("openpyxl.cell", "files").WriteOnlyCell
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"

    def convert(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if _PLAIN_NUMBER.fullmatch(value):
            return float(value)
        if len(value) > _LONGEST_CELL:
            raise InputError(
                f"a cell of {len(value):,} characters does not fit a workbook; write a .csv file"
            )
        value = _NOT_IN_XML.sub("\ufffd", value)
        if not value.startswith(("=", "#")):
            return value or None
        # Left to itself, openpyxl would store these as a formula and an error.
        cell = new_cell(sheet, value)
        cell.data_type = "s"
        return cell

    try:
        for row in rows:
            sheet.append([convert(value) for value in row])
    finally:
        sheet.close()
    book.save(stream)
