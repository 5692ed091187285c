"""Load-settlement curves, drawn as engineers do: pressure across and settlement downward."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from zelnet import _ground
from zelnet._errors import InputError
from zelnet._result import Result
from zelnet.plots._axes import axes, heading, label
from zelnet.plots._net import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Test = Mapping[str, Any]
_MILLIMETRES = 1000.0


def has_curve(result: Result) -> bool:
    return all(np.ndim(getattr(result, name, 0)) == 1 for name in ("settlement", "pressure"))


def curve(
    result: Result, ax: "Axes | None" = None, *, tests: Test | Iterable[Test] = (), name: str | None = None
) -> "Axes":
    """A result's load-settlement curve, under `name` in the legend, with measured points.

    A test is a mapping as `zelnet.calibrate` takes: `settlement` in m, and `pressure` in kPa or `load` in kN.
    A load acts on the test's own `width` and `shape`, or else on the result's.
    """
    if not has_curve(result):
        raise InputError(f"view: this result of {result.method} has no load-settlement curve", "view")
    points = [_points(result, test) for test in ([tests] if isinstance(tests, Mapping) else tests)]
    ax = axes(ax)
    pressure, settlement = (np.asarray(getattr(result, field)) for field in ("pressure", "settlement"))
    (line,) = ax.plot(pressure, _MILLIMETRES * settlement, label=name or result.method)
    for pressure, settlement, text in points:
        colour = line.get_color() if len(points) == 1 else None
        style: dict[str, Any] = {"markerfacecolor": "white", "markersize": 5, "color": colour, "zorder": 3}
        ax.plot(pressure, _MILLIMETRES * settlement, "o", label=text, **style)
    # Limits are set from all the data, so that a second curve on the same axes is not cut off.
    ax.set(xlim=(0, 1.05 * ax.dataLim.x1 or 1), ylim=(1.05 * ax.dataLim.y1, 0))
    ax.grid(color="#dddddd", linewidth=0.5)
    label(ax, "Pressure on the base (kPa)", "Settlement (mm)", heading(result))
    if len(ax.lines) > 1:
        for entry in ax.legend(fontsize="small", loc="lower left").get_texts():
            entry.set_parse_math(False)
    return ax


def _points(result: Result, test: Test) -> tuple[Floats, Floats, str]:
    given = [
        name for name in ("pressure", "load") if isinstance(test, Mapping) and test.get(name) is not None
    ]
    if len(given) != 1 or "settlement" not in test:
        raise InputError("tests: each needs settlement, and either pressure or load", "tests")
    try:
        values, settlement = (np.array(test[name], dtype=float, ndmin=1) for name in (*given, "settlement"))
    except (TypeError, ValueError):
        raise InputError(f"tests: settlement and {given[0]} should be numbers", "tests") from None
    if values.shape != settlement.shape:
        raise InputError(f"tests: settlement and {given[0]} differ in length", "tests")
    footing = result.inputs.replace(**{name: test[name] for name in ("width", "shape") if name in test})
    area = _ground.area(footing) if given == ["load"] else 1.0
    text = f"measured, B = {test['width']:g} m" if "width" in test else "measured"
    return values / (area or 1.0), settlement, text
