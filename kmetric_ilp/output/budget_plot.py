"""Plot what each further part of a budget buys."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from kmetric_ilp.output.drawing import finished
from kmetric_ilp.problem.rationals import approximate
from kmetric_ilp.runtime.files import FilePath

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from kmetric_ilp.questions.placing import Placement

_INCHES = (9, 3.6)
_MOST_ON_EVEN_SCALE = 100
_HEADROOM = 1.05
_MARKERS: dict[str, Any] = {"markersize": 4, "clip_on": False}
"""A marker at 0 lies on the axis, which must not cut it in half."""


def plot_placements(placements: Iterable[Placement], path: FilePath | None = None) -> Figure | None:
    """Plot against the budget the short pairs with their proven bound, and beside them the identified targets.

    Args:
        placements: The answers of `place` for several budgets. Infeasible ones are left out.
        path: The file to write. Its name ends in .svg, .png or .pdf. An existing file is replaced only on success.

    Returns:
        Without a path, the Matplotlib figure, which a notebook shows. Otherwise None.

    Raises:
        InputError: If the file's name has another ending, or its folder is missing.

    Example:
        >>> import kmetric, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     picture = pathlib.Path(folder, "gains.svg")
        ...     plot_placements(kmetric.place(kmetric.named_graph("path:4"), [0, 1]), picture)
        ...     "proven bound" in picture.read_text()
        True
    """
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    shown = sorted((one for one in placements if one.short_count is not None), key=lambda one: one.budget)
    budgets = [float(approximate(one.budget)) for one in shown]
    figure = Figure(figsize=_INCHES, layout="constrained")
    pairs, targets = figure.subplots(1, 2)

    pairs.plot(budgets, [one.short_count for one in shown], "o-", **_MARKERS, label="best set")
    pairs.plot(budgets, [one.lower_bound for one in shown], "--", label="proven bound")
    _scale_for_counts(pairs, max((one.short_count or 0 for one in shown), default=0))
    pairs.set_ylabel("short pairs")
    pairs.legend()
    targets.plot(budgets, [one.identified for one in shown], "o-", **_MARKERS, label="identified")
    targets.plot(budgets, [one.largest_group for one in shown], "s-", **_MARKERS, label="in the worst group")
    targets.set_ylabel(f"targets, of {shown[0].target_count}" if shown else "targets")
    targets.yaxis.set_major_locator(MaxNLocator(integer=True))
    targets.legend()
    for axes in (pairs, targets):
        axes.set_xlabel("budget")
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=all(budget.is_integer() for budget in budgets)))
        axes.grid(alpha=0.3)
    return finished(figure, path)


def _scale_for_counts(axes: Axes, largest: int) -> None:
    """Counts may fall through several powers of ten, and reach 0. Small ones are plainer on an even scale."""
    from matplotlib.ticker import MaxNLocator, StrMethodFormatter

    if largest <= _MOST_ON_EVEN_SCALE:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_ylim(top=_HEADROOM * max(1, largest))
    else:
        axes.set_yscale("symlog", linthresh=1)
        axes.set_ylim(top=2 * largest)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
