"""Numbers written with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from itertools import islice

from zelnet._files.units import fold, parse

_PLAIN = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_WITH_UNIT = re.compile(r"([+-]?[0-9.,](?:[0-9., ]*[0-9.])?) ?([^0-9].*)")
_LONGEST = 100
# What `float` reads just as `Numerals.read` would: with a decimal point, and where that may mark thousands.
_WITH_A_POINT = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")
_WITH_NO_DOUBT = re.compile(r"-?[0-9]{1,30}(?:\.(?![0-9]{3}$)[0-9]{1,30})?")
MARKS = {"point": ".", "comma": ","}


def is_numeral(text: str) -> bool:
    return len(text) <= _LONGEST and _PLAIN.fullmatch(text) is not None


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit of a cell such as 5 ft. If it ends in no known unit, all is the number."""
    parts = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    # 3o is a slip for 30 and not 3°, and 2k may be 2,000.
    if parts and parts[2] not in ("o", "O", "k", "K") and parse(parts[2]):
        return parts[1], parts[2]
    return text, ""


def _shows_its_mark(cell: str) -> bool:
    text = split_unit(cell.strip())[0]
    return is_numeral(text) and not _EITHER_WAY.fullmatch(text)


def showing_a_point(figures: Iterable[str]) -> Iterable[str]:
    """Of numbers that have no comma, the first that shows the decimal mark. The rest could add nothing."""
    return islice((cell for cell in figures if "." in cell and _shows_its_mark(cell)), 1)


class Numerals:
    """Reads the numbers of one file. 1,250 is read only where the file shows what its commas mean."""

    def __init__(self, mark: str | None, stated: bool = False) -> None:
        self.mark, self.stated = mark, stated
        self.is_plain = (_WITH_A_POINT if mark == "." else _WITH_NO_DOUBT).fullmatch
        """Whether `float` reads a text as `read` would, which it does in a fraction of the time."""

    @classmethod
    def inferred(cls, cells: Iterable[object], usual: str | None) -> "Numerals":
        """Take the decimal mark from the cells that can be read only one way, or else the `usual` one."""
        texts = [cell for cell in cells if type(cell) is str]
        found = {",": (x for x in texts if "," in x), ".": (x for x in texts if "." in x and "," not in x)}
        seen = {mark for mark, own in found.items() if any(map(_shows_its_mark, own))}
        return cls(seen.pop() if len(seen) == 1 else None if seen else usual)

    def read(self, text: str) -> float:
        """The finite number that `text` spells. Raises ValueError with the reason if there is none."""
        if not text.isascii():
            # Folding would turn 10² into 102.
            text = text if re.search("[²³¹⁰-⁹]", text) else fold(text)
        if doubtful := _EITHER_WAY.fullmatch(text):
            if doubtful[1] != self.mark:
                if not self.stated:
                    raise ValueError(
                        f"it is ambiguous, as '{doubtful[1]}' may mark decimals or thousands; "
                        "give --decimal point or --decimal comma"
                    )
                text = text.replace(doubtful[1], "")
        elif not is_numeral(text):
            grouped = _GROUPED.fullmatch(text)
            if grouped is None:
                raise ValueError("it is not a number")
            text = text.replace(grouped[1], "")
        value = float(text.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError("it is too large")
        return value
