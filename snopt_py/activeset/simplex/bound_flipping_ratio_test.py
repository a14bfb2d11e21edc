"""The dual ratio test. It passes the breakpoints of boxed variables for as long as that pays (Fourer 1994),
and takes them in groups within the tolerance, so as to have a choice of pivots (Harris 1973)."""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Reals, integers, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, AT_UPPER

PIVOT_SHARE = 0.1  # of the largest pivot on offer


class BoundFlippingRatioTest:
    """Candidate k is `variable[k]`. Its reduced cost is `room[k]` from zero, and nears it at `rate[k]`."""

    def __init__(self, variables: Variables, reduced_cost: Reals, tolerance: float) -> None:
        self.variables = variables
        self.reduced_cost = reduced_cost
        self.tolerance = tolerance
        self.variable = integers(variables.size + 1)
        self.room = reals(variables.size + 1)
        self.rate = reals(variables.size + 1)
        self.group_end = integers(variables.size + 1)
        self.passed = 0  # `variable[:passed]` must go to their other bounds

    def choose(self, row: SparseVector, sign: float, violation: float, least_pivot: float) -> int:
        """Return the variable to enter, or -1, for a step that subtracts multiples of `sign` times `row`."""
        reach = self._collect(row, sign, least_pivot)
        if self.count == 0:
            return -1
        self._keep_nearest(reach, violation)
        return self._pick(self._form_groups(violation))

    def _collect(self, row: SparseVector, sign: float, least_pivot: float) -> float:
        """Return the longest step that passes no breakpoint by more than the tolerance."""
        count, reach = 0, INFINITY
        for k in range(row.count):
            j = row.index[k]
            rate, state = sign * row.value[j], self.variables.state[j]
            way = 1.0 - 2.0 * state
            if state != AT_LOWER and state != AT_UPPER:
                way = 1.0 if rate > 0.0 else -1.0
            self.variable[count], self.rate[count] = j, way * rate
            count += 1 if way * rate > least_pivot else 0
        for k in range(count):
            j = self.variable[k]
            self.room[k] = self.reduced_cost[j] if sign * row.value[j] > 0.0 else -self.reduced_cost[j]
            if self.room[k] + self.tolerance < reach * self.rate[k]:
                reach = (self.room[k] + self.tolerance) / self.rate[k]
        self.count = count
        return reach

    def _keep_nearest(self, reach: float, violation: float) -> None:
        """Tenfold strides find enough breakpoints to use up the violation."""
        kept, reach = 0, max(reach, 1e-12)
        while violation >= 0.0 and kept < self.count and reach < INFINITY:
            reach *= 10.0
            for k in range(kept, self.count):
                if self.room[k] <= reach * self.rate[k]:
                    violation -= self._take(k, kept)
                    kept += 1
        self.count = kept

    def _form_groups(self, violation: float) -> int:
        groups, taken = 0, 0
        while violation >= 0.0 and taken < self.count:
            reach, nearest = INFINITY, taken
            for k in range(taken, self.count):
                if self.room[k] + self.tolerance < reach * self.rate[k]:
                    reach, nearest = (self.room[k] + self.tolerance) / self.rate[k], k
            for k in range(taken, self.count):
                if self.room[k] <= reach * self.rate[k] or k == nearest:
                    violation -= self._take(k, taken)
                    taken += 1
            groups += 1
            self.group_end[groups] = taken
        return groups

    def _pick(self, groups: int) -> int:
        """The largest pivot of the furthest group that has a fair one."""
        largest = 0.0
        for k in range(self.group_end[groups]):
            largest = max(largest, self.rate[k])
        for group in range(groups, 0, -1):
            best = self.passed = self.group_end[group - 1]
            for k in range(self.passed, self.group_end[group]):
                if self.rate[k] > self.rate[best]:
                    best = k
            if self.rate[best] >= min(PIVOT_SHARE * largest, 1.0):
                return self.variable[best]
        return -1

    def _take(self, k: int, place: int) -> float:
        """Move a candidate forward. Return how much of the violation its flip would remove."""
        j, room, rate = self.variable[k], self.room[k], self.rate[k]
        self.variable[k], self.room[k], self.rate[k] = (
            self.variable[place],
            self.room[place],
            self.rate[place],
        )
        self.variable[place], self.room[place], self.rate[place] = j, room, rate
        if self.variables.state[j] != AT_LOWER and self.variables.state[j] != AT_UPPER:
            return INFINITY
        return rate * fabs(self.variables.upper[j] - self.variables.lower[j])
