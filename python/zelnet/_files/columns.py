"""A recognised column: the unit that it is in, and the value of each of its cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from zelnet import _core, _display
from zelnet._errors import InputError
from zelnet._files import units
from zelnet._files.grid import Shown, Unreadable, is_blank, listed
from zelnet._files.headings import Quantity
from zelnet._files.numerals import Numerals, is_numeral, split_unit

_FEET_AND_INCHES = re.compile(r"""([0-9]+) ?(?:'|ft)[ -]*([0-9]+(?:\.[0-9]+)?) ?(?:"|''|in)""")
_LARGE_IN_METRES = 30


class Cells(tuple[Any, ...]):
    """The cells of one column."""

    @cached_property
    def are_text(self) -> bool:
        return set(map(type, self)) == {str}

    @cached_property
    def are_figures(self) -> bool:
        """Whether each is the text of a number, with no comma, unit or exponent."""
        return bool(_core.figures(self))


@dataclass(frozen=True)
class Column:
    quantity: Quantity
    index: int
    heading: str
    given_unit: str
    unit: str
    """The unit that values are returned in."""
    factor: float
    case: str = ""
    """The load case that its heading names, where several stand side by side."""

    def value(self, cell: Any, numerals: Numerals) -> Any:
        """What a cell that is not blank holds. Raises ValueError with the reason if it cannot be read."""
        kind = type(cell)
        if kind is Unreadable:
            raise ValueError(cell.reason)
        if not self.quantity.numeric:
            return str(cell).strip()
        if kind is float or kind is int:
            return scaled(float(cell), self.factor)
        if kind is Shown:
            return scaled(cell.value, self._own_factor(cell.unit))
        if kind is not str:
            raise ValueError(f"it is a {kind.__name__}, not a number")
        try:
            return scaled(numerals.read(cell.strip()), self.factor)
        except ValueError:
            number, unit = measure(cell.strip())
            if not unit:
                raise
        return scaled(numerals.read(number), self._own_factor(unit))

    def is_bare(self, cells: Cells, numerals: Numerals) -> bool:
        """Whether every cell is a number that is read as it stands."""
        return self.quantity.numeric and self.factor == 1 and numerals.mark == "." and cells.are_figures

    def plain_values(self, cells: Cells, numerals: Numerals) -> list[Any]:
        """The `value` of each cell; None for one that is blank or cannot be read."""
        if self.is_bare(cells, numerals):
            return _core.figures(cells) or []

        def read(cell: Any) -> Any:
            try:
                return None if is_blank(cell) else self.value(cell, numerals)
            except ValueError:
                return None

        if not cells.are_text:
            return list(map(read, cells))
        return list(map({cell: read(cell) for cell in set(cells)}.__getitem__, cells))

    def _own_factor(self, unit: str) -> float:
        factor = units.factor(unit, self.unit)
        if factor is None:
            raise ValueError(f"cannot convert the unit {unit!r} to {self.unit or 'a plain number'}")
        if doubt := units.doubt(unit):
            raise ValueError(doubt)
        # A fraction shown as a percentage is the same number.
        if self.given_unit and unit != "%" and abs(factor / self.factor - 1) > 1e-12:
            raise ValueError(f"its unit is not that of its column, {self.given_unit}")
        return factor


def measure(text: str) -> tuple[str, str]:
    """A cell's number and unit, if it has one."""
    if both := _FEET_AND_INCHES.fullmatch(units.fold(text)):
        return f"{int(both[1]) + float(both[2]) / 12:.15e}", "ft"
    return split_unit(text)


def scaled(value: float, factor: float) -> float:
    # Fifteen figures take off the rounding of the product, so that 1100 mm is exactly 1.1 m.
    return value if factor == 1.0 else float(f"{value * factor:.15g}")


def settled(quantity: Quantity, index: int, heading: str, stated: Sequence[str], system: str) -> Column:
    """A column in the unit that is `stated` for it, perhaps twice. `system` is that of its table."""
    if not quantity.numeric:
        return Column(quantity, index, heading, "", "", 1.0)
    given = [text for text in map(units.bare, stated) if text not in units.NO_UNIT]
    # A heading or a flag may say which ton the row of units means.
    if given and "ton" in given[0] and not units.doubt(given[0]):
        given = [text for text in given if not units.doubt(text, "imperial")]
    for text in given:
        if doubt := units.doubt(text, system):
            flag = f'--column "{quantity.name}={heading} (UNIT)"'
            how = f", in the file or with {flag}" * (text not in units.fold(heading))
            raise InputError(f"column {heading!r}: {doubt}{how}", quantity.name)
    for unit in (quantity.unit, *quantity.other_units):
        factors = {units.factor(text, unit) for text in given or [""]}
        if len(factors) == 1 and (factor := factors.pop()):
            return Column(quantity, index, heading, given[0] if given else "", unit, factor)
    named, wanted = " and ".join(map(repr, given)), quantity.unit or "a plain number"
    raise InputError(f"column {heading!r}: cannot convert the unit {named} to {wanted}", quantity.name)


def own_units(cells: Cells) -> set[str]:
    """The units that a column's cells carry, with "" among them if any cell is a bare number."""
    if cells.are_figures:
        return {""}
    found = set()
    for cell in set(cells):
        if type(cell) is Shown:
            found.add(cell.unit)
        elif type(cell) in (int, float) or (type(cell) is str and is_numeral(cell.strip())):
            found.add("")
        elif type(cell) is str and (unit := measure(cell.strip())[1]):
            found.add(unit)
    return found


def unit_doubts(cells: Mapping[Column, Cells], numerals: Numerals) -> Iterator[str]:
    """Warnings for numbers that state no unit, where their neighbours suggest that it is not zelnet's."""
    own = {column: own_units(cells[column]) for column in cells if not column.given_unit}
    stated = {column.given_unit for column in cells}.union(*own.values())
    imperial = any(map(units.is_imperial, stated))
    small = any((units.factor(unit, "m") or 1) < 1 for unit in stated)
    bare, unstated = [], []
    for column in cells:
        if column.given_unit in ("'", "''", '"') and column.heading[-1] not in ")]":
            name = "feet" if column.given_unit == "'" else "inches"
            yield f"column {column.heading!r} is read in {name}, for its prime"
        if "" not in own.get(column, ()):
            continue
        unit = units.parse(column.unit)
        if others := sorted(text for text in own[column] if units.factor(text, column.unit) not in (1, None)):
            yield (
                f"column {column.heading!r} has cells in {listed(others)}; "
                f"those with no unit are read in {column.unit or 'fractions'}"
            )
        elif _display.unit(column.unit) != column.unit:
            unstated.append(repr(column.heading))
        elif unit and not unit.angle and (imperial or (small and _is_long(column, cells[column], numerals))):
            bare.append(f"{column.heading!r} in {column.unit}")
    if unstated:
        yield f"these columns state no unit, and are read in SI units, never in US units: {listed(unstated)}"
    if bare:
        yield f"other columns are not in zelnet's units, but these state none and are read so: {listed(bare)}"


def _is_long(column: Column, cells: Sequence[Any], numerals: Numerals) -> bool:
    """Whether a column is of lengths, and the first is likelier in millimetres than in metres."""
    try:
        first = next(filter(None, (column.value(cell, numerals) for cell in cells if not is_blank(cell))), 0)
    except ValueError:
        return False
    return column.unit == "m" and first >= _LARGE_IN_METRES
