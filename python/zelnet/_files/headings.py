"""Matching column headings to the quantities that a caller wants."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from zelnet._files import units

LONGEST_HEADING = 200
_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Quantity:
    """A column that a caller can use."""

    name: str
    unit: str = ""
    numeric: bool = True
    aliases: tuple[str, ...] = ()
    other_units: tuple[str, ...] = ()
    """Units of other dimensions that the caller can also use."""


def squash(text: str) -> str:
    """The letters and digits of a name, so that `Unit weight` and `unit_weight` are the same."""
    return "".join(_WORD.findall(units.fold(text)))


class Headings:
    """Recognises a quantity's name in any letter case and spacing, with or without a unit after it."""

    def __init__(self, quantities: Iterable[Quantity]) -> None:
        self.quantities = list(quantities)
        self._by_name: Mapping[str, Quantity] = {
            squash(name): quantity
            for quantity in self.quantities
            for name in (*quantity.aliases, quantity.name)
        }

    def match(self, heading: object) -> tuple[Quantity, str] | None:
        """The quantity that a heading names, and the text of its unit."""
        for quantity, rest in self.prefixes(heading):
            unit = rest.lstrip(" _,:/-'′’").rstrip(" :*")
            # Whatever is in brackets is taken for a unit, so that an unknown one is refused.
            if not unit or unit[0] in "([{" or (quantity.numeric and units.parse(unit)):
                return quantity, unit
        return None

    def prefixes(self, heading: object) -> list[tuple[Quantity, str]]:
        """Each quantity whose name opens a heading, longest first, with what follows it."""
        if not isinstance(heading, str) or len(heading) > LONGEST_HEADING:
            return []
        text, name, found = units.fold(heading), "", []
        for word in _WORD.finditer(text):
            name += word[0]
            if re.search(r"[(\[{;/|\t]", text[: word.start()]):
                break
            if name in self._by_name:
                found.append((self._by_name[name], text[word.end() :]))
        return found[::-1]

    def score(self, row: Sequence[Any]) -> int:
        """How many different quantities a row names."""
        return len({found[0].name for cell in row if (found := self.match(cell))})
