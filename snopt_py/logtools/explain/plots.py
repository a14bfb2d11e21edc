"""Feasibility, optimality, merit and step against iterations. It needs matplotlib, the extra `plot`."""

from collections.abc import Sequence
from io import BytesIO
from math import floor, isfinite, log10

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from snopt_py.logtools.parse.records import Line, LoggedRun

# For each panel, the keys to draw from major lines and from LP or QP lines. The first that is present counts.
PANELS = {
    "Feasibility": (["feasibility"], ["violation"]),
    "Optimality": (["optimality"], ["price"]),
    "Merit or objective": (["merit", "objective"], ["objective"]),
    "Step": (["step"], ["step"]),
}
LINEAR_RANGE = 1e3  # a merit that spans more than this gets a logarithmic axis too
MOST_MARKERS = 60
LEGEND_WIDTH = 105  # characters in one row of the legend


def draw(runs: Sequence[tuple[str, LoggedRun]], image_format: str) -> bytes:
    """`runs` pairs each with its name for the legend."""
    figure = Figure(figsize=(9, 5.6), dpi=110, layout="constrained")
    kinds = {"major iteration" if run.majors else "iteration" for _, run in runs}
    handles = {}
    for axes, (title, keys) in zip(figure.subplots(2, 2, sharex=True).flat, PANELS.items(), strict=True):
        is_merit, values = title.startswith("Merit"), []
        for k, (_, run) in enumerate(runs):
            points = series(run, keys[0] if run.majors else keys[1])
            points = points if is_merit else [(x, abs(y)) for x, y in points]
            style = {"color": f"C{k}", "linestyle": ("-", "--", ":")[k // 10 % 3], "linewidth": 1.2}
            marker = "." if len(points) <= MOST_MARKERS else ""
            [handles[k]] = axes.plot([x for x, _ in points], [y for _, y in points], marker=marker, **style)
            values += [y for _, y in points]
        _choose_scale(axes, values, is_merit)
        axes.set_title(title, loc="left", fontsize=10)
        axes.grid(alpha=0.3)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.supxlabel(" or ".join(sorted(kinds)).capitalize(), fontsize=10)
    columns = max(1, min(len(runs), LEGEND_WIDTH // (max(len(name) for name, _ in runs) + 8)))
    legend = figure.legend(
        list(handles.values()),
        [""] * len(runs),
        loc="outside upper center",
        ncols=columns,
        frameon=False,
    )
    for text, (name, _) in zip(legend.get_texts(), runs, strict=True):
        text.set(text=name, parse_math=False)
    image = BytesIO()
    figure.savefig(image, format=image_format)
    return image.getvalue()


def _choose_scale(axes: Axes, values: list[float], may_be_linear: bool) -> None:
    """The scale is logarithmic, with a linear part if zero or negative values need one."""
    sizes = [abs(value) for value in values if value]
    if not values:
        axes.text(0.5, 0.5, "not in the log", transform=axes.transAxes, ha="center", color="gray")
        axes.set_yticks([])
    if not sizes or (may_be_linear and max(sizes) <= LINEAR_RANGE * min(sizes)):
        return
    if min(values) > 0:
        axes.set_yscale("log")
        return
    threshold = 10.0 ** floor(log10(max(min(sizes), 1e-16 * max(sizes))))
    axes.set_yscale("symlog", linthresh=threshold, linscale=max(1.0, log10(max(sizes) / threshold) / 6))
    axes.locator_params("y", numticks=7)


def series(run: LoggedRun, keys: list[str]) -> list[tuple[float, float]]:
    def point(line: Line) -> tuple[float, float] | None:
        x = line.get("major" if line.is_major else "iteration")
        y = next((line.get(key) for key in keys if key in line.fields), None)
        return (x, y) if x is not None and y is not None and isfinite(y) else None

    points = [each for line in run.majors or run.lines if (each := point(line))]
    return [(x, y) for x, y in points if x or y]  # before the first step, MINOS writes zeros for blanks
