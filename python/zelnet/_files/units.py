"""The units that a column heading may carry.

Headings come in any letter case, where a general unit library reads MM as megamolar and mpa as
nothing at all. So this is a closed list of what foundation engineers write, and all else is refused.
"""

import math
import re
import unicodedata
from typing import NamedTuple

_GRAVITY = 9.80665
_FOOT = 0.3048
_POUND = 0.45359237e-3 * _GRAVITY


class Unit(NamedTuple):
    """A size in kilonewtons, metres and degrees, with the power of each."""

    size: float
    force: int = 0
    length: int = 0
    angle: int = 0


# Masses stand for their weights, as in t/m² and g/cm³.
_UNITS = {
    name: unit
    for names, unit in {
        "m metre metres meter meters": Unit(1.0, length=1),
        "dm": Unit(0.1, length=1),
        "cm centimetre centimetres centimeter centimeters": Unit(0.01, length=1),
        "mm millimetre millimetres millimeter millimeters": Unit(1e-3, length=1),
        "km": Unit(1e3, length=1),
        "ft foot feet": Unit(_FOOT, length=1),
        "in inch inches": Unit(_FOOT / 12, length=1),
        "yd yard yards": Unit(_FOOT * 3, length=1),
        "n": Unit(1e-3, 1),
        "kn": Unit(1.0, 1),
        "mn": Unit(1e3, 1),
        "g": Unit(1e-6 * _GRAVITY, 1),
        "kg kgf": Unit(1e-3 * _GRAVITY, 1),
        "t tf tonne tonnes": Unit(_GRAVITY, 1),
        "lb lbs lbf": Unit(_POUND, 1),
        "kip kips": Unit(1e3 * _POUND, 1),
        "pa": Unit(1e-3, 1, -2),
        "kpa": Unit(1.0, 1, -2),
        "mpa": Unit(1e3, 1, -2),
        "gpa": Unit(1e6, 1, -2),
        "bar": Unit(100.0, 1, -2),
        "psf": Unit(_POUND / _FOOT**2, 1, -2),
        "ksf": Unit(1e3 * _POUND / _FOOT**2, 1, -2),
        "psi": Unit(144 * _POUND / _FOOT**2, 1, -2),
        "ksi": Unit(144e3 * _POUND / _FOOT**2, 1, -2),
        "pcf": Unit(_POUND / _FOOT**3, 1, -3),
        "kcf": Unit(1e3 * _POUND / _FOOT**3, 1, -3),
        "° o deg degs degree degrees": Unit(1.0, angle=1),
        "rad radian radians": Unit(180 / math.pi, angle=1),
        "% percent pct": Unit(0.01),
        "fraction": Unit(1.0),
        # Recognised only to be refused, by a dimension that nothing has: there are three tons, for one.
        "ton tons tsf tcf atm grad gon": Unit(1.0, angle=9),
    }.items()
    for name in names.split()
}
_TERM = re.compile(r"[ ·⋅*._]*(/?)[ _]*([a-z°%]+)(?:\^|\*\*)?(-?[1-3])?\.?")
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]", re.DOTALL)
NO_UNIT = ("-", "--", "–", "—", "1", "")


def fold(text: str) -> str:
    """Drop the differences of letter case, character width and spacing."""
    plain = unicodedata.normalize("NFKC", text.replace("˚", "°")).casefold().replace("−", "-")
    return " ".join(re.sub("[\ufeff\u200b\0]", "", plain).split())


def bare(text: str) -> str:
    """A unit's text, folded and without its brackets."""
    text = fold(text)
    inside = _BRACKETS.fullmatch(text)
    return (inside[1] if inside else text).strip().removeprefix("in ")


def parse(text: str) -> Unit | None:
    """Read a unit such as kN/m³, kN m-3 or kPa per m; None if it is not known."""
    text = re.sub(r"[ _]per[ _]", "/", bare(text))
    # In a name such as unit_weight_kn_m3 the underscore can only be a stroke.
    text = re.sub(r"_(?=[a-z]+[23]?$)", "/", text)
    total, position = Unit(1.0), 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None or term[2] not in _UNITS:
            return None
        unit, power = _UNITS[term[2]], int(term[3] or 1) * (-1 if term[1] else 1)
        powers = (have + power * add for have, add in zip(total[1:], unit[1:], strict=True))
        total, position = Unit(total.size * unit.size**power, *powers), term.end()
    return total if text else None


def factor(given: str, wanted: str) -> float | None:
    """What turns a number in `given` into one in `wanted`; None if nothing does."""
    if bare(given) == bare(wanted) or bare(given) in NO_UNIT:
        return 1.0
    source, target = parse(given), parse(wanted) if wanted else Unit(1.0)
    if source is None or target is None or source[1:] != target[1:]:
        return None
    return source.size / target.size
