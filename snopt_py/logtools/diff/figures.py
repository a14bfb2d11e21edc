"""Comparing the labelled numbers: the problem's size, and the final statistics."""

from collections.abc import Iterator
from math import isfinite

from snopt_py.logtools.diff.tolerances import NEGLIGIBLE, Difference, Tolerances, shown
from snopt_py.logtools.parse.figure_table import BLOCKS, Figure, Kind
from snopt_py.logtools.parse.figures import POSITION, SUM
from snopt_py.logtools.parse.numbers import Unreadable, last_place
from snopt_py.logtools.parse.records import LoggedRun

FEW = 2  # so small a change in a count is within any drift but 0
ANY_PATH = 1.0  # With this drift, it does not matter which of two equal values came out as the largest.
OBJECTIVE_RESOLUTION = 1e-10
_DUAL_ERRORS = "largest dual violation", "rstat(1)"


def compare_figures(old: LoggedRun, new: LoggedRun, tolerances: Tolerances) -> Iterator[Difference]:
    """Where both logs have a block, a figure that only one of them gives is a difference."""
    for name, block in BLOCKS.items():
        is_in_both = (name in old.blocks and name in new.blocks) or _is_due_in_both(name, old, new)
        for figure in block:
            given = sum(figure.key in run.figures for run in (old, new))
            is_needed = figure.key == "objective" and "statistics" in old.blocks | new.blocks
            if figure.kind is not Kind.NONE and (given == 2 or (given and is_in_both) or is_needed):
                yield from _compare(figure, old, new, tolerances)


def _is_due_in_both(block: str, old: LoggedRun, new: LoggedRun) -> bool:
    """Our logs of one solver have the same lines around the exit at every print level."""
    if old.solver != new.solver or not (old.has_statistics and new.has_statistics):
        return False
    if block == "listing":
        return old.columns is not None and new.columns is not None
    return block in ("dense exit", "nonlinear exit", "final value", "filter")


def _compare(figure: Figure, old: LoggedRun, new: LoggedRun, tolerances: Tolerances) -> Iterator[Difference]:
    key, absent = figure.key, 0.0 if figure.is_blank_if_zero else None
    before, after = old.figures.get(key, absent), new.figures.get(key, absent)
    if before is None or after is None or not _agree(figure, before, after, (old, new), tolerances):
        if not (key == "largest pi" and _differ_by_objective_row(before, after)):
            yield Difference(key, shown(before), shown(after))
        return
    position, total = POSITION.format(key), SUM.format(key)
    if total in old.figures or total in new.figures:
        yield from _compare(figure._replace(key=total, kind=Kind.ROUNDED), old, new, tolerances)
    places = [run.figures.get(position) for run in (old, new)]
    is_damaged = any(place is None or isinstance(place, Unreadable) for place in places)
    matters = abs(before) > NEGLIGIBLE * _unit(key, old) and tolerances.drift < ANY_PATH
    if places[0] != places[1] and (is_damaged or matters):
        yield Difference(position, *map(shown, places))


def _agree(
    figure: Figure, before: float, after: float, runs: tuple[LoggedRun, LoggedRun], tolerances: Tolerances
) -> bool:
    key, kind, drift = figure.key, figure.kind, tolerances.drift
    if isinstance(before, Unreadable) or isinstance(after, Unreadable):
        return False
    if kind is Kind.EXACT or repr(before) == repr(after):
        return repr(before) == repr(after)
    if kind in (Kind.COUNT, Kind.WORK):
        sizes = [abs(before), *[abs(after), runs[0].figures.get("iterations", 0.0)] * (kind is Kind.WORK)]
        return abs(before - after) <= max(drift * max(sizes), FEW * bool(drift))
    if kind is Kind.OBJECTIVE:
        return tolerances.allow(before, after, OBJECTIVE_RESOLUTION)
    unit = _unit(key, runs[0])
    place = min(last_place(run.printed.get(key, "")) for run in runs) * (kind is Kind.ROUNDED)
    return tolerances.allow(before / unit, after / unit, last_place=place / unit)


def _unit(key: str, run: LoggedRun) -> float:
    """A solver measures a dual error against the multipliers, and they grow with the objective."""
    sizes = (abs(run.figures.get(each, 0.0)) for each in ("largest pi", "objective") if key in _DUAL_ERRORS)
    return max([1.0, *filter(isfinite, sizes)])


def _differ_by_objective_row(old: float | None, new: float | None) -> bool:
    """The first release gave that row the multiplier 0, where later logs and the originals' have -1."""
    return old is not None and old < 1 == new
