"""The bound-flipping ratio test of the dual simplex method (Fourer 1994; Koberstein 2005).

A dual step t >= 0 makes the reduced costs  d_j - t sigma alpha_j,  where alpha is the pivot row. If d_j moves
towards zero, it has a breakpoint at  t_j = slack_j / rate_j,  with the dual slack +-d_j and the rate
|alpha_j|. Beyond t_j, variable j is dual feasible only on its other bound.

The dual objective is concave and piecewise linear in t. Its slope starts at the violation of the leaving
variable, and falls by  rate_j (u_j - l_j)  at each breakpoint. The maximizer is the breakpoint at which the
slope turns negative. That variable enters, and those of the earlier breakpoints flip their bounds.

For a choice of pivots, the breakpoints are passed in groups (Harris 1973). A group is all those that remain
with  t_j <= min (slack_k + tolerance) / rate_k.  The largest pivot of the last group enters, unless it is
small relative to the earlier ones. The step then stops at an earlier group.

Invariant: after the flips, the step leaves no reduced cost with the wrong sign by more than the tolerance.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.states import inward_sign, is_on_bound
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector

PIVOT_THRESHOLD = 0.1  # A pivot is acceptable at this size relative to the largest on offer, or at size 1.
SHORTEST_STEP = 1e-12  # The search for the nearest breakpoints starts from a step of at least this.


class BoundFlippingRatioTest:
    """Breakpoint k belongs to `variable[k]`, and lies at `slack[k] / rate[k]`."""

    def __init__(self, variables: Variables, reduced_cost: Reals, tolerance: float) -> None:
        self.variables = variables
        self.reduced_cost = reduced_cost
        self.tolerance = tolerance
        self.variable = work_integers(variables.size + 1)
        self.slack = work_reals(variables.size + 1)
        self.rate = work_reals(variables.size + 1)
        self.group_end = work_integers(variables.size + 1)
        self.flip_count = 0  # After a test, `variable[:flip_count]` must go to their other bounds.

    def choose(self, row: SparseVector, sign: float, slope: float, pivot_tolerance: float) -> int:
        """Return the variable to enter, or -1. The `row` is alpha, and the `slope` is the violation."""
        relaxed = self._list_breakpoints(row, sign, pivot_tolerance)
        if self.count == 0:
            return -1
        self._keep_nearest(relaxed, slope)
        return self._choose_pivot(self._form_groups(slope))

    def _list_breakpoints(self, row: SparseVector, sign: float, pivot_tolerance: float) -> float:
        """List the breakpoints, and return the longest step that passes none by more than the tolerance."""
        count, relaxed = 0, INFINITY
        for k in range(row.count):
            j = row.index[k]
            rate, state = sign * row.value[j], self.variables.state[j]
            feasible_sign = inward_sign(state)
            if not is_on_bound(state):
                feasible_sign = 1.0 if rate > 0.0 else -1.0
            self.variable[count], self.rate[count] = j, feasible_sign * rate
            count += 1 if feasible_sign * rate > pivot_tolerance else 0
        for k in range(count):
            j = self.variable[k]
            self.slack[k] = self.reduced_cost[j] if sign * row.value[j] > 0.0 else -self.reduced_cost[j]
            if self.slack[k] + self.tolerance < relaxed * self.rate[k]:
                relaxed = (self.slack[k] + self.tolerance) / self.rate[k]
        self.count = count
        return relaxed

    def _keep_nearest(self, relaxed: float, slope: float) -> None:
        """Lengthen the step tenfold until the slope turns negative, and drop the breakpoints beyond it."""
        kept, relaxed = 0, max(relaxed, SHORTEST_STEP)
        while slope >= 0.0 and kept < self.count and relaxed < INFINITY:
            relaxed *= 10.0
            for k in range(kept, self.count):
                if self.slack[k] <= relaxed * self.rate[k]:
                    slope -= self._pass_breakpoint(k, kept)
                    kept += 1
        self.count = kept

    def _form_groups(self, slope: float) -> int:
        """Order the breakpoints in groups until the slope turns negative. Return the number of groups."""
        groups, taken = 0, 0
        while slope >= 0.0 and taken < self.count:
            relaxed, nearest = INFINITY, taken
            for k in range(taken, self.count):
                if self.slack[k] + self.tolerance < relaxed * self.rate[k]:
                    relaxed, nearest = (self.slack[k] + self.tolerance) / self.rate[k], k
            for k in range(taken, self.count):
                if self.slack[k] <= relaxed * self.rate[k] or k == nearest:
                    slope -= self._pass_breakpoint(k, taken)
                    taken += 1
            groups += 1
            self.group_end[groups] = taken
        return groups

    def _choose_pivot(self, groups: int) -> int:
        """Return the variable with the largest pivot in the furthest group that has an acceptable one."""
        largest = 0.0
        for k in range(self.group_end[groups]):
            largest = max(largest, self.rate[k])
        for group in range(groups, 0, -1):
            best = self.flip_count = self.group_end[group - 1]
            for k in range(self.flip_count, self.group_end[group]):
                if self.rate[k] > self.rate[best]:
                    best = k
            if self.rate[best] >= min(PIVOT_THRESHOLD * largest, 1.0):
                return self.variable[best]
        return -1

    def _pass_breakpoint(self, k: int, place: int) -> float:
        """Move breakpoint k forward to this place in the list, and return the fall in the slope there."""
        j, slack, rate = self.variable[k], self.slack[k], self.rate[k]
        self.variable[k], self.slack[k], self.rate[k] = (
            self.variable[place],
            self.slack[place],
            self.rate[place],
        )
        self.variable[place], self.slack[place], self.rate[place] = j, slack, rate
        if not is_on_bound(self.variables.state[j]):
            return INFINITY
        return rate * fabs(self.variables.upper[j] - self.variables.lower[j])
