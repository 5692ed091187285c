"""A table of footings, one to a row, as inputs to a method."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from zelnet._errors import InputError
from zelnet._files import documents, units
from zelnet._files.grid import Row
from zelnet._files.headings import Headings, Quantity, squash
from zelnet._files.table import ReadOptions, read_table
from zelnet._method import Method
from zelnet._registry import methods
from zelnet._schema import FieldSpec, field_specs, findings_error, shown

NUMERIC_KINDS = ("number", "integer")
_NEAR = 0.78
# What engineers often call the shared fields. A symbol means other things to other people, so a column
# headed with one earns a warning and is never read.
_NICKNAMES = {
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


def from_text(spec: FieldSpec, text: str) -> Any:
    """The value of a field that is not a number. What is wrong with it is for the schema to say."""
    if spec.choices:
        exact = [choice for choice in spec.choices if str(choice) == text]
        loose = (
            [choice for choice in spec.choices if squash(str(choice)) == squash(text)] if not exact else []
        )
        return exact[0] if exact else loose[0] if len(loose) == 1 and isinstance(loose[0], str) else text
    if spec.kind == "boolean":
        return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), text)
    if spec.kind not in ("array", "object"):
        return text
    try:
        return documents.load(text)
    except InputError as error:
        raise InputError(f"{spec.name}: {error}", spec.name) from None


def whole(spec: FieldSpec, value: float) -> float:
    return int(value) if spec.kind == "integer" and value.is_integer() else value


class Cases:
    """The rows of a file. `common` gives the fields that have no column, and fills empty cells."""

    def __init__(self, path: str, method: Method, common: Mapping[str, Any], options: ReadOptions) -> None:
        _check_common(method, common)
        self.path, self.method, self.common = path, method, dict(common)
        self._specs = field_specs(method.Input)
        quantities = [Quantity(s.name, s.unit, s.kind in NUMERIC_KINDS) for s in self._specs.values()]
        self.table = read_table(path, quantities, options)
        self.warnings = [*self.table.warnings, *self._overlaps(), *self._near_misses()]
        self._not_floats = [name for name in self.table.columns if self._specs[name].kind != "number"]
        # Many rows name the same soil file.
        self._from_text = lru_cache(1024)(lambda name, text: from_text(self._specs[name], text))

    def check_complete(self) -> None:
        """Refuse a file that lacks a required field altogether."""
        given = {*self.table.columns, *self.common}
        if missing := [name for name, spec in self._specs.items() if spec.required and name not in given]:
            flag = "--" + missing[0].replace("_", "-")
            raise InputError(
                f"{self.path}: there is no column for {', '.join(missing)}; add one, or give {flag}",
                missing[0],
            )

    def inputs(self, row: Row) -> dict[str, Any]:
        """The keywords for one row. Raises `InputError` if a cell cannot be read."""
        values = self.table.values(row)
        for name in self._not_floats:
            if (value := values.get(name)) is not None:
                is_text = isinstance(value, str)
                values[name] = self._from_text(name, value) if is_text else whole(self._specs[name], value)
        return self.common | values

    def _overlaps(self) -> Iterator[str]:
        for name in self.table.columns:
            if name in self.common:
                yield f"{name} is both a column and a flag; the flag is used only where the cell is empty"

    def _near_misses(self) -> Iterator[str]:
        known = {name for method in methods().values() for name in method.Input.model_fields}
        elsewhere = Headings(Quantity(name) for name in known)
        used = {column.index for column in self.table.columns.values()}
        for index, heading in enumerate(self.table.header):
            if index in used or not heading:
                continue
            if other := elsewhere.match(heading):
                yield f"column {shown(heading)} is not used, as {self.method.name} takes no {other[0].name}"
            elif name := self._resembled(heading):
                yield f"column {shown(heading)} is not used; if it is meant as {name}, rename it"

    def _resembled(self, heading: str) -> str | None:
        words = [
            squash(word) for word in units.fold(heading[:200]).partition("(")[0].replace("_", " ").split()
        ]
        stems = ["".join(words), squash(heading[:200].partition("[")[0])]
        if len(words) > 1 and units.parse(words[-1]):
            stems.append("".join(words[:-1]))
        names = {squash(name): name for name in sorted(self._specs, key=len, reverse=True)}
        for stem in stems:
            if close := get_close_matches(stem, names, 1, _NEAR):
                return names[close[0]]
            for key, name in names.items():
                if stem in _NICKNAMES.get(name, "").split() or sorted(stem) == sorted(key):
                    return name
        for key, name in names.items():
            inside = key in words or (len(key) > 4 and key in stems[0])
            if name not in self.table.columns and (inside or (len(stems[0]) > 3 and stems[0] in key)):
                return name
        return None


def _check_common(method: Method, common: Mapping[str, Any]) -> None:
    """A bad flag is one mistake, not one in every row."""
    try:
        method.Input.__pydantic_validator__.validate_python(dict(common))
    except ValidationError as error:
        if findings := [found for found in error.errors() if found["loc"] and found["loc"][0] in common]:
            raise findings_error(method.Input, findings) from None
