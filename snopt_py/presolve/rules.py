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

No rule gives a verdict. What looks infeasible or unbounded is left for the simplex method to prove.
"""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.linalg.sparse.arrays import integers, reals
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
# A pass is the last unless it makes more than one reduction for this many variables.
VARIABLES_PER_REDUCTION = 1000


class Rules:
    """`min_activity` and `max_activity` sum the finite terms of each row's activity bounds.

    `infinite_below` and `infinite_above` count the infinite terms, so that one term can be taken out again.
    """

    def __init__(self, lp: WorkingLp) -> None:
        self.lp, self.rows, self.columns = lp, lp.rows, lp.columns
        self.min_activity, self.max_activity = reals(lp.m), reals(lp.m)
        self.infinite_below, self.infinite_above = integers(lp.m), integers(lp.m)
        self.min_multiplier, self.max_multiplier = reals(lp.m), reals(lp.m)
        self.most_work = WORK_PER_ENTRY * (lp.columns.entries() + 10_000)

    def apply(self) -> None:
        """Sweep the columns and rows until few reductions are found or the work is spent."""
        lp, stack, before = self.lp, self.lp.postsolve_stack, -self.lp.size
        while VARIABLES_PER_REDUCTION * (stack.steps - before) > lp.size and lp.work < self.most_work:
            before = stack.steps
            self._bound_multipliers()
            for j in range(lp.size - 1, -1, -1):
                if lp.state[j] == PRESENT and lp.work < self.most_work:
                    self._fix_if_dominated(j)
            for i in range(lp.m):
                if lp.has_row[i] and lp.work < self.most_work:
                    self._reduce_row(i)
            # The slacks come first, so that redundant rows go before they can serve as pivot rows.
            for j in range(lp.size - 1, -1, -1):
                if lp.state[j] == PRESENT and lp.work < self.most_work:
                    self._eliminate_if_implied_free(j)
            lp.work += 10 * lp.size

    def _bound_multipliers(self) -> None:
        """Bound each multiplier by the column singletons of its row that have an infinite bound."""
        lp = self.lp
        for i in range(lp.m):
            self.min_multiplier[i], self.max_multiplier[i] = -INFINITY, INFINITY
        for j in range(lp.size):
            if lp.column_length(j) == 1:
                p = self.columns.start[j]
                i, entry = self.columns.index[p], self.columns.value[p]
                if self._extreme_term(j, entry, 1.0) == INFINITY:
                    self.max_multiplier[i] = min(self.max_multiplier[i], lp.cost[j] / entry)
                if self._extreme_term(j, entry, -1.0) == -INFINITY:
                    self.min_multiplier[i] = max(self.min_multiplier[i], lp.cost[j] / entry)

    def _fix_if_dominated(self, j: int) -> int:
        """Remove variable j if it is fixed, dominated, or free with no entries and no cost."""
        lp = self.lp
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

    def _reduce_row(self, i: int) -> int:
        """Remove row i if it is a doubleton equation or a forcing row."""
        lp = self.lp
        if lp.row_length(i) == 2:
            return self._eliminate_doubleton(i)
        if lp.row_length(i) > 0:
            self._update_activity(i)
            if self.infinite_below[i] == 0 and fabs(self.min_activity[i] - lp.right_side[i]) <= TOLERANCE:
                return lp.force(i, 1.0)
            if self.infinite_above[i] == 0 and fabs(self.max_activity[i] - lp.right_side[i]) <= TOLERANCE:
                return lp.force(i, -1.0)
        return 0

    def _eliminate_doubleton(self, i: int) -> int:
        """Eliminate the variable with the shorter column, or the other if that pivot is too small."""
        lp, p, q = self.lp, self.rows.start[i], self.rows.start[i] + 1
        if lp.column_length(self.rows.index[p]) > lp.column_length(self.rows.index[q]):
            p, q = q, p
        is_singleton = lp.column_length(self.rows.index[p]) == 1
        if fabs(self.rows.value[p]) < PIVOT_THRESHOLD * fabs(self.rows.value[q]) and not is_singleton:
            p, q = q, p
        j, pivot = self.rows.index[p], self.rows.value[p]
        partner, entry = self.rows.index[q], self.rows.value[q]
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
        lp.tighten_bounds(partner, lower, upper)
        lp.postsolve_stack.name_partner(partner, entry, inherited)
        return lp.eliminate(i, j)

    def _eliminate_if_implied_free(self, j: int) -> int:
        """Pivot on the shortest row that gives a stable pivot and little fill."""
        lp, count = self.lp, self.lp.column_length(j)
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
