"""Pictures of results and methods. They need the extra `plot`.

Each function but `figure` draws on the matplotlib axes `ax`, or on new ones, and returns them.
"""

from typing import TYPE_CHECKING, Any

from zelnet._extras import require
from zelnet._result import Result
from zelnet.plots._axes import WIDE
from zelnet.plots._charts import comparison, mu_c, n_c, n_gamma, transition
from zelnet.plots._section import section

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["comparison", "figure", "mu_c", "n_c", "n_gamma", "result", "section", "transition"]


def result(result: Result, ax: "Axes | None" = None, **options: Any) -> "Axes":
    return section(result, ax, **options)


def figure(subject: Any, **options: Any) -> "Figure":
    """Every view of a result or a comparison on one figure, which pyplot neither shows nor keeps."""
    page: Figure = require("matplotlib.figure", "plot").Figure(figsize=WIDE, layout="constrained")
    subject.plot(page.subplots(), **options)
    return page
