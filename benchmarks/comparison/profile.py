"""Performance profiles (Dolan and More 2002)."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from comparison.model import Vector
from comparison.results import TIME_SHIFT, Comparison

WIDEST = 32  # the largest factor on the horizontal axis
PANELS_IN_A_ROW = 3


def factors(comparison: Comparison) -> Vector:
    """For each side and each problem, give the shifted time over the best. A failure gives infinity."""
    sides = [[runs[name] for name in comparison.theirs] for runs in (comparison.ours, comparison.theirs)]
    times = np.array([[run.seconds + TIME_SHIFT for run in side] for side in sides])
    is_solved = np.array([[run.verdict == "solved" for run in side] for side in sides])
    best = np.min(times, axis=0, where=is_solved, initial=np.inf)
    return np.where(is_solved, times / best, np.inf)


def draw(comparisons: Sequence[Comparison], path: Path) -> None:
    columns = min(len(comparisons), PANELS_IN_A_ROW)
    rows = -(-len(comparisons) // columns)
    figure = Figure(figsize=(1 + 3 * columns, 0.6 + 2.8 * rows), layout="constrained")
    for place, comparison in enumerate(comparisons, start=1):
        _draw_one(figure.add_subplot(rows, columns, place), comparison)
    figure.supxlabel("Time, as a multiple of the faster solver's", fontsize=11)
    figure.supylabel("Share of the problems solved", fontsize=11)
    figure.savefig(path, dpi=100)


def _draw_one(axes: Axes, comparison: Comparison) -> None:
    grid = np.geomspace(1, WIDEST, 400)
    labels = "snopt-py", comparison.peer
    for side, label, style in zip(factors(comparison), labels, ("-", "--"), strict=True):
        axes.step(grid, np.mean(side[:, None] <= grid, axis=0), style, where="post", label=label)
    ticks = 2 ** np.arange(6)
    axes.set(xscale="log", xlim=(1, WIDEST), ylim=(0, 1.02), xticks=ticks, xticklabels=ticks)
    axes.minorticks_off()
    axes.set_title(f"{comparison.name} ({len(comparison.theirs)})", fontsize=11)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", fontsize=9)
