"""Measured curves from files: load tests on footings, and triaxial tests."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from zelnet._errors import InputError
from zelnet._files.cases import column_for, from_text, whole
from zelnet._files.headings import Quantity
from zelnet._files.near_misses import near_misses
from zelnet._files.table import ReadOptions, Table, read_table
from zelnet._schema import FieldSpec

_LABEL = Quantity("test", numeric=False, aliases=("test id", "test name", "test no", "specimen"))
_LOAD_TEST = (
    Quantity("settlement", "m", aliases=("displacement",)),
    Quantity("load", "kN", aliases=("force",), other_units=("kN/m", "kPa")),
    Quantity("pressure", "kPa", aliases=("bearing pressure", "applied pressure")),
)
_TRIAXIAL = (
    Quantity("axial_strain", aliases=("eps1", "epsa", "epsilon1", "ε1", "εa")),
    Quantity("volumetric_strain", aliases=("epsv", "epsvol", "epsilonv", "εv", "volume strain")),
    Quantity("deviator_stress", "kPa", aliases=("q", "deviator", "deviatoric stress")),
    Quantity("cell_pressure", "kPa", aliases=("sigma3", "σ3", "confining pressure", "confining stress")),
    Quantity("mean_stress", "kPa", aliases=("p", "mean effective stress")),
)
_PORE_PRESSURE = Quantity("pore_pressure", "kPa", aliases=("u", "back pressure", "pore water pressure"))
# How far the cell pressure of one drained test may stray from its median.
_DRIFT = 0.2

Point = dict[str, Any]


@dataclass
class Curves:
    """Tests as the library's fits take them, each with a name for messages."""

    tests: list[dict[str, Any]] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_load_tests(
        self, path: str, specs: Mapping[str, FieldSpec], common: Mapping[str, Any], options: ReadOptions
    ) -> None:
        """Read settlements with loads or pressures. Columns named in `specs` describe the footing."""
        table = read_table(path, [*_LOAD_TEST, _LABEL, *map(column_for, specs.values())], options)
        self.warnings += [f"{path}: {text}" for text in near_misses(table, specs, "a single test")]
        column = _require(path, table, "load", "pressure")
        measured = "pressure" if table.columns[column].unit == "kPa" else "load"
        points = self._points(path, table, [_require(path, table, "settlement"), column])
        for footing, group in _by_footing(points, specs):
            name = self._name(path, group, len(points))
            if empty := [key for key in specs if key in table.columns and key not in {**common, **footing}]:
                self.warnings.append(
                    f"{name}: {empty[0]} is empty, so it has its default, not the value above"
                )
            if measured == "load" and table.columns[column].given_unit:
                _check_load_unit(
                    name, table.columns[column].unit, {**common, **footing}.get("shape", "strip")
                )
            settlement = [point["settlement"] for point in group]
            if any(later < 0.98 * earlier for earlier, later in pairwise(settlement)):
                self.warnings.append(
                    f"{name}: settlement goes back; remove any unloading, which is fitted too"
                )
            self.tests.append(footing | {"settlement": settlement, measured: [p[column] for p in group]})

    def add_triaxial_tests(self, path: str, cell_pressure: float | None, options: ReadOptions) -> None:
        """Read drained compression tests. `cell_pressure` is for a file that does not hold it."""
        table = read_table(path, [*_TRIAXIAL, _PORE_PRESSURE, _LABEL], options)
        needed = [_require(path, table, "axial_strain"), _require(path, table, "deviator_stress")]
        needed += [name for name in ("volumetric_strain",) if name in table.columns]
        held = [name for name in ("mean_stress", "cell_pressure") if name in table.columns]
        if bool(held) == (cell_pressure is not None):
            problem = "it holds its own, so leave out" if held else "it has no column for that or for p; give"
            raise InputError(f"{path}: cell_pressure: {problem} --cell-pressure", "cell_pressure")
        points = self._points(path, table, needed + [name for name in held[:1] if name == "mean_stress"])
        _settle_cell_pressure(path, points, cell_pressure)
        for group in _by_specimen(points):
            name = self._name(path, group, len(points))
            pressures = np.array([point["cell_pressure"] for point in group])
            if np.abs(pressures - np.median(pressures)).max() > _DRIFT * abs(np.median(pressures)):
                spread = f"cell_pressure runs from {pressures.min():.4g} to {pressures.max():.4g} kPa"
                raise InputError(f"{name}: {spread}; it is constant in one drained test", "cell_pressure")
            columns = {column: [point[column] for point in group] for column in needed}
            self.tests.append(columns | {"cell_pressure": float(np.median(pressures))})

    def _points(self, path: str, table: Table, needed: list[str]) -> list[Point]:
        self.warnings += table.warnings
        points: list[Point] = []
        gaps = []
        for line, row in table.rows:
            try:
                point = table.values(row) | {"line": line}
            except InputError as error:
                raise InputError(f"{path}: row {line}: {error}", error.field) from None
            if missing := [name for name in needed if name not in point]:
                # Such a row may still name the test or the footing of the rows below it.
                if point.keys() - {"line", *needed} - (points[-1].keys() if points else set()):
                    raise InputError(f"{path}: row {line}: {missing[0]} is empty", missing[0])
                gaps.append(f"row {line} has no {missing[0]}")
            else:
                points.append(point)
        if not points:
            raise InputError(f"{path}: no row is complete; {gaps[0]}")
        if gaps:
            self.warnings.append(f"{path}: {len(gaps)} of its rows are left out; {gaps[0]}")
        return points

    def _name(self, path: str, group: list[Point], total: int) -> str:
        self.names.append(path if len(group) == total else f"{path} from row {group[0]['line']}")
        return self.names[-1]


def _require(path: str, table: Table, *choices: str) -> str:
    for name in choices:
        if name in table.columns:
            return name
    raise InputError(f"{path}: there is no column for {' or '.join(choices)}", choices[0])


def _check_load_unit(name: str, unit: str, shape: str) -> None:
    if (unit == "kN/m") != (shape == "strip"):
        wanted = "per metre run" if shape == "strip" else "a whole force"
        raise InputError(
            f"{name}: load is in {unit}, but that of a {shape} is {wanted}; check --shape", "load"
        )


def _by_footing(points: list[Point], specs: Mapping[str, FieldSpec]) -> list[tuple[Point, list[Point]]]:
    """Gather the rows of each test. A row that describes no footing continues the test above it."""
    groups: dict[str, tuple[Point, list[Point]]] = {}
    footing: Point = {}
    label = None
    for point in points:
        given = {name: point[name] for name in specs if name in point}
        if point.get("test", label) != label or not given.items() <= footing.items():
            label, footing = point.get("test", label), given
        groups.setdefault(repr((label, footing)), (footing, []))[1].append(point)
    return [
        ({name: _input(specs[name], value) for name, value in footing.items()}, group)
        for footing, group in groups.values()
    ]


def _input(spec: FieldSpec, value: Any) -> Any:
    return from_text(spec, value) if isinstance(value, str) else whole(spec, value)


def _settle_cell_pressure(path: str, points: list[Point], known: float | None) -> None:
    """Give each point its effective σ3. A value written once holds for the rows below it."""
    for point in points:
        if "mean_stress" in point:
            known = point["mean_stress"] - point["deviator_stress"] / 3
        else:
            known = point.get("cell_pressure", known)
        if known is None:
            raise InputError(f"{path}: row {point['line']}: cell_pressure is empty", "cell_pressure")
        if abs(point.get("pore_pressure", 0.0)) > 0.02 * abs(known):
            raise InputError(
                f"{path}: row {point['line']} has a pore pressure, so its stresses may be total; "
                "give effective stresses, and remove that column",
                "cell_pressure",
            )
        point["cell_pressure"] = known


def _by_specimen(points: list[Point]) -> list[list[Point]]:
    """Start a test at each new label, and where the strain starts again at another cell pressure."""
    groups, label = [points[:1]], points[0].get("test")
    for before, point in pairwise(points):
        step = abs(point["cell_pressure"] - before["cell_pressure"]) > _DRIFT / 2 * before["cell_pressure"]
        if point.get("test", label) != label or (step and point["axial_strain"] < before["axial_strain"]):
            groups.append([])
        label = point.get("test", label)
        groups[-1].append(point)
    return groups
