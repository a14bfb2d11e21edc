"""The presolve rules for an LP in the form  A z = b,  l <= z <= u  (Andersen and Andersen 1995).

The activity bounds of row i are the least and the greatest values of  sum_j a_ij z_j  within l and u.

- Fixed column. If l_j = u_j, the variable is removed.
- Dominated column. A column singleton with an infinite bound has a reduced cost c_j - a_ij y_i of known
  sign, which bounds the multiplier y_i. If c_j - a_j'y has one sign for all y within such bounds, z_j is
  fixed on the bound that this sign favours. An empty column is the simplest case.
- Forcing row. If an activity bound equals b_i, every variable of the row is fixed on the bound that
  attains it.
- Doubleton equation. In  a_ij z_j + a_ik z_k = b_i,  the bounds of z_j pass to its partner z_k, and z_j
  is eliminated.
- Implied free column. If the rows and the other variables' bounds keep z_j within its own, it is
  eliminated by one of its rows, provided that the pivot is stable and the fill is small.

The slacks are among the variables, so other familiar rules are special cases. A singleton row is a
doubleton equation with its slack, or an implied free column if it is an equality. A redundant row is one
whose slack is an implied free column singleton.

A row is visited again when it has changed, and so are its columns.

No rule gives a verdict. What looks infeasible or unbounded is left for the simplex method to prove.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.stop_check import StopCheck
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN
from snopt_py.presolve.postsolve_stack import FIXED_PARTNER
from snopt_py.presolve.working_lp import PRESENT, WorkingLp

# Two bounds, or an activity bound and a right-hand side, are equal if they differ by no more than this.
TOLERANCE = 1e-10
# A pivot must be this large relative to the largest entry of its row, unless it is a column singleton.
PIVOT_THRESHOLD = 0.01
# An elimination may add this many more entries than it removes.
MOST_FILL = 12
# Presolve stops after this many visits per entry, which keeps its time linear when some lines are long.
WORK_PER_ENTRY = 300
# A round costs this many visits, however few lines it has.
WORK_PER_ROUND = 3000


class Rules:
    """`min_activity` and `max_activity` sum the finite terms of each row's activity bounds.

    `infinite_below` and `infinite_above` count the infinite terms, so that one term can be taken out again.
    """

    def __init__(self, lp: WorkingLp, check: StopCheck) -> None:
        self.check = check
        self.lp, self.rows, self.columns = lp, lp.rows, lp.columns
        self.min_activity, self.max_activity = work_reals(lp.m), work_reals(lp.m)
        self.infinite_below, self.infinite_above = work_integers(lp.m), work_integers(lp.m)
        self.min_multiplier, self.max_multiplier = work_reals(lp.m), work_reals(lp.m)
        self.most_work = WORK_PER_ENTRY * (lp.columns.entries() + 10_000)

    def apply(self) -> int:
        """Visit the listed rows and columns until none is left. Return False if the work had to end first."""
        lp = self.lp
        while (lp.rows_to_visit.count or lp.columns_to_visit.count) and self._may_go_on():
            rows = lp.rows_to_visit.take()
            self._survey(lp, rows)
            self._visit(lp, rows, lp.columns_to_visit.take())
            lp.work += WORK_PER_ROUND
        return self._may_go_on()

    def _survey(self, lp: WorkingLp, rows: Integers) -> None:
        with cython.nogil:
            for k in range(len(rows)):
                if lp.has_row[rows[k]]:
                    self._bound_multiplier(lp, rows[k])

    def _visit(self, lp: WorkingLp, rows: Integers, columns: Integers) -> None:
        with cython.nogil:
            for k in range(len(columns) - 1, -1, -1):
                if self._may_remove(columns[k]):
                    self._fix_if_dominated(lp, columns[k])
            for k in range(len(rows)):
                if lp.has_row[rows[k]] and self._may_go_on():
                    self._reduce_row(lp, rows[k])
            # The slacks come first, so that redundant rows go before they can serve as pivot rows.
            for k in range(len(columns) - 1, -1, -1):
                if self._may_remove(columns[k]):
                    self._eliminate_if_implied_free(lp, columns[k])

    def _may_go_on(self) -> int:
        return not self.check.spend(self.lp.work - self.check.work) and self.lp.work < self.most_work

    def _may_remove(self, j: int) -> int:
        self.lp.work += 5 + self.lp.column_length(j)
        return self.lp.state[j] == PRESENT and not self.lp.is_kept[j] and self._may_go_on()

    def _bound_multiplier(self, lp: WorkingLp, i: int) -> None:
        """Bound it by its row's column singletons that have an infinite bound. List the row's columns."""
        self.min_multiplier[i], self.max_multiplier[i] = -INFINITY, INFINITY
        lp.work += lp.row_length(i)
        for p in range(self.rows.start[i], self.rows.end[i]):
            j, entry = self.rows.index[p], self.rows.value[p]
            lp.columns_to_visit.add(j)
            if lp.column_length(j) == 1 and not lp.is_kept[j]:
                if self._extreme_term(j, entry, 1.0) == INFINITY:
                    self.max_multiplier[i] = min(self.max_multiplier[i], lp.cost[j] / entry)
                if self._extreme_term(j, entry, -1.0) == -INFINITY:
                    self.min_multiplier[i] = max(self.min_multiplier[i], lp.cost[j] / entry)

    def _fix_if_dominated(self, lp: WorkingLp, j: int) -> int:
        """Remove variable j if it is fixed, dominated, or free with no entries and no cost."""
        lower, upper = lp.lower[j], lp.upper[j]
        if lower == upper:
            return lp.fix(j, AT_LOWER)
        least = most = lp.cost[j]
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, entry = self.columns.index[p], self.columns.value[p]
            least -= entry * (self.max_multiplier[i] if entry > 0.0 else self.min_multiplier[i])
            most -= entry * (self.min_multiplier[i] if entry > 0.0 else self.max_multiplier[i])
        # A column must not count as dominated on the strength of a bound that it gave itself.
        may_bound_multiplier = lp.column_length(j) == 1 and upper - lower == INFINITY
        margin = TOLERANCE * (1.0 + fabs(lp.cost[j])) if may_bound_multiplier else 0.0
        if least >= margin and lower > -INFINITY:
            return lp.fix(j, AT_LOWER)
        if most <= -margin and upper < INFINITY:
            return lp.fix(j, AT_UPPER)
        if lp.column_length(j) == 0 and lp.cost[j] == 0.0:
            return lp.fix(j, BETWEEN)
        return 0

    def _reduce_row(self, lp: WorkingLp, i: int) -> int:
        """Remove row i if it is a doubleton equation, a forcing row, or empty."""
        if lp.row_length(i) == 2:
            return self._eliminate_doubleton(lp, i)
        if lp.row_length(i) > 0:
            self._update_activity(i)
            if self.infinite_below[i] == 0 and fabs(self.min_activity[i] - lp.right_side[i]) <= TOLERANCE:
                return 0 if self._has_kept(i) else lp.force(i, 1.0)
            if self.infinite_above[i] == 0 and fabs(self.max_activity[i] - lp.right_side[i]) <= TOLERANCE:
                return 0 if self._has_kept(i) else lp.force(i, -1.0)
        elif fabs(lp.right_side[i]) <= TOLERANCE:
            lp.remove_redundant(i)
        return 0

    def _has_kept(self, i: int) -> bool:
        for p in range(self.rows.start[i], self.rows.end[i]):  # noqa: SIM110
            if self.lp.is_kept[self.rows.index[p]]:
                return True
        return False

    def _eliminate_doubleton(self, lp: WorkingLp, i: int) -> int:
        """Eliminate the variable with the shorter column, or the other if that pivot is too small."""
        p, q = self.rows.start[i], self.rows.start[i] + 1
        is_longer = lp.column_length(self.rows.index[p]) > lp.column_length(self.rows.index[q])
        if lp.is_kept[self.rows.index[p]] or (is_longer and not lp.is_kept[self.rows.index[q]]):
            p, q = q, p
        is_singleton = lp.column_length(self.rows.index[p]) == 1
        if fabs(self.rows.value[p]) < PIVOT_THRESHOLD * fabs(self.rows.value[q]) and not is_singleton:
            p, q = q, p
        j, pivot = self.rows.index[p], self.rows.value[p]
        partner, entry = self.rows.index[q], self.rows.value[q]
        if lp.is_kept[j]:
            return 0
        lower = (lp.right_side[i] - self._extreme_term(j, pivot, entry)) / entry
        upper = (lp.right_side[i] - self._extreme_term(j, pivot, -entry)) / entry
        inherited = BELOW if lower > lp.lower[partner] else 0
        inherited |= ABOVE if upper < lp.upper[partner] else 0
        lower, upper = max(lower, lp.lower[partner]), min(upper, lp.upper[partner])
        if lower > upper + TOLERANCE:
            return 0
        if lower >= upper - TOLERANCE:
            lower = upper = upper if inherited & BELOW else lower
            inherited |= FIXED_PARTNER
        lp.change_bounds(partner, lower, upper)
        lp.postsolve_stack.name_partner(partner, entry, inherited)
        return lp.eliminate(i, j)

    def _eliminate_if_implied_free(self, lp: WorkingLp, j: int) -> int:
        """Pivot on the shortest row that gives a stable pivot and little fill."""
        count = lp.column_length(j)
        best, shortest = -1, lp.size + 1
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, length = self.columns.index[p], lp.row_length(self.columns.index[p])
            fill = (length - 1.0) * (count - 1.0) - (length + count - 1.0)
            if length < shortest and fill <= MOST_FILL:
                lp.work += length if count > 1 else 0
                if count == 1 or fabs(self.columns.value[p]) >= PIVOT_THRESHOLD * self.rows.largest(i):
                    best, shortest = i, length
        return lp.eliminate(best, j) if best >= 0 and self._is_implied_free(j) else 0

    def _is_implied_free(self, j: int) -> bool:
        """Return whether the rows and the other variables' bounds keep variable j within its own."""
        lower, upper = -INFINITY, INFINITY
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, entry = self.columns.index[p], self.columns.value[p]
            self._update_activity(i)
            right_side = self.lp.right_side[i]
            lower = max(lower, (right_side - self._residual_activity(i, j, entry, entry)) / entry)
            upper = min(upper, (right_side - self._residual_activity(i, j, entry, -entry)) / entry)
        return lower >= self.lp.lower[j] - TOLERANCE and upper <= self.lp.upper[j] + TOLERANCE

    def _extreme_term(self, j: int, entry: float, sign: float) -> float:
        """Return the most that `entry` times variable j can be, or the least if `sign` is negative."""
        return entry * (self.lp.upper[j] if (entry > 0.0) == (sign > 0.0) else self.lp.lower[j])

    def _residual_activity(self, i: int, j: int, entry: float, sign: float) -> float:
        """Return the greatest activity of row i without variable j, or the least if `sign` is negative."""
        own = self._extreme_term(j, entry, sign)
        infinite = self.infinite_above[i] if sign > 0.0 else self.infinite_below[i]
        if fabs(own) == INFINITY:
            own, infinite = 0.0, infinite - 1
        if infinite:
            return sign * INFINITY
        return (self.max_activity[i] if sign > 0.0 else self.min_activity[i]) - own

    def _update_activity(self, i: int) -> None:
        if not self.lp.changed[i]:
            return
        self.lp.changed[i] = self.infinite_below[i] = self.infinite_above[i] = 0
        self.lp.work += self.lp.row_length(i)
        self.min_activity[i] = self.max_activity[i] = 0.0
        for p in range(self.rows.start[i], self.rows.end[i]):
            least = self._extreme_term(self.rows.index[p], self.rows.value[p], -1.0)
            most = self._extreme_term(self.rows.index[p], self.rows.value[p], 1.0)
            if least == -INFINITY:
                self.infinite_below[i] += 1
            else:
                self.min_activity[i] += least
            if most == INFINITY:
                self.infinite_above[i] += 1
            else:
                self.max_activity[i] += most
