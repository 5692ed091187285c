"""A result in section."""

from textwrap import fill
from typing import TYPE_CHECKING, Any

from zelnet._errors import ConvergenceError, InputError
from zelnet._result import Result, brief
from zelnet.plots._axes import BLUE, INK, WIDE, axes, label
from zelnet.plots._ground import Ground
from zelnet.plots._net import draw_field, draw_lines

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def section(result: Result, ax: "Axes | None" = None, *, lines: int = 14) -> "Axes":
    """The footing, stratum and water table to scale, with any net coloured by its mean stress.

    `lines` is about how many α lines to draw.
    """
    ax = axes(ax, WIDE)
    if not getattr(result.inputs, "width", 0) > 0:
        ax.barh([0], [result.q_ult], color=BLUE)
        ax.set(yticks=[], ylim=(-2, 2))
        label(ax, "q_ult (kPa)", "", heading(result))
        return ax
    try:
        net = result.net
    except (InputError, ConvergenceError) as error:
        # A load can be known where there is no net, as on clay with no strength at the surface.
        net = None
        ax.text(0.5, 0.03, fill(f"No net: {error}", 70), transform=ax.transAxes, ha="center", size="small")
    frame(result, net, ax)
    if net is not None:
        draw_field(ax, net, net.x, net.z, net.mean_stress, "Mean effective stress (kPa)", "YlOrRd")
        draw_lines(ax, net, net.x, net.z, lines, colors=INK, alpha=0.75)
    return ax


def frame(result: Result, net: Any, ax: "Axes") -> Ground:
    """Draw the ground and the footing, with room for the net if there is one."""
    case: Any = result.inputs
    reach, deepest = (2 * case.width, 0.8 * case.width) if net is None else (net.x.max(), net.z.max())
    ground = Ground(case, reach, deepest)
    ground.draw(ax)
    if result.load is not None:
        ground.name_load(ax, *result.outputs()["load"])
    # The net of a square is wider than the footing, which needs a word.
    circle = net is not None and getattr(case, "shape", "") == "square"
    across = "Distance from the axis (m)" + "; the net is that of the circle of equal area" * circle
    label(ax, across, "Depth below the base (m)", heading(result))
    return ground


def heading(result: Result) -> str:
    case = result.inputs
    footing = " ".join(str(getattr(case, name)) for name in ("base", "shape") if hasattr(case, name))
    width = f"B = {case.width:g} m" if hasattr(case, "width") else ""
    parts = filter(None, [footing, width, f"q_ult = {brief(result.q_ult)} kPa"])
    return f"{result.method}: {', '.join(parts)}"
