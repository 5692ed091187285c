"""The rows of a load schedule: which of them are loads, and which footing each is for."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.grid import Grid, Note, Row, listed
from zelnet._files.group_headings import rename, texts
from zelnet._files.headings import Headings
from zelnet._files.schedule_columns import CASE_AND_NODE, GLOBAL, LOADS, NODE_AND_CASE, name_cases_above
from zelnet._files.table import Table

SUM = re.compile(
    r"(?:[σ∑]|sums?|summation|(?:grand |sub-? ?)?totals?)"
    r"(?: (?:of|for) .*| ?(?:support )?(?:force|reaction|load|moment)s?)?[ :.]*|check val\.?|precision"
)
# Only a program writes these. A plain `Total` may be the name of a footing or of a load.
_PRINTED_SUM = re.compile(
    r"[σ∑].*|.*(?:force|forc\.|reaction|reac\.|val\.).*|summation.*|precision|check val"
)
_STAAD_TITLE = re.compile(r"support reactions ?- ?units? (\w+) (\w+)")
_STAAD_UNITS = {"kns": "kn", "mns": "mn", "dns": "dan", "newt": "n", "poun": "lb", "mto": "mton"}
_STAAD_UNITS |= {"mete": "m", "met": "m", "mms": "mm", "dme": "dm"}
_STAAD_RULE = re.compile(r"-+|\*+ end of .*|.*-- page no\..*")


@lru_cache(4096)
def key_of(name: str) -> str:
    """F1 and f1 are one footing, as are 1 and 1.0; to take them for two would split its loads."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", units.fold(name))


def spelt_alike(names: Iterable[str]) -> list[str]:
    """The sets of names that differ only in spaces, dashes or leading zeros."""
    alike = defaultdict(list)
    for name in names:
        alike[tuple(part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+|['*+]", key_of(name)))].append(
            name
        )
    return [" and ".join(map(repr, names)) for names in alike.values() if len(names) > 1]


def tidy(grid: Grid, headings: Headings) -> None:
    """Take out what a frame program prints among the loads."""
    name_cases_above(grid, headings)
    _read_as_staad(grid)
    _drop_sums(grid, headings)
    _head_bounds(grid, headings)


def _head_bounds(grid: Grid, headings: Headings) -> None:
    """Beside a frame's forces, a column of Max and Min marks an envelope, whatever its heading."""
    header = texts(grid.header)
    matches = headings.assign(header)
    names = {found.quantity.name for found in matches.values()}
    if "step_type" in names or names.isdisjoint(GLOBAL):
        return
    # `Step` is also the heading of the step in sizing.
    taken = {index for index, found in matches.items() if found.quantity.name != "step"}
    for index in sorted(set(range(len(header))) - taken - headings.ignored(header)):
        cells = {str(row[index]).strip(" .").lower() for _, row in grid.rows if index < len(row)}
        if {"max", "min"} <= {cell.removesuffix("imum") for cell in cells}:
            rename(grid, [*header[:index], "Step Type", *header[index + 1 :]])
            return


def _read_as_staad(grid: Grid) -> None:
    """STAAD's output file gives the units in a title on each page, and a joint only on its first row."""
    may_be_titled = grid.text is None or "reactions" in grid.text.lower()
    rows = (*grid.titles, *(row for _, row in grid.rows)) if may_be_titled else ()
    titles = [_STAAD_TITLE.match(_whole(row)) for row in rows if "reactions" in str(row).lower()]
    stated = {title.groups() for title in titles if title}
    if len(stated) > 1:
        raise InputError("its tables of reactions are in different units; keep one table to a file")
    if stated:
        force, length = (_STAAD_UNITS.get(word, word) for word in stated.pop())
        if not (units.factor(force, "kN") and units.factor(length, "m")):
            raise InputError(f"its title gives the units {force} and {length}, which are not both known")
        grid.titles = [[f"Units: {force}, {length}"]]
        grid.rows = [
            (line, row)
            for line, row in grid.rows
            if not (_STAAD_TITLE.match(_whole(row)) or _STAAD_RULE.fullmatch(_whole(row)))
        ]
    if grid.separator == " " and _whole(grid.header).startswith("joint load force-x"):
        for _, row in grid.rows:
            if len(row) == len(grid.header) - 1 and row[0].isdigit() and "." in row[1]:
                row.insert(0, "")


def _whole(row: Row) -> str:
    return units.fold(" ".join(texts(row)))


def _drop_sums(grid: Grid, headings: Headings) -> None:
    """A row of sums stands where a footing would. The rows that continue it are sums too."""
    header = texts(grid.header)
    places = {found.quantity.name: index for index, found in headings.assign(header).items()}
    if (place := places.get("footing", places.get("unique_name"))) is None:
        return
    firsts = {str(row[index]) for index in {0, place} for _, row in grid.rows if index < len(row)}
    if not any(SUM.fullmatch(units.fold(cell)) for cell in firsts):
        return
    rows = [texts(row, len(header)) for _, row in grid.rows]
    labels = [units.fold(cells[place] or (cells[0] if places.get("name") != 0 else "")) for cells in rows]
    kept, dropped, doubted, in_sums, start = [], [], [], False, 0
    parts: list[list[str]] = []
    for (line, row), cells, label in zip(grid.rows, rows, labels, strict=True):
        is_sum = in_sums and not cells[place]
        if not is_sum and SUM.fullmatch(label):
            is_printed = bool(cells[place] and _PRINTED_SUM.fullmatch(label))
            is_sum = is_printed or _adds_up(cells, [parts[start:], parts], places, 1 if cells[place] else 2)
            # Under a label in another column, the rows that follow may still be the footing's.
            in_sums = is_sum and bool(cells[place] or _PRINTED_SUM.fullmatch(label))
            doubted += [line] * (not is_sum)
        else:
            in_sums = is_sum
        if is_sum:
            dropped.append(line)
            start = len(parts)
        else:
            kept.append((line, row))
            parts.append(cells)
    if doubted:
        grid.warnings.append(
            f"lines {listed(doubted)} are named as sums, but are not those of the rows above, "
            "so they are not left out"
        )
    if dropped:
        grid.rows = kept
        grid.warnings.append(
            Note(f"the sums on lines {listed(dropped)} are no footing's loads, and are left out")
        )


def _adds_up(cells: list[str], runs: list[list[list[str]]], places: dict[str, int], fewest: int) -> bool:
    """Whether a row's largest load is the sum of a run of rows, or of those of its own case or kind."""
    loads = [index for name, index in places.items() if name in LOADS]
    if not any(re.search(r"\d", cells[index]) for index in loads):
        return True
    for name in places.keys() & {"name", "kind", "combination"}:
        runs = runs + [[row for row in run if row[places[name]] == cells[places[name]]] for run in runs]
    for mark in ".,":
        size, index = max((abs(_roughly(cells[index], mark)), index) for index in loads)
        sums = (sum(_roughly(row[index], mark) for row in run) for run in runs if len(run) >= fewest)
        if any(math.isclose(abs(total), size, rel_tol=0.005) for total in sums):
            return True
    return False


def _roughly(cell: str, mark: str) -> float:
    """The number in a cell, before the table's decimal mark is known."""
    digits = re.sub(rf"[^-\d{mark}]", "", cell.replace("−", "-")).replace(",", ".")
    return float(digits) if re.fullmatch(r"-?\d*\.?\d+", digits) else 0.0


def placed(table: Table, only: str | None, warnings: list[str]) -> tuple[list[str], list[str]]:
    """Each row's footing, and its load case if that cell gives it too. An export may name a footing only on
    its first row."""
    column = table.columns.get("footing") or table.columns.get("unique_name")
    if column is None:
        return [only or ""] * len(table.rows), [""] * len(table.rows)
    heading, name, carried = units.fold(column.heading), "", []
    order = 1 if re.match(NODE_AND_CASE, heading) else -1 if re.match(CASE_AND_NODE, heading) else 0
    shared = _shared_labels(table, warnings)
    names, cases = _texts(table, column.index), [""] * len(table.rows)
    for place, (line, row) in enumerate(table.rows) if order or shared or "" in names else ():
        if (cell := names[place]) and order:
            parts = re.split(r" *[/,&] *", cell, maxsplit=1)
            if len(parts) < 2 or not all(parts):
                raise InputError(
                    f"{table.name}, line {line}: {cell!r} should be a node and a case, as in 3/1", "footing"
                )
            cell, cases[place] = parts[::order]
        if cell:
            name = cell
            if shared and key_of(cell) in shared:
                name += f" ({_text(row, shared[key_of(cell)])})"
        elif not name:
            raise InputError(f"{table.name}, line {line}: the row names no footing", "footing")
        else:
            carried.append(line)
        names[place] = name
    if carried:
        warnings.append(Note(f"{table.name}: rows with no footing go with the one above: {listed(carried)}"))
    is_paired = all(re.fullmatch(r" *\d+ */ *\d+.*", str(cell)) for cell in table.cells(column.index))
    if is_paired and not order and "name" not in table.columns:
        warnings.append(
            f"{table.name}: each row is a footing; if {names[-1]!r} is a node and a case, head it Node/Case"
        )
    return names, cases


def _texts(table: Table, index: int) -> list[str]:
    if (cells := table.cells(index)).are_text and len(cells) == len(table.rows):
        return list(map(str.strip, cells))
    return [_text(row, index) for _, row in table.rows]


def _text(row: Row, index: int) -> str:
    return "" if index >= len(row) or row[index] is None else str(row[index]).strip()


def _shared_labels(table: Table, warnings: list[str]) -> dict[str, int]:
    """ETABS gives one label to a joint on every storey. For each such label, the column that parts them."""
    column = table.columns.get("footing")
    shared: dict[str, int] = {}
    if column is None or units.fold(column.heading) not in ("label", "joint label", "point"):
        return {}
    for other in filter(None, map(table.columns.get, ("unique_name", "story"))):
        seen = defaultdict(set)
        for _, row in table.rows:
            cells = texts(row, len(table.header))
            seen[key_of(cells[column.index])].add(key_of(cells[other.index]))
        shared |= {label: other.index for label, joints in seen.items() if len(joints - {""}) > 1}
    # Without these marks of an export, the storeys may be those of a load takedown.
    is_export = "unique_name" in table.columns or (
        units.fold(column.heading) == "point" and not table.columns.keys().isdisjoint(GLOBAL)
    )
    if shared and not is_export:
        warnings.append(
            f"{table.name}: the loads of several storeys are added on {listed(list(shared))}; "
            "if each storey has its own footing, give each its own label"
        )
    return shared if is_export else {}
