"""Solving a table of footings into a table of results."""

import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from itertools import chain
from numbers import Real
from typing import Any

from zelnet._errors import ZelnetError
from zelnet._files.cases import Cases
from zelnet._files.grid import Row
from zelnet._files.numerals import is_numeral
from zelnet._registry import BUILT_IN_PACKAGE
from zelnet._result import Result
from zelnet._solve import run, validate

_CHUNK = 200
_WORTH_THREADS = 1e-4
"""Seconds a row. Below this, threads spend longer handing over the interpreter than they save."""
_NOT_COLUMNS = ("inputs", "method", "warnings")

Outcome = Result | str


class Batch:
    """Yields each row of a file with its result or the reason that it has none, and keeps count."""

    def __init__(self, cases: Cases, threads: int | None = None) -> None:
        self.cases = cases
        self.failed = self.warned = 0
        self.first_failure = ""
        self.notes: list[str] = []
        # Only the built-in methods are known to be safe, and faster, on several threads.
        built_in = type(cases.method).__module__.startswith(BUILT_IN_PACKAGE)
        self._threads = threads or (os.cpu_count() or 1 if built_in else 1)
        self._used = cases.table.used_indices()
        self._numeric = [column.index for column in cases.table.columns.values() if column.quantity.numeric]

    def rows(self, advance: Callable[[int], None]) -> Iterator[Row]:
        """The header, then the rows in their order. `advance` is told as rows are solved."""
        outcomes = self._outcomes(advance)
        # The columns are those of the first result, since a method does not declare its result's type.
        opening: list[Outcome] = []
        for outcome in outcomes:
            opening.append(outcome)
            if isinstance(outcome, Result):
                break
        names = _result_columns(opening[-1])
        yield self._header(names)
        for (line, row), outcome in zip(self.cases.table.rows, chain(opening, outcomes), strict=True):
            if isinstance(outcome, str):
                self.failed += 1
                self.first_failure = self.first_failure or f"row {line}: {outcome}"
                yield self._failed_cells(row, outcome, len(names) + 1)
            else:
                self.warned += bool(outcome.warnings)
                values = [_cell(getattr(outcome, name, None)) for name in names]
                yield [*self._copied(row), *values, "; ".join(outcome.warnings), None]

    def _outcomes(self, advance: Callable[[int], None]) -> Iterator[Outcome]:
        rows = self.cases.table.rows
        pool = ThreadPoolExecutor(self._threads)
        start, size, slow = 0, 4, False
        try:
            while chunk := [row for _, row in rows[start : start + size]]:
                began = time.perf_counter()
                solved = list(pool.map(self._solve, chunk) if slow else map(self._solve, chunk))
                slow = self._threads > 1 and time.perf_counter() - began > _WORTH_THREADS * len(chunk)
                start, size = start + size, min(2 * size, _CHUNK)
                advance(len(chunk))
                yield from solved
        finally:
            pool.shutdown(cancel_futures=True)

    def _solve(self, row: Row) -> Outcome:
        method = self.cases.method
        try:
            return run(method, validate(method, self.cases.inputs(row)))
        except ZelnetError as error:
            return str(error)
        except Exception as error:  # A plugin that trips on one row must not cost the others.
            return f"{method.name} failed with {error!r}"

    def _header(self, names: list[str]) -> Row:
        """Give no two columns one name. An input keeps its name, and otherwise a result does."""
        table = self.cases.table
        inputs = {table.header[column.index].lower() for column in table.columns.values()}
        added = [
            f"result_{name}" if name.lower() in inputs else name for name in (*names, "warnings", "error")
        ]
        header = list(table.header)
        for index, heading in enumerate(table.header):
            if heading.lower() in added:
                while header[index] in table.header:
                    header[index] = f"input_{header[index]}"
                self.notes.append(
                    f"column {heading!r} is written as {header[index]!r}, as a result has its name"
                )
        return self._kept(header) + added

    def _copied(self, row: Row) -> Row:
        """The row's own cells, with its inputs written as the results are: with a decimal point."""
        table = self.cases.table
        cells = list(row)
        for index in self._numeric:
            if index < len(cells) and type(cell := cells[index]) is str:
                cells[index] = cell = cell.strip()
                if ("," in cell or table.numerals.mark != ".") and is_numeral(cell):
                    cells[index] = f"{table.numerals.read(cell):.15g}"
        return self._kept(cells)

    def _kept(self, row: Row) -> Row:
        return [row[index] if index < len(row) else None for index in self._used]

    def _failed_cells(self, row: Row, reason: str, blanks: int) -> Row:
        width = len(self.cases.table.header)
        if extra := [str(cell) for cell in row[width:] if cell]:
            reason += f" (left over: {', '.join(extra)})"
        return [*self._kept(row), *[None] * blanks, reason]


def _result_columns(outcome: Outcome) -> list[str]:
    """The fields of a result that fit in a cell."""
    if isinstance(outcome, str):
        return [item.name for item in fields(Result) if item.name not in _NOT_COLUMNS]
    values = {item.name: getattr(outcome, item.name) for item in fields(outcome)}
    return [
        name
        for name, value in values.items()
        if name not in _NOT_COLUMNS and (value is None or _cell(value) is not None)
    ]


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, str | int) or type(value) is float:
        return value
    return float(value) if isinstance(value, Real) else None
