"""Where two logs differ in meaning."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from math import isnan
from typing import NamedTuple

from snopt_py.logtools.parse.records import Entry, Line, LoggedRun

MOST_ENTRIES = 5  # differences that are shown for one section of the listing
LISTING_RESOLUTION = 1.001e-5  # the listing has five decimals
NEGLIGIBLE_VIOLATION = 1e-5  # what is left of one at a solution is rounding, and differs freely
FEW = 2  # so small a change in a count is within any drift but 0

_SIZES = "nonlinear rows", "linear rows", "nonlinear columns", "linear columns"
_VIOLATIONS = "sum of infeasibilities", "largest violation", "nonlinear violation"
_COUNTS = "infeasibilities", "iterations", "major iterations", "function calls"


@dataclass(frozen=True)
class Tolerances:
    """Without an `atol`, values may also differ by what the log's own rounding explains."""

    rtol: float = 1e-6
    atol: float | None = None
    drift: float = 0.1
    strict: bool = False

    def allow(self, old: float, new: float, resolution: float) -> bool:
        if old == new or (isnan(old) and isnan(new)):
            return True
        slack = resolution if self.atol is None else self.atol
        return abs(old - new) <= slack + self.rtol * min(abs(old), abs(new))


class Difference(NamedTuple):
    what: str
    old: str
    new: str


def compare(old: list[LoggedRun], new: list[LoggedRun], tolerances: Tolerances) -> Iterator[Difference]:
    if len(old) != len(new):
        yield Difference("runs", str(len(old)), str(len(new)))
    for number, (before, after) in enumerate(zip(old, new, strict=False), 1):
        for difference in _compare_runs(before, after, tolerances):
            yield difference._replace(what=f"run {number}: " * (len(old) > 1) + difference.what)


def _compare_runs(old: LoggedRun, new: LoggedRun, tolerances: Tolerances) -> Iterator[Difference]:
    if (old.info, old.message) != (new.info, new.message):
        yield Difference("exit", old.verdict, new.verdict)
    for key in *_SIZES, "objective", *_VIOLATIONS, *_COUNTS:
        absent = 0.0 if key in ("infeasibilities", "sum of infeasibilities") else None
        before, after = old.figures.get(key, absent), new.figures.get(key, absent)
        if before is not None and after is not None and not _figures_agree(key, before, after, tolerances):
            yield Difference(key, f"{before:.11g}", f"{after:.11g}")
    if old.is_print_file and new.is_print_file and (old.columns is None) != (new.columns is None):
        yield Difference(
            "solution", *("listed" if run.columns is not None else "not listed" for run in (old, new))
        )
    for kind, before_list, after_list in ("row", old.rows, new.rows), ("column", old.columns, new.columns):
        if before_list is not None and after_list is not None:
            found = list(_compare_entries(kind, before_list, after_list, tolerances))
            yield from found[:MOST_ENTRIES]
            if len(found) > MOST_ENTRIES:
                yield Difference(f"and {len(found) - MOST_ENTRIES} more in the {kind}s", "", "")
    if tolerances.strict:
        yield from _first_parting(old.lines, new.lines)


def _figures_agree(key: str, old: float, new: float, tolerances: Tolerances) -> bool:
    if key in _COUNTS:
        drift = tolerances.drift * (key != "infeasibilities")
        return abs(old - new) <= max(drift * old, FEW * bool(drift))
    if key in _VIOLATIONS:
        return tolerances.allow(old, new, NEGLIGIBLE_VIOLATION)
    return old == new if key in _SIZES else tolerances.allow(old, new, 1e-10)


def _compare_entries(
    kind: str, old: list[Entry], new: list[Entry], tolerances: Tolerances
) -> Iterator[Difference]:
    """Entries are paired by name, unless cutting the names short has made some alike."""
    by_name = {entry.name: entry for entry in new}
    if len(by_name) == len(new) and len({entry.name for entry in old}) == len(old):
        pairs = [(entry, by_name.pop(entry.name, None)) for entry in old] + [
            (None, entry) for entry in by_name.values()
        ]
    else:
        pairs = list(zip_longest(old, new))
    for before, after in pairs:
        if before is None or after is None:
            name = (before or after or old[0]).name
            yield Difference(
                f"{kind} {name}", *("present" if entry else "absent" for entry in (before, after))
            )
        elif not tolerances.allow(before.value, after.value, LISTING_RESOLUTION):
            yield Difference(f"{kind} {before.name}", f"{before.value:.11g}", f"{after.value:.11g}")
        elif not tolerances.allow(before.dual, after.dual, LISTING_RESOLUTION):
            yield Difference(f"{kind} {before.name}, dual", f"{before.dual:.11g}", f"{after.dual:.11g}")


def _first_parting(old: list[Line], new: list[Line]) -> Iterator[Difference]:
    for before, after in zip_longest(old, new):
        changed = _changed_labels(before, after) if before and after else ["their number"]
        if changed:
            places = (f"line {line.number}" if line else "the end" for line in (before, after))
            yield Difference(f"iterations part in {', '.join(changed)}", *places)
            yield Difference("", *(line.text if line else "" for line in (before, after)))
            return


def _changed_labels(old: Line, new: Line) -> list[str]:
    """Columns that only one layout has are left out."""
    shared = {label.quantity.key for label in new.labels}
    changed = [
        label.text
        for label in old.labels
        if (key := label.quantity.key) in shared and not _fields_agree(old, new, key)
    ]
    return changed + ["flags"] * (old.flags != new.flags) + ["kind"] * (old.is_major != new.is_major)


def _fields_agree(old: Line, new: Line, key: str) -> bool:
    """A blank is zero. If two layouts give different numbers of digits, the fewer count."""
    before, after = old.get(key) or 0.0, new.get(key) or 0.0
    texts = [line.text[slice(*line.fields[key].span)] for line in (old, new) if key in line.fields]
    decimals = {len(text.partition(".")[2].partition("E")[0]) for text in texts}
    rounding = 0.5 * 10.0 ** -min(decimals) * abs(before) if len(decimals) > 1 else 0.0
    return repr(before) == repr(after) or abs(before - after) <= rounding
