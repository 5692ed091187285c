"""Drawing a net: its two families of lines over a coloured field, on both sides of the axis."""

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from zelnet._extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

_BANDS = 14
_LOG_RATIO = 15.0
"""Past this ratio of its top to its median, a field is shown on a logarithmic scale."""


def draw_field(
    ax: "Axes", net: Any, x: Floats, z: Floats, values: Floats, name: str, colours: str, log: bool = False
) -> None:
    """Fill the net's cells by a value at its nodes, and add the scale."""
    triangles = _triangles(net)
    if not len(triangles):
        return
    both = np.concatenate([triangles, triangles + len(x)])
    mesh = require("matplotlib.tri", "plot").Triangulation(np.concatenate([x, -x]), np.tile(z, 2), both)
    levels, extend = _levels(net, values, log)
    palette = require("matplotlib", "plot").colormaps[colours]
    norm = require("matplotlib.colors", "plot").BoundaryNorm(levels, int(0.85 * palette.N), extend=extend)
    field = ax.tricontourf(
        mesh, np.tile(values, 2), levels, cmap=palette, norm=norm, extend=extend, zorder=1.5
    )
    ax.figure.colorbar(field, cax=ax.inset_axes((1.02, 0.0, 0.022, 1.0)), label=name, format="%g")


def _triangles(net: Any) -> Indices:
    """Tile the strip between each two neighbouring α lines, which follows the net where it is concave."""
    beta = np.full(len(net.x), -1)
    for number, line in enumerate(net.beta_lines):
        beta[line] = number
    lines = [line[np.argsort(beta[line], kind="stable")] for line in net.alpha_lines]
    triangles = []
    for inner, outer in pairwise(lines):
        i = j = 0
        while i < len(inner) - 1 or j < len(outer) - 1:
            along_inner = j == len(outer) - 1 or (
                i < len(inner) - 1 and beta[inner[i + 1]] < beta[outer[j + 1]]
            )
            triangles.append((inner[i], outer[j], inner[i + 1] if along_inner else outer[j + 1]))
            i, j = i + along_inner, j + (not along_inner)
    return np.array(triangles, dtype=np.int64)


def by_area(net: Any, values: Floats, shares: list[float]) -> Floats:
    """The values that these shares of the net's area lie below. Nodes crowd at the singular point."""
    triangles = _triangles(net)
    dx, dz = (np.diff(coordinate[triangles], axis=1) for coordinate in (net.x, net.z))
    areas = np.abs(dx[:, 0] * dz[:, 1] - dx[:, 1] * dz[:, 0])
    means = values[triangles].mean(axis=1)
    order = np.argsort(means)
    return np.asarray(np.interp(shares, np.cumsum(areas[order]) / (areas.sum() or 1.0), means[order]))


def _levels(net: Any, values: Floats, log: bool) -> tuple[Floats, str]:
    """Round levels for nearly all of the area, so that a singular point cannot take the whole scale."""
    median, high = by_area(net, values, [0.5, 0.995])
    low, top = float(values.min()), float(values.max())
    high = high if top > 2 * high > 2 * low else top
    if median > 0 and (log or high > _LOG_RATIO * median):
        decades = 10.0 ** np.arange(np.floor(np.log10(median)) - 1, np.ceil(np.log10(high)) + 1)
        steps = np.outer(decades, [1, 2, 5]).ravel()
        levels = np.concatenate([[min(low, 0.0)], steps[(steps > median / 8) & (steps < 2.5 * high)]])
    else:
        locator = require("matplotlib.ticker", "plot").MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10])
        levels = locator.tick_values(low, high if high > low else low + 1)
    return levels, "max" if top > levels[-1] else "neither"


def draw_lines(ax: "Axes", net: Any, x: Floats, z: Floats, count: int, **style: Any) -> None:
    """Draw about `count` lines of each family, spread out where the net crowds them."""
    kept = [*_spread(net.alpha_lines, x, z, count), *_spread(net.beta_lines, x, z, 2 * count)]
    paths = [np.column_stack([side * x[line], z[line]]) for line in kept for side in (1, -1)]
    collection = require("matplotlib.collections", "plot").LineCollection
    ax.add_collection(collection(paths, **{"linewidths": 0.45, "zorder": 2} | style))


def _spread(family: Iterable[Indices], x: Floats, z: Floats, count: int) -> list[Indices]:
    lines = [line for line in family if len(line) > 1]
    if len(lines) <= count:
        return lines
    paths = [x[line] + 1j * z[line] for line in lines]
    gaps = [_gap(path, neighbour) for path, neighbour in pairwise(paths)]
    distance = np.concatenate([[0.0], np.cumsum(gaps)])
    nearest = np.abs(distance - np.linspace(0, distance[-1], count + 1)[:, None]).argmin(axis=1)
    return [lines[index] for index in np.unique([*nearest, len(lines) - 1])]


def _gap(path: NDArray[Any], neighbour: NDArray[Any]) -> float:
    """How far apart two lines of complex points run, leaving out the end where one outruns the other."""
    start, step = neighbour[:-1], np.diff(neighbour)
    offset = path[:, None] - start
    along = np.clip((offset * step.conj()).real / np.maximum(np.abs(step) ** 2, 1e-300), 0, 1)
    return float(np.quantile(np.abs(offset - along * step).min(axis=1), 0.8))
