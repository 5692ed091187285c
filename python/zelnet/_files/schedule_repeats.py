"""The footings of a schedule that list the same load cases, and differ only in their forces.

The first of them is read in full. The rest take its kinds and labels, and their forces from the columns.
"""

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

from zelnet._design.loads import ListedLoad, Load
from zelnet._files.schedule_cases import Entry, entry_of
from zelnet._files.schedule_columns import COMPONENTS, LOADS
from zelnet._files.schedule_loads import LoadReader

Row = Entry | int
"""A load of a footing. One that a plain row gives by itself is only the place of that row."""


class PlainRows:
    """`columns` have the values of each row, and `cases` any name of a load that its footing's cell gives.

    `inputs` are the columns that are about a footing, and not about its loads.
    """

    def __init__(
        self, columns: Mapping[str, list[Any]], lines: list[int], cases: Sequence[str], inputs: set[str]
    ) -> None:
        self._columns, self._lines, self._cases = columns, lines, cases
        self._forces = {name: own for name, own in columns.items() if name in LOADS}
        others = {*LOADS, *inputs, "footing", "unique_name"}
        self._labels = list(
            zip(cases, *[own for name, own in columns.items() if name not in others], strict=True)
        )
        self._names = columns.get("name", cases)
        self._along_sides = list(
            zip(*[columns.get(name, [0.0] * len(lines)) for name in COMPONENTS], strict=True)
        )
        self._sorts: dict[tuple[Any, ...], list[Load] | None] = {}
        """For each list of load cases, its loads; None if each footing that has it must be read in full."""

    def values(self, place: int) -> dict[str, Any]:
        return {name: own[place] for name, own in self._columns.items()}

    def entries(self, rows: Sequence[Row]) -> list[Entry]:
        return [
            entry_of(self._lines[x], self._names[x], self.values(x)) if isinstance(x, int) else x
            for x in rows
        ]

    def loads(self, reader: LoadReader, rows: Sequence[Any]) -> list[ListedLoad]:
        """As `reader.loads`."""
        if set(map(type, rows)) != {int} or not self._may_repeat(reader, rows):
            return reader.loads(self.entries(rows))
        cases = tuple(map(self._labels.__getitem__, rows))
        if (sorts := self._sorts.get(cases)) and (found := self._like(sorts, reader, rows)):
            return found
        found = reader.loads(self.entries(rows))
        if cases not in self._sorts:
            # The short way serves only if it gives this footing the very same loads and remarks. An envelope,
            # a load that is skipped and a doubt about a label all show here.
            sorts, doubts = [each.sort for each in found], reader.doubts
            is_same = len(sorts) == len(rows) and self._like(sorts, reader, rows) == found
            self._sorts[cases] = sorts if is_same and list(reader.doubts) == list(doubts) else None
            reader.doubts = doubts
        return found

    def _may_repeat(self, reader: LoadReader, rows: Sequence[int]) -> bool:
        """A row with no vertical force is noted, and a flag can pick out a load with no name by its line."""
        is_unnamed = reader.flagged.has_patterns and not all(map(self._names.__getitem__, rows))
        return reader.vertical in self._columns and not is_unnamed

    def _like(self, sorts: list[Load], reader: LoadReader, rows: Sequence[int]) -> list[ListedLoad] | None:
        reader.start()
        names = [self._names[place] or f"line {self._lines[place]}" for place in rows]
        if reader.axes or reader.load_height:
            forces = ({name: own[place] for name, own in self._forces.items()} for place in rows)
            components = list(map(reader.components, forces))
        else:
            components = list(map(self._along_sides.__getitem__, rows))
        if not ListedLoad.takes(components):
            return None
        return list(map(tuple.__new__, repeat(ListedLoad), zip(sorts, names, components, strict=True)))
