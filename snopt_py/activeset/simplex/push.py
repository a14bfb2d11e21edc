"""The push phases, which turn a complementary solution of an LP into a basic one (Megiddo 1991).

The solution is v with the reduced costs d, where d_j = 0 unless v_j is on a bound. A basis fits it if every
basic variable has d_j = 0, and every other one is on a bound. Each push mends one variable that does not fit
(Bixby and Saltzman 1994):

- Dual push. For a basic j with d_j != 0, form the pivot row alpha, and set  d <- d - t alpha  until d_j = 0.
  If another d_q would take the wrong sign first, stop there, and q takes j's place in the basis.
- Primal push. For a superbasic q, solve B y = a_q, and move v_q to its nearer bound, and v_B against y.
  If a basic variable would pass a bound first, stop there, and q takes its place.

Invariants: v and d stay feasible and complementary, so they stay optimal. A dual push does not change v, and
a primal one does not change d. Both ratio tests are those of Harris (1973). The solution need not satisfy the
rows exactly, and is never recomputed from the basis, which would magnify its errors.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.states import inward_sign, is_on_bound
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN

PIVOT_TOLERANCE = (
    1e-5  # A smaller entry blocks no push. The simplex method removes the error that this leaves.
)


class Pushes:
    """`following` is the next position of the basis, or the next variable, that the phase looks at."""

    def __init__(self, basis: Basis, value: Reals, reduced_cost: Reals, primal: float, dual: float) -> None:
        """The two vectors are overwritten. `primal` and `dual` are tolerances."""
        self.basis, self.matrix, self.variables = basis, basis.matrix, basis.variables
        self.value, self.reduced_cost = value, reduced_cost
        self.primal_tolerance, self.dual_tolerance = primal, dual
        self.row, self.column = SparseVector(self.matrix.size), SparseVector(basis.m)
        self.is_dual, self.following, self.count, self.pivots = True, 0, 0, 0

    def begin(self, is_dual: bool) -> None:
        self.is_dual, self.following, self.count = is_dual, 0, 0
        for j in range(self.matrix.size if is_dual else 0):
            self.matrix.show(j, self.variables.may_enter(j))

    def run(self, most: int) -> StopReason:
        """Make up to this many pushes. STATIONARY means that the phase is complete."""
        end, pause_at = self.basis.m if self.is_dual else self.matrix.size, self.count + most
        with cython.nogil:
            while self.following < end and self.count < pause_at and not self.basis.is_due():
                if self._push_dual(self.following) if self.is_dual else self._push_primal(self.following):
                    self.following += 1
        if self.basis.is_due():
            return StopReason.REFACTORIZE
        return StopReason.PAUSED if self.following < end else StopReason.STATIONARY

    def _push_dual(self, position: int) -> int:
        """Return False if new factors are needed first."""
        j = self.basis.head[position]
        if self.reduced_cost[j] == 0.0:
            return True
        self.basis.btran_row(position)
        self.matrix.combine_rows(self.basis.inverse_row, self.row)
        step, entering = self.reduced_cost[j], self._blocking_nonbasic(self.reduced_cost[j])
        if entering >= 0:
            self.basis.ftran_column(entering, self.column)
            if not self.basis.confirms(entering, self.column.value[position]):
                return False
            step = self.reduced_cost[entering] / self.row.value[entering]

        for k in range(self.row.count):
            other = self.row.index[k]
            moved, state = (
                self.reduced_cost[other] - step * self.row.value[other],
                self.variables.state[other],
            )
            self.reduced_cost[other] = (
                moved if is_on_bound(state) and inward_sign(state) * moved > 0.0 else 0.0
            )
        self.reduced_cost[j] -= step
        if entering >= 0:
            self.reduced_cost[entering] = 0.0
            self._exchange(position, entering)
            self.matrix.show(entering, False)
            self.matrix.show(j, self.variables.may_enter(j))
        self.count += 1
        return True

    def _blocking_nonbasic(self, step: float) -> int:
        """Return the variable whose reduced cost keeps the dual step from this length, or -1."""
        sign, relaxed = 1.0 if step > 0.0 else -1.0, fabs(step)
        for k in range(self.row.count):
            j = self.row.index[k]
            rate, slack = self._dual_rate(j, sign), fabs(self.reduced_cost[j]) + self.dual_tolerance
            if rate > PIVOT_TOLERANCE and slack < relaxed * rate:
                relaxed = slack / rate
        blocking, largest = -1, PIVOT_TOLERANCE
        for k in range(self.row.count if relaxed < fabs(step) else 0):
            j = self.row.index[k]
            rate = self._dual_rate(j, sign)
            if rate > largest and fabs(self.reduced_cost[j]) <= relaxed * rate:
                blocking, largest = j, rate
        return blocking

    def _dual_rate(self, j: int, sign: float) -> float:
        """Return the rate at which a step of this sign takes d_j towards a sign that it may not have."""
        state = self.variables.state[j]
        return (
            sign * inward_sign(state) * self.row.value[j] if is_on_bound(state) else fabs(self.row.value[j])
        )

    def _push_primal(self, j: int) -> int:
        """Return False if new factors are needed first. A free variable is pushed to zero."""
        if self.variables.state[j] == BASIC or is_on_bound(self.variables.state[j]):
            return True
        state = self._nearer_state(j)
        target = self._value_in(j, state)
        self.basis.ftran_column(j, self.column)
        step = target - self.value[j]
        position = self._blocking_basic(step)
        if position >= 0:
            self.basis.btran_row(position)
            if not self.basis.confirms(j, self.column.value[position]):
                return False
            leaving, pivot = self.basis.head[position], self.column.value[position]
            step = (self.value[leaving] - self._bound_ahead(leaving, -step * pivot)) / pivot

        for k in range(self.column.count):
            other = self.basis.head[self.column.index[k]]
            moved = self.value[other] - step * self.column.value[self.column.index[k]]
            self.value[other] = min(max(moved, self.variables.lower[other]), self.variables.upper[other])
        if position >= 0:
            self.value[j] += step
            self._exchange(position, j)
        else:
            self.value[j], self.variables.state[j] = target, state
        self.count += 1
        return True

    def _blocking_basic(self, step: float) -> int:
        """Return the position whose variable keeps the primal step from this length, or -1."""
        sign, relaxed = -1.0 if step > 0.0 else 1.0, fabs(step)
        for k in range(self.column.count):
            j, rate = self.basis.head[self.column.index[k]], sign * self.column.value[self.column.index[k]]
            slack = fabs(self._bound_ahead(j, rate) - self.value[j]) + self.primal_tolerance
            if fabs(rate) > PIVOT_TOLERANCE and slack < relaxed * fabs(rate):
                relaxed = slack / fabs(rate)
        blocking, largest = -1, PIVOT_TOLERANCE
        for k in range(self.column.count if relaxed < fabs(step) else 0):
            j, rate = self.basis.head[self.column.index[k]], sign * self.column.value[self.column.index[k]]
            if fabs(rate) > largest and fabs(self._bound_ahead(j, rate) - self.value[j]) <= relaxed * fabs(
                rate
            ):
                blocking, largest = self.column.index[k], fabs(rate)
        return blocking

    def _bound_ahead(self, j: int, rate: float) -> float:
        return self.variables.upper[j] if rate > 0.0 else self.variables.lower[j]

    def _nearer_state(self, j: int) -> int:
        below, above = self.value[j] - self.variables.lower[j], self.variables.upper[j] - self.value[j]
        return BETWEEN if min(below, above) == INFINITY else AT_LOWER if below <= above else AT_UPPER

    def _value_in(self, j: int, state: int) -> float:
        return self._bound_ahead(j, -inward_sign(state)) if is_on_bound(state) else 0.0

    def _exchange(self, position: int, entering: int) -> int:
        """The leaving variable is on a bound, to within rounding."""
        leaving = self.basis.head[position]
        self.basis.replace(position, entering, self.column.value[position])
        self.variables.state[leaving] = self._nearer_state(leaving)
        self.value[leaving] = self._value_in(leaving, self.variables.state[leaving])
        self.pivots += 1
        return 0
