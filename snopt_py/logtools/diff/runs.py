"""Comparing the runs of two logs, in their order."""

from collections.abc import Iterator

from snopt_py.logtools.diff.diagnoses import compare_diagnoses
from snopt_py.logtools.diff.figures import compare_figures
from snopt_py.logtools.diff.iterations import first_parting
from snopt_py.logtools.diff.listings import compare_listings
from snopt_py.logtools.diff.tolerances import Difference, Tolerances
from snopt_py.logtools.parse.records import LoggedRun


def compare(old: list[LoggedRun], new: list[LoggedRun], tolerances: Tolerances) -> Iterator[Difference]:
    if len(old) != len(new):
        yield Difference("runs", str(len(old)), str(len(new)))
    for number, (before, after) in enumerate(zip(old, new, strict=False), 1):
        for difference in _compare_runs(before, after, tolerances):
            prefix = f"run {number}: " * (len(old) > 1 and bool(difference.what))
            yield difference._replace(what=prefix + difference.what)


def _compare_runs(old: LoggedRun, new: LoggedRun, tolerances: Tolerances) -> Iterator[Difference]:
    if (old.info, old.message) != (new.info, new.message):
        yield Difference("exit", old.verdict, new.verdict)
    yield from compare_figures(old, new, tolerances)
    yield from compare_diagnoses(old.complaints, new.complaints, tolerances)
    yield from compare_listings(old, new, tolerances)
    if tolerances.strict:
        yield from first_parting(old.lines, new.lines)
