"""Delimited text: finding the separator and splitting the rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from zelnet._errors import InputError
from zelnet._files.encoding import decode
from zelnet._files.grid import MAX_TITLE_ROWS, Grid, Note, Row, Score, check_size, find_header

# Laboratory software lines columns up with tabs and spaces, often both in one file.
_LINED_UP = {"  ": re.compile(r" *\t *|[ \xa0]{2,}"), " ": re.compile(r"\s+(?![\s(\[])")}
_SEPARATORS = (",", ";", "\t", "|", *_LINED_UP)
_LONGEST_HEAD = 200_000


def read_text(data: bytes, score: Score, encoding: str | None) -> Grid | None:
    """Split text on whichever separator shows the most known headings; None if none shows any."""
    check_size(rows=max(data.count(b"\n"), data.count(b"\r")) - 1)
    text = decode(data, encoding)
    # Ctrl-Z ends the files of some old instruments.
    content = text.content.replace("\0", "").rstrip("\x1a")
    if not content.strip():
        raise InputError("the file is empty")
    heads = {separator: _head(content, separator) for separator in _SEPARATORS}
    found = {separator: find_header([row for _, row in head], score) for separator, head in heads.items()}
    # The words within the headings of a delimited header are not headings themselves.
    if any(found[mark][0] > 1 and found[mark][1] == found[" "][1] for mark in ",;|"):
        del found[" "]
    separator = max(found, key=lambda separator: found[separator][0])
    best, index = found[separator]
    if not best:
        return None
    start, header = heads[separator][index]
    check_size(columns=len(header), cells=content.count(separator) if separator.strip(" ") else 0)
    body = _split(islice(io.StringIO(content, newline=""), start - 1, None), separator, start, strict=True)
    rows = [
        (line, row) for line, row in islice(body, 1, None) if (row and row[0].strip()) or "".join(row).strip()
    ]
    grid = Grid([row for _, row in heads[separator][:index]], header, rows, separator[0], text.encoding)
    grid.text = content
    if text.guessed:
        grid.warnings.append(
            Note(
                f"it is not UTF-8, and was read in the encoding {text.encoding}; "
                "if names look wrong, give --encoding"
            )
        )
    return grid


def _head(content: str, separator: str) -> list[tuple[int, Row]]:
    lines = io.StringIO(content[:_LONGEST_HEAD], newline="")
    return list(islice(_split(lines, separator, 1, strict=False), MAX_TITLE_ROWS + 1))


def _split(lines: Iterable[str], separator: str, first: int, strict: bool) -> Iterator[tuple[int, Row]]:
    """Each row with the number of the line that it starts on."""
    if gap := _LINED_UP.get(separator):
        yield from enumerate((gap.split(line.strip(" \r\n")) for line in lines), first)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = first
    try:
        for row in reader:
            yield line, row
            line = first + reader.line_num
    except csv.Error as error:
        if strict:
            raise InputError(f"line {line} has a stray quotation mark or too long a cell ({error})") from None
