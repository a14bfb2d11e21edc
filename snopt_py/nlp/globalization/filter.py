"""The filter: pairs of an objective and a violation, none of which is better than another in both."""

from typing import NamedTuple

from snopt_py.linalg.tolerances import SUM_ROUNDING

BETA, ALPHA_1, ALPHA_2 = 0.99, 0.25, 1e-4  # the envelope
CORNER = 1000.0  # how much steeper or flatter than a penalty function the filter's two ends are


class Pair(NamedTuple):
    f: float
    h: float


class Entry(NamedTuple):
    f: float
    h: float
    predicted_gain: float  # of the step from there
    penalty: float  # that would have made the solution of its QP a minimizer of f + penalty h

    def admits(self, trial: Pair) -> bool:
        margin = max(ALPHA_1 * self.predicted_gain, ALPHA_2 * self.penalty * self.h)
        return trial.h < BETA * self.h or trial.f <= self.f - margin + SUM_ROUNDING * (1 + abs(self.f))

    def outweighs(self, trial: Pair, penalty: float) -> bool:
        return trial.f + penalty * trial.h > self.f + penalty * self.h + SUM_ROUNDING * (1 + abs(self.f))


class Filter:
    def __init__(self, upper_bound: float, capacity: int) -> None:
        self.upper_bound = upper_bound
        self.capacity = capacity
        self.entries: list[Entry] = []  # by increasing h

    def objection(self, trial: Pair, current: Entry) -> str | None:
        """None if the pair is acceptable. Otherwise the rule against it, or blank for the envelope."""
        if trial.h > BETA * self.upper_bound and trial.h >= BETA * current.h:
            return "UB"
        entries = self._with(current)
        if not all(entry.admits(trial) for entry in entries):
            return ""
        north_west, south_east = entries[0], entries[-1]
        if trial.h < north_west.h and north_west.outweighs(trial, north_west.penalty * CORNER):
            return "NW"
        if trial.h > south_east.h and south_east.outweighs(trial, south_east.penalty / CORNER):
            return "SE"
        return None

    def add(self, entry: Entry) -> None:
        """When it is full, the upper bound takes the place of the last entry."""
        self.entries = self._with(entry)
        if len(self.entries) > self.capacity:
            self.upper_bound = self.entries.pop().h

    def unblock(self, pair: Pair) -> bool:
        """Remove what stands in the way of a point from restoration. A lower bound then prevents a cycle."""
        kept = [entry for entry in self.entries if entry.admits(pair)]
        was_blocked, self.entries = len(kept) < len(self.entries), kept
        if was_blocked:
            self.upper_bound = max(pair.h, self.upper_bound / 10)
        return was_blocked

    def _with(self, new: Entry) -> list[Entry]:
        kept = [entry for entry in self.entries if entry.f < new.f or entry.h < new.h]
        return sorted([*kept, new], key=lambda entry: entry.h)
