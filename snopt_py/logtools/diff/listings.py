"""Comparing the tables of two PRINT files: the solution, the ranges and the conflict."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from snopt_py.logtools.diff.tolerances import Difference, Tolerances, shown
from snopt_py.logtools.parse.records import LoggedRun

MOST_ENTRIES = 5  # differences that are shown for one table
_SOLUTION = "", "dual", "lower bound", "upper bound", "gradient"
_RANGES = "", "slope", "low end", "objective at the low end", "high end", "objective at the high end"


_Line = tuple[str, Sequence[float]]  # A name, and the values that go with the labels.


class _Table(NamedTuple):
    labels: Sequence[str]
    lines: Sequence[_Line]


def compare_listings(old: LoggedRun, new: LoggedRun, tolerances: Tolerances) -> Iterator[Difference]:
    before, after = _tables(old), _tables(new)
    if old.is_print_file and new.is_print_file:
        for title, part in (
            ("solution", "columns"),
            ("ranging", "ranges"),
            ("conflict", "bounds in the conflict"),
        ):
            if (part in before) != (part in after):
                yield Difference(
                    title, *("listed" if part in each else "not listed" for each in (before, after))
                )
    for key in old.words | new.words if old.words and new.words else ():
        if old.words.get(key) != new.words.get(key):
            yield Difference(f"listed {key}", *(run.words.get(key, "missing") for run in (old, new)))
    for title in filter(after.__contains__, before):
        found = list(_compare_tables(before[title], after[title], tolerances))
        yield from found[:MOST_ENTRIES]
        if len(found) > MOST_ENTRIES:
            yield Difference(f"and {len(found) - MOST_ENTRIES} more in the {title}", "", "")


def _tables(run: LoggedRun) -> dict[str, _Table]:
    tables = {}
    for kind, entries in ("row", run.rows), ("column", run.columns):
        if entries is not None:
            lines = ((f"{kind} {e.name}", (e.value, e.dual, e.lower, e.upper, *e.gradient)) for e in entries)
            tables[f"{kind}s"] = _Table(_SOLUTION, list(lines))
    if run.ranges is not None:
        tables["ranges"] = _Table(_RANGES, [(f"{e.name} {e.item} range", e.values) for e in run.ranges])
    if run.conflict is not None:
        members = [(f"{e.name} {e.item} in conflict", e.values) for e in run.conflict]
        tables["bounds in the conflict"] = _Table(("", "violation"), members)
    return tables


def _compare_tables(old: _Table, new: _Table, tolerances: Tolerances) -> Iterator[Difference]:
    """Lines are paired by name, unless cutting the names short has made some alike."""
    pairs: list[tuple[_Line | None, _Line | None]]
    by_name = {line[0]: line for line in new.lines}
    if len(by_name) == len(new.lines) and len(dict(old.lines)) == len(old.lines):
        pairs = [(line, by_name.pop(line[0], None)) for line in old.lines]
        pairs += [(None, line) for line in by_name.values()]
    else:
        pairs = list(zip_longest(old.lines, new.lines))
    for before, after in pairs:
        if before is None or after is None:
            name = (before or after or old.lines[0])[0]
            yield Difference(name, *("present" if line else "absent" for line in (before, after)))
            continue
        for label, one, other in zip(old.labels, before[1], after[1], strict=False):
            if not tolerances.allow(one, other):
                yield Difference(", ".join(filter(None, [before[0], label])), shown(one), shown(other))
                break
