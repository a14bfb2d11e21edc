"""Which reductions to make. What looks infeasible or unbounded is left for the simplex method to prove."""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.linalg.sparse.arrays import integers, reals
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN
from snopt_py.presolve.postsolve_stack import PINCHED
from snopt_py.presolve.working_lp import PRESENT, WorkingLp

TOLERANCE = 1e-10
SMALL_PIVOT = 0.01  # beside the largest entry of its row
MOST_FILL = 12  # more entries than a substitution removes
WORK_PER_ENTRY = 300  # keeps the time linear when some lines are very long
FEW = 1000  # a pass that removes less than one variable in so many is the last


class Rules:
    """The left side of row i lies between `least[i]` and `most[i]`, but for so many infinite terms."""

    def __init__(self, system: WorkingLp) -> None:
        self.system, self.rows, self.columns = system, system.rows, system.columns
        self.least, self.most = reals(system.m), reals(system.m)
        self.infinite_below, self.infinite_above = integers(system.m), integers(system.m)
        self.least_multiplier, self.most_multiplier = reals(system.m), reals(system.m)
        self.most_work = WORK_PER_ENTRY * (system.columns.entries() + 10_000)

    def apply(self) -> None:
        system, before = self.system, -self.system.size
        while FEW * (system.postsolve_stack.steps - before) > system.size and system.work < self.most_work:
            before = system.postsolve_stack.steps
            self._bound_multipliers()
            for j in range(system.size - 1, -1, -1):
                if system.state[j] == PRESENT and system.work < self.most_work:
                    self._fix_if_dominated(j)
            for i in range(system.m):
                if system.has_row[i] and system.work < self.most_work:
                    self._reduce_row(i)
            for j in range(system.size - 1, -1, -1):  # slacks first: those of redundant rows are free
                if system.state[j] == PRESENT and system.work < self.most_work:
                    self._eliminate_if_free(j)
            system.work += 10 * system.size

    def _bound_multipliers(self) -> None:
        """A variable that is in one row and lacks a bound limits that row's multiplier."""
        system = self.system
        for i in range(system.m):
            self.least_multiplier[i], self.most_multiplier[i] = -INFINITY, INFINITY
        for j in range(system.size):
            if system.column_length(j) == 1:
                i, entry = (
                    self.columns.index[self.columns.start[j]],
                    self.columns.value[self.columns.start[j]],
                )
                if self._term(j, entry, 1.0) == INFINITY:
                    self.most_multiplier[i] = min(self.most_multiplier[i], system.cost[j] / entry)
                if self._term(j, entry, -1.0) == -INFINITY:
                    self.least_multiplier[i] = max(self.least_multiplier[i], system.cost[j] / entry)

    def _fix_if_dominated(self, j: int) -> int:
        """Its reduced cost has the same sign for all multipliers within their limits."""
        system = self.system
        lower, upper = system.lower[j], system.upper[j]
        if lower == upper:
            return system.fix(j, AT_LOWER)
        least = most = system.cost[j]
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, entry = self.columns.index[p], self.columns.value[p]
            least -= entry * (self.most_multiplier[i] if entry > 0.0 else self.least_multiplier[i])
            most -= entry * (self.least_multiplier[i] if entry > 0.0 else self.most_multiplier[i])
        may_be_source = system.column_length(j) == 1 and upper - lower == INFINITY
        margin = TOLERANCE * (1.0 + fabs(system.cost[j])) if may_be_source else 0.0
        if least >= margin and lower > -INFINITY:
            return system.fix(j, AT_LOWER)
        if most <= -margin and upper < INFINITY:
            return system.fix(j, AT_UPPER)
        if system.column_length(j) == 0 and system.cost[j] == 0.0:
            return system.fix(j, BETWEEN)
        return 0

    def _reduce_row(self, i: int) -> int:
        system = self.system
        if system.row_length(i) == 2:
            return self._merge_pair(i)
        if system.row_length(i) > 0:
            self._measure(i)
            if self.infinite_below[i] == 0 and fabs(self.least[i] - system.right_side[i]) <= TOLERANCE:
                return system.force(i, 1.0)
            if self.infinite_above[i] == 0 and fabs(self.most[i] - system.right_side[i]) <= TOLERANCE:
                return system.force(i, -1.0)
        return 0

    def _merge_pair(self, i: int) -> int:
        """Of two variables that determine each other, one takes over the other's bounds."""
        system, p, q = self.system, self.rows.start[i], self.rows.start[i] + 1
        if system.column_length(self.rows.index[p]) > system.column_length(self.rows.index[q]):
            p, q = q, p
        is_alone = system.column_length(self.rows.index[p]) == 1
        if fabs(self.rows.value[p]) < SMALL_PIVOT * fabs(self.rows.value[q]) and not is_alone:
            p, q = q, p
        j, pivot, partner, entry = (
            self.rows.index[p],
            self.rows.value[p],
            self.rows.index[q],
            self.rows.value[q],
        )
        lower = (system.right_side[i] - self._term(j, pivot, entry)) / entry
        upper = (system.right_side[i] - self._term(j, pivot, -entry)) / entry
        inherited = BELOW if lower > system.lower[partner] else 0
        inherited |= ABOVE if upper < system.upper[partner] else 0
        lower, upper = max(lower, system.lower[partner]), min(upper, system.upper[partner])
        if lower > upper + TOLERANCE:
            return 0
        if lower >= upper - TOLERANCE:
            lower = upper = upper if inherited & BELOW else lower
            inherited |= PINCHED
        system.narrow(partner, lower, upper)
        system.postsolve_stack.name_partner(partner, entry, inherited)
        return system.eliminate(i, j)

    def _eliminate_if_free(self, j: int) -> int:
        """Take the shortest row that gives a stable pivot and little fill."""
        system, count = self.system, self.system.column_length(j)
        best, shortest = -1, system.size + 1
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, length = self.columns.index[p], system.row_length(self.columns.index[p])
            fill = (length - 1.0) * (count - 1.0) - (length + count - 1.0)
            if length < shortest and fill <= MOST_FILL:
                system.work += length if count > 1 else 0
                if count == 1 or fabs(self.columns.value[p]) >= SMALL_PIVOT * self.rows.largest(i):
                    best, shortest = i, length
        return system.eliminate(best, j) if best >= 0 and self._is_free(j) else 0

    def _is_free(self, j: int) -> bool:
        """Whether the rows and the other variables' bounds keep it within its own."""
        lower, upper = -INFINITY, INFINITY
        for p in range(self.columns.start[j], self.columns.end[j]):
            i, entry = self.columns.index[p], self.columns.value[p]
            self._measure(i)
            lower = max(lower, (self.system.right_side[i] - self._others(i, j, entry, entry)) / entry)
            upper = min(upper, (self.system.right_side[i] - self._others(i, j, entry, -entry)) / entry)
        return lower >= self.system.lower[j] - TOLERANCE and upper <= self.system.upper[j] + TOLERANCE

    def _term(self, j: int, entry: float, sign: float) -> float:
        """The most that `entry` times variable j can be, or the least if `sign` is negative."""
        return entry * (self.system.upper[j] if (entry > 0.0) == (sign > 0.0) else self.system.lower[j])

    def _others(self, i: int, j: int, entry: float, sign: float) -> float:
        """Likewise for the rest of row i."""
        own = self._term(j, entry, sign)
        infinite = self.infinite_above[i] if sign > 0.0 else self.infinite_below[i]
        if fabs(own) == INFINITY:
            own, infinite = 0.0, infinite - 1
        return sign * INFINITY if infinite else (self.most[i] if sign > 0.0 else self.least[i]) - own

    def _measure(self, i: int) -> None:
        if not self.system.changed[i]:
            return
        self.system.changed[i] = self.infinite_below[i] = self.infinite_above[i] = 0
        self.system.work += self.system.row_length(i)
        self.least[i] = self.most[i] = 0.0
        for p in range(self.rows.start[i], self.rows.end[i]):
            least = self._term(self.rows.index[p], self.rows.value[p], -1.0)
            most = self._term(self.rows.index[p], self.rows.value[p], 1.0)
            if least == -INFINITY:
                self.infinite_below[i] += 1
            else:
                self.least[i] += least
            if most == INFINITY:
                self.infinite_above[i] += 1
            else:
                self.most[i] += most
