"""Matching column headings to the quantities that a caller wants."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from zelnet._errors import InputError
from zelnet._files import units
from zelnet._schema import suggestion

LONGEST_HEADING = 200
_WORD = re.compile(r"[^\W_]+")
_FIGURES = re.compile(r"[-+0-9.,]+")
_QUOTED = re.compile(r"""(['"])(.+)\1""")
_PRIMES = ("'", "''", '"')
_UNIT_AT_END = re.compile(r"(.*?\S) ?([(\[{].*)")


@dataclass(frozen=True)
class Quantity:
    """A column that a caller can use."""

    name: str
    unit: str = ""
    numeric: bool = True
    aliases: tuple[str, ...] = ()
    other_units: tuple[str, ...] = ()
    """Units of other dimensions that the caller can also use."""
    pattern: str = ""
    """A regular expression for the start of a folded heading. It is tried before any quantity's name."""
    several: bool = False
    """Whether more than one column may give it. The further ones are known as name#2, name#3 and so on."""
    hints: tuple[str, ...] = ()
    """Names that often mean it but may not, so that a column headed with one is only pointed out."""


class Match(NamedTuple):
    quantity: Quantity
    unit: str
    case: str = ""


@lru_cache(4096)
def squash(text: str) -> str:
    """The letters and digits of a name, so that `Unit weight` and `unit_weight` are the same."""
    return "".join(_WORD.findall(units.fold(text)))


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name, and the unit after it. Whatever is in brackets is taken for a unit."""
    if parts := re.fullmatch(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]", heading[:LONGEST_HEADING]):
        return parts[1], parts[2]
    parts = re.fullmatch(r"(.+?)(?: in |[ _,]+)([^ _,]{2,})", heading[:LONGEST_HEADING])
    # G1 and M2 are labels, though they spell a gram and a square metre.
    is_unit = parts and units.parse(parts[2]) and not re.fullmatch(r"[A-Z]\d", parts[2])
    return (parts[1], parts[2]) if parts and is_unit else (heading, "")


def with_symbols(names: str, symbols: str = "") -> tuple[str, ...]:
    """Each name, each symbol and each pair of them. Commas separate the names, and spaces the symbols."""
    words, signs = names.split(", "), symbols.split()
    pairs = (pair for word in words for sign in signs for pair in (f"{word} {sign}", f"{sign} {word}"))
    return (*words, *signs, *pairs)


class Headings:
    """Recognises a quantity's name in any letter case and spacing, with or without a unit after it.

    Each of `chosen` is the user's NAME=HEADING, which outranks the rest. A column that `ignore` names is
    not read.
    """

    def __init__(
        self, quantities: Iterable[Quantity], chosen: Iterable[str] = (), ignore: Iterable[str] = ()
    ) -> None:
        self.quantities, self._ignore = list(quantities), list(ignore)
        self._by_name: Mapping[str, Quantity] = {
            squash(name): quantity
            for quantity in self.quantities
            for name in (*quantity.aliases, quantity.name)
        }
        self._chosen = [self._choice(text) for text in chosen]
        self._matches: dict[str, Match | None] = {}

    def _choice(self, text: str) -> tuple[Quantity, str]:
        name, _, heading = (part.strip() for part in text.partition("="))
        if not heading:
            raise InputError(f"column={text!r}: write it as NAME=HEADING, such as width=B", "column")
        if squash(name) not in self._by_name:
            hint = suggestion(name, (quantity.name for quantity in self.quantities))
            raise InputError(f"column={text!r}: {name!r} is not a name that is read, {hint}", "column")
        return self._by_name[squash(name)], heading

    def match(self, heading: object) -> Match | None:
        """The quantity that a heading names, and the text of its unit."""
        if not isinstance(heading, str):
            return None
        # The search for a header tries each of the first lines several times.
        if heading not in self._matches:
            self._matches[heading] = self._match(heading)
        return self._matches[heading]

    def _match(self, heading: str) -> Match | None:
        for quantity, rest in self.prefixes(heading):
            if (unit := _unit(quantity, rest)) is not None:
                return Match(quantity, unit)
        return None

    def prefixes(self, heading: object) -> list[tuple[Quantity, str]]:
        """Each quantity whose name opens a heading, likeliest first, with what follows it."""
        if not isinstance(heading, str) or len(heading) > LONGEST_HEADING or _FIGURES.fullmatch(heading):
            return []
        text, name, found = _plain(heading), "", []
        end = mark.start() if (mark := re.search(r"[(\[{;/|\t]", text)) else len(text)
        for word in _WORD.finditer(text):
            name += word[0]
            if word.start() > end:
                break
            if name in self._by_name:
                found.append((self._by_name[name], text[word.end() :]))
        patterned = [
            (quantity, text[start.end() :])
            for quantity in self.quantities
            if quantity.pattern and (start := re.match(quantity.pattern, text))
        ]
        return patterned + found[::-1]

    def score(self, row: Sequence[Any]) -> int:
        """How many different quantities a row names."""
        names = {found.quantity.name for cell in row if (found := self.match(cell))}
        return len(names | {choice[0].name for choice in self._chosen if _answers(*choice, row)})

    def assign(self, header: Sequence[str]) -> dict[int, Match]:
        """What each recognised column of a header gives, by its index."""
        matches: dict[int, Match] = {}
        for quantity, heading in self._chosen:
            flag, answers = f"column='{quantity.name}={heading}'", _answers(quantity, heading, header)
            if len(answers) != 1:
                problem = "more than one column has" if answers else "no column has"
                listed = ", ".join(map(repr, filter(None, header)))
                raise InputError(f"{flag}: {problem} that heading; they are {listed}", "column")
            if answers.keys() & matches.keys():
                raise InputError(f"{flag}: that column is named twice", "column")
            matches |= answers
        for index, (quantity, unit, _) in matches.items():
            if not unit and (own := self.match(header[index])) and units.parse(own.unit):
                matches[index] = Match(quantity, own.unit)
        taken, ignored = {found.quantity.name for found in matches.values()}, self.ignored(header)
        for index, heading in enumerate(header):
            if index not in ignored and (found := self.match(heading)) and found.quantity.name not in taken:
                matches.setdefault(index, found)
        return dict(sorted(matches.items()))

    def chosen(self, header: Sequence[str]) -> dict[int, Match]:
        """The columns that the user has named."""
        return {index: found for choice in self._chosen for index, found in _answers(*choice, header).items()}

    def ignored(self, header: Sequence[str]) -> set[int]:
        """The columns that the user leaves out."""
        return {index for text in self._ignore for index in headed(text, header)}


def headed(text: str, header: Sequence[str]) -> list[int]:
    """The columns that `text` names most nearly. Either it or the heading may lack the unit."""
    name = squash(split_heading(text)[0])
    likeness = [
        (
            own == text,
            squash(own) == squash(text),
            squash(text) == squash(split_heading(own)[0]),
            name == squash(own),
        )
        for own in header
    ]
    best = max(likeness, default=())
    return [index for index, own in enumerate(likeness) if own == best and any(own) and header[index]]


def _plain(heading: str) -> str:
    """A heading folded, and without the quotation marks that would otherwise pass for feet or inches."""
    text = units.fold(heading)
    return quoted[2] if (quoted := _QUOTED.fullmatch(text)) else text


def _unit(quantity: Quantity, rest: str) -> str | None:
    """The unit in what follows a name; None if that is something else."""
    mark = rest.strip(" _,:*")
    # After a length a prime means feet, and after a strength it means effective stress.
    if mark in _PRIMES and units.factor(mark, quantity.unit):
        return mark
    unit = rest.lstrip(" _,:/-'").rstrip(" :*")
    # Whatever is in brackets is taken for a unit, so that an unknown one is refused.
    if not unit or unit[0] in "([{":
        return unit
    # The k of phi_k marks a characteristic value, and is no kip.
    return unit if quantity.numeric and unit != "k" and units.parse(unit) else None


def _answers(quantity: Quantity, heading: str, row: Sequence[Any]) -> dict[int, Match]:
    """The cells that are the user's `heading`. Either may have a unit that the other lacks."""
    wanted, found = _plain(heading), {}
    name, given = parts.groups() if (parts := _UNIT_AT_END.fullmatch(wanted)) else (wanted, "")
    cells = {index: str(cell).strip() for index, cell in enumerate(row) if cell is not None}
    for index, cell in cells.items():
        text = _plain(cell[:LONGEST_HEADING])
        if text == wanted:
            found[index] = Match(quantity, given or _last_unit(quantity, text))
        elif text == name:
            found[index] = Match(quantity, given)
        elif text.startswith(wanted):
            rest = text[len(wanted) :]
            if not rest[0].isalnum() and (unit := _unit(quantity, rest)) is not None:
                found[index] = Match(quantity, unit)
    # B and b are different columns in many a schedule.
    for stem in (heading, re.split(r"\W", heading)[0]):
        if len(found) > 1:
            found = {index: match for index, match in found.items() if cells[index].startswith(stem)} or found
    return {index: match for index, match in found.items() if cells[index] == heading} or found


def _last_unit(quantity: Quantity, heading: str) -> str:
    """The unit that ends a heading whose name is not known, as in `B_ft`."""
    for gap in re.finditer(r"""(?<=.)[ _,:/'"-]""", heading):
        unit = _unit(quantity, heading[gap.start() :])
        # A single letter is likelier a symbol, as in `Axial force N`.
        if unit and not (len(unit) == 1 and unit.isalpha() and unit != "m"):
            return unit
    # A unit that is not known must be refused, and not be taken for a part of the name.
    *words, last = re.split(r"[ _,]+", heading)
    return last if words and quantity.unit and units.looks_like_unit(last) else ""
