"""The plot of a family's values against a formula or a bound."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from experiments.formulas.conclusion import BoundedDimension, JudgedSize
from experiments.language.statements import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_PLOTTED = Fraction(10**15)


def staircase(heights: Mapping[int, Fraction]) -> tuple[list[float], list[float]]:
    """Return the corners of a line with a step for each n. It breaks off where an n is skipped."""
    xs: list[float] = []
    ys: list[float] = []
    for n, height in heights.items():
        if xs and n - 1 not in heights:
            xs.append(math.nan)
            ys.append(math.nan)
        xs += [n - 0.5, n + 0.5]
        ys += [float(max(-_LARGEST_PLOTTED, min(_LARGEST_PLOTTED, height)))] * 2
    return xs, ys


def plot_values(values: list[BoundedDimension], judged: Sequence[JudgedSize]) -> "Figure":
    """Plot what is stated as steps, proven values as dots, and unproven ones as bars between their bounds."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(9, 3.4))
    axes = figure.subplots()
    applying = [size for size in judged if size.judgement.outcome is not Outcome.LEFT_OUT]
    heights = {size.n: size.stated for size in applying if isinstance(size.stated, Fraction)}
    if heights:
        axes.plot(*staircase(heights), color="#e59a2c", lw=1.2, label="stated")

    failing = {size.n for size in judged if size.judgement.outcome is Outcome.FAILS}
    finite = [value for value in values if value.upper < math.inf]
    agreeing = [value for value in finite if value.proven and value.n not in failing]
    differing = [value for value in finite if value.proven and value.n in failing]
    unproven = [value for value in finite if not value.proven]
    for label, colour, dots in (("dimension", "#1d3a5f", agreeing), ("not as stated", "#b3261e", differing)):
        if dots:
            sizes = [value.n for value in dots]
            axes.scatter(sizes, [value.upper for value in dots], s=14, color=colour, label=label, zorder=3)
    if unproven:
        lowers = [value.lower for value in unproven]
        uppers = [value.upper for value in unproven]
        axes.vlines([value.n for value in unproven], lowers, uppers, color="#8a929c", label="bounds")

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set_xlabel("n")
    axes.spines[["top", "right"]].set_visible(False)
    if finite or heights:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
