"""Filters: lists of pairs of an objective f and a violation h (Fletcher and Leyffer 2002).

A trial pair is acceptable if it is clearly better than each entry in f or in h. The envelope says what
"clearly" means. An entry that a newer one beats in both is dropped, since it can reject nothing more.
"""

from collections.abc import Callable
from typing import NamedTuple

from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.records import Rejection

BETA, ALPHA_1, ALPHA_2 = 0.99, 0.25, 1e-4  # These are the paper's constants for the envelope.
CORNER = 1000.0  # The two ends of the filter are this much steeper and flatter than a penalty function.


class Pair(NamedTuple):
    f: float
    h: float


class Entry(NamedTuple):
    f: float
    h: float
    predicted_gain: float = 0.0  # The QP at this point predicted that f would fall by this.
    penalty: float = 1.0  # With this, the solution of that QP would have minimized f + penalty h.


Envelope = Callable[[Entry, Pair], bool]  # It says whether an entry admits a trial pair.


class Filter:
    def __init__(self, admits: Envelope) -> None:
        self.admits = admits
        self.entries: list[Entry] = []  # They are sorted by increasing h.

    def accepts(self, trial: Pair) -> bool:
        return all(self.admits(entry, trial) for entry in self.entries)

    def add(self, entry: Entry) -> None:
        self.entries = self._with(entry)

    def clear(self) -> None:
        self.entries = []

    def _with(self, new: Entry) -> list[Entry]:
        kept = [entry for entry in self.entries if entry.f < new.f or entry.h < new.h]
        return sorted([*kept, new], key=lambda entry: entry.h)


class BoundedFilter(Filter):
    """The paper's filter, with its upper bound on h and its rules for the two corners."""

    def __init__(self, upper_bound: float, capacity: int) -> None:
        super().__init__(_admits)
        self.upper_bound = upper_bound
        self.capacity = capacity

    def rejection(self, trial: Pair, current: Entry) -> Rejection | None:
        """Return the rule that the trial breaks, if any. The current point counts as an entry."""
        if trial.h > BETA * self.upper_bound and trial.h >= BETA * current.h:
            return Rejection.UPPER_BOUND
        entries = self._with(current)
        if not all(self.admits(entry, trial) for entry in entries):
            return Rejection.ENVELOPE
        north_west, south_east = entries[0], entries[-1]
        if trial.h < north_west.h and _is_worse(trial, north_west, north_west.penalty * CORNER):
            return Rejection.NORTH_WEST
        if trial.h > south_east.h and _is_worse(trial, south_east, south_east.penalty / CORNER):
            return Rejection.SOUTH_EAST
        return None

    def add(self, entry: Entry) -> None:
        """When the filter is full, the upper bound takes the place of its last entry."""
        super().add(entry)
        if len(self.entries) > self.capacity:
            self.upper_bound = self.entries.pop().h

    def unblock(self, pair: Pair) -> bool:
        """Remove the entries that reject a point from restoration. A lower bound then prevents a cycle."""
        kept = [entry for entry in self.entries if self.admits(entry, pair)]
        was_blocked, self.entries = len(kept) < len(self.entries), kept
        if was_blocked:
            self.upper_bound = max(pair.h, self.upper_bound / 10)
        return was_blocked


def _admits(entry: Entry, trial: Pair) -> bool:
    margin = max(ALPHA_1 * entry.predicted_gain, ALPHA_2 * entry.penalty * entry.h)
    return trial.h < BETA * entry.h or trial.f <= entry.f - margin + SUM_ROUNDING * (1 + abs(entry.f))


def _is_worse(trial: Pair, entry: Entry, penalty: float) -> bool:
    return trial.f + penalty * trial.h > entry.f + penalty * entry.h + SUM_ROUNDING * (1 + abs(entry.f))
