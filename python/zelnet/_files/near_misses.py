"""Columns that are not read, but look as if they were meant to be."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from zelnet._files import units
from zelnet._files.headings import LONGEST_HEADING, Headings, Quantity, squash
from zelnet._files.table import Table
from zelnet._registry import methods
from zelnet._schema import shown

_NEAR = 0.78
# What engineers often call the shared fields. A symbol means other things to other people, so a column
# headed with one alone earns a warning and is never read.
NICKNAMES = {
    "width": "b breadth diameter",
    "length": "l",
    "depth": "d df embedment",
    "surcharge": "q q0 overburden",
    "phi": "φ friction frictionangle",
    "cohesion": "c c0 cu su",
    "cohesion_gradient": "k",
    "unit_weight": "γ gamma density",
    "saturated_unit_weight": "γsat gammasat",
    "layer_thickness": "h",
    "water_depth": "dw zw gwl gwt watertable waterlevel groundwater depthtowater",
    "base": "roughness",
    "dilation": "ψ psi",
    "density_index": "dr relativedensity",
    "eccentricity_width": "e eb ex",
    "eccentricity_length": "el ey",
}


def near_misses(table: Table, fields: Collection[str], reader: str) -> Iterator[str]:
    """A warning for each unused column that is like one of `fields`, or is an input of some method."""
    known = {name for method in methods().values() for name in method.Input.model_fields}
    elsewhere = Headings(Quantity(name) for name in known - set(fields))
    used = {column.index for column in table.columns.values()}
    for index, heading in enumerate(table.header):
        if index in used or not heading:
            continue
        if other := elsewhere.match(heading):
            yield f"column {shown(heading)} is not used, as {reader} takes no {other[0].name}"
        elif name := _resembled(heading[:LONGEST_HEADING], fields, table.columns):
            yield f"column {shown(heading)} is not used; if it is meant as {name}, rename it"


def _resembled(heading: str, fields: Collection[str], found: Collection[str]) -> str | None:
    bare = units.fold(heading).partition("(")[0].partition("[")[0]
    words = [squash(word) for word in bare.replace("_", " ").split()]
    stem = "".join(words)
    names = {squash(name): name for name in sorted(fields, key=len, reverse=True)}
    for spelling in [stem, "".join(words[:-1])] if len(words) > 1 and units.parse(words[-1]) else [stem]:
        if close := get_close_matches(spelling, names, 1, _NEAR):
            return names[close[0]]
        for key, name in names.items():
            if spelling in NICKNAMES.get(name, "").split() or sorted(spelling) == sorted(key):
                return name
    # Sharing a word is weak evidence, so it counts only for a field that has no column.
    for key, name in names.items():
        if name not in found and (
            key in words or (len(key) > 4 and key in stem) or (len(stem) > 3 and stem in key)
        ):
            return name
    return None
