"""What text files and workbooks are both read into: rows of cells, from one of which a table starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from zelnet._errors import InputError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 40_000_000
MAX_TITLE_ROWS = 100

Row = list[Any]
Score = Callable[[Sequence[Any]], int]
"""Counts the cells of a row that are headings the caller knows."""


class Note(str):
    """A reader's message that only says how the input was read. Any other is a warning."""


def about(source: str, message: str) -> str:
    """A message with the name of its file in front. A note stays a note."""
    return type(message)(f"{source}: {message}")


class Shown(str):
    """A workbook's number as its format shows it, with a unit: 5 ft, or 53%."""

    value: float
    unit: str


class Unreadable(str):
    """A workbook's cell that holds no value to trust."""

    reason: str


@dataclass
class Grid:
    titles: list[Row]
    """The rows above the header."""
    header: Row
    rows: list[tuple[int, Row]]
    """The rows below it that are not empty, each with its number in the file."""
    separator: str | None = None
    """None for a workbook; a space for columns that are lined up."""
    encoding: str | None = None
    warnings: list[str] = field(default_factory=list)
    sheet: str = ""
    remarks: list[str] = field(default_factory=list)
    """Text outside the cells, such as comments."""
    text: str | None = None
    """All of a text file, which is quicker to search than its cells are."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def listed(names: Sequence[object], most: int = 8) -> str:
    """Names for a message, of which only the first few if there are many."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def find_header(rows: Sequence[Row], score: Score) -> tuple[int, int]:
    """The best score among the first rows, and the index of the first row to have it."""
    scores = [score(row[:MAX_COLUMNS]) for row in rows[: MAX_TITLE_ROWS + 1]] or [0]
    return max(scores), scores.index(max(scores))


def check_size(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    limits = {"rows": (rows, MAX_ROWS), "columns": (columns, MAX_COLUMNS), "cells": (cells, MAX_CELLS)}
    for name, (count, limit) in limits.items():
        if count > limit:
            raise InputError(f"it is over the limit of {limit:,} {name}; split it into smaller files")
