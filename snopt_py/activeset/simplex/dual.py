"""The dual simplex method with bounds (Lemke 1954), in the form that Koberstein (2005) describes.

    Price        Choose a position p whose variable violates a bound: sigma is 1 above it and -1 below.
    BTRAN        Solve B' rho = e_p, and form the pivot row alpha = rho'(A -I).
    Ratio test   Choose the entering variable q, and the boxed variables whose breakpoints the step passes.
    FTRAN        Solve B y = a_q.
    Dual step    With t = d_q / alpha_q, set d <- d - t alpha. The leaving variable gets the reduced cost -t.
    Bound flips  Move the passed variables to their other bounds. One more FTRAN corrects v_B for all.
    Primal step  With theta = (v_p - its bound) / y_p, add theta to v_q, take theta y from v_B, and pivot.

Invariants: (A -I) v = 0, and the basis is dual feasible within the tolerance, with d_j >= 0 on a lower bound,
d_j <= 0 on an upper bound and d_j = 0 on neither. Where no bound flip can keep it so, the cost in
`variables.cost` is shifted. The final basis is therefore feasible, and optimal for the shifted costs.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.states import inward_sign, is_on_bound
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.simplex.bound_flipping_ratio_test import BoundFlippingRatioTest
from snopt_py.activeset.simplex.dual_steepest_edge import DualSteepestEdge
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, AT_UPPER

PIVOT_TOLERANCE = 1e-7  # The ratio test ignores entries of the pivot row that are no larger than this.
# Each entry of the pivot row, of the column and of the candidates for pricing costs so many visits.
VISITS_PER_RATIO, VISITS_PER_UPDATE, VISITS_PER_CANDIDATE = 6.0, 6.0, 2.0


class DualSimplex:
    def __init__(self, basis: Basis, counters: Counters, primal: float, dual: float, margin: Reals) -> None:
        """`primal` and `dual` are tolerances. A shifted reduced cost is left its `margin` from zero."""
        self.basis, self.matrix, self.variables = basis, basis.matrix, basis.variables
        self.counters = counters
        self.tolerance, self.margin = dual, margin
        self.reduced_cost = work_reals(self.matrix.size)
        self.pricing = DualSteepestEdge(basis, primal)
        self.ratio_test = BoundFlippingRatioTest(self.variables, self.reduced_cost, dual)
        self.row = SparseVector(self.matrix.size)
        self.column = SparseVector(basis.m)
        self.flips = SparseVector(basis.m)
        self.visits, self.most_work = 0.0, INFINITY  # The loop pauses when its `work` exceeds the second.

    def price(self, least: float) -> int:
        """Compute the reduced costs. Count those above `least` whose wrong signs no bound flip would mend."""
        self.basis.compute_multipliers()
        self.visits += 4.0 * self.matrix.pass_work
        wrong = 0
        for j in range(self.matrix.size):
            may_enter = self.variables.may_enter(j)
            self.matrix.show(j, may_enter)
            self.reduced_cost[j] = self.basis.reduced_gradient(j) if may_enter else 0.0
            if fabs(self.reduced_cost[j]) > least and self._has_wrong_sign(j) and not self._may_flip(j):
                wrong += 1
        return wrong

    def refresh(self) -> None:
        """Start again from new factors or new bounds."""
        self.price(INFINITY)
        for j in range(self.matrix.size):
            if not self._has_wrong_sign(j):
                continue
            if self._may_flip(j):
                self._flip_bound(j)
            else:
                self._shift_cost(j, self._feasible_sign(j) * self.margin[j])
        self._apply_flips()
        self.pricing.refresh()

    def run(self, pause_at: int) -> StopReason:
        """Iterate until there is a reason to stop. STATIONARY means that a violation cannot be reduced."""
        with cython.nogil:
            reason = self._iterate()
            while (
                reason == StopReason.PAUSED
                and self.counters.iterations < pause_at
                and self.work() < self.most_work
            ):
                reason = self._iterate()
        return reason

    def _iterate(self) -> StopReason:
        if self.basis.is_due():
            return StopReason.REFACTORIZE

        # Price, and BTRAN.
        position = self.pricing.choose()
        if position < 0:
            return StopReason.FEASIBLE
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS
        leaving = self.basis.head[position]
        sign = 1.0 if self.variables.value[leaving] > self.variables.upper[leaving] else -1.0

        # Form the pivot row, and make the ratio test on it.
        self.matrix.combine_rows(self.basis.inverse_row, self.row)
        entering = self.ratio_test.choose(self.row, sign, self.pricing.violation[position], PIVOT_TOLERANCE)
        if entering < 0:
            return StopReason.STATIONARY

        # FTRAN. The column and the row must agree on the pivot.
        self.basis.ftran_column(entering, self.column)
        pivot = self.column.value[position]
        if not self.basis.confirms(entering, pivot):
            return StopReason.REFACTORIZE
        if not pivot * self.row.value[entering] > 0.0:
            return StopReason.STATIONARY

        # Take the dual step with its bound flips, and then the primal step with its pivot.
        self.counters.begin(entering, self.reduced_cost[entering])
        self._step_dual(entering, leaving, sign)
        self._step_primal(entering, position, sign)
        self.visits += VISITS_PER_RATIO * self.row.count + VISITS_PER_UPDATE * self.column.count
        self.visits += VISITS_PER_CANDIDATE * self.pricing.searched
        return StopReason.PAUSED

    def count_violations(self) -> int:
        return int(np.count_nonzero(self.pricing.violation))

    def work(self) -> float:
        """Return all the work that has been done on this basis, in visits to sparse entries."""
        return self.visits + self.matrix.visits + self.basis.lu.visits()

    def _step_dual(self, entering: int, leaving: int, sign: float) -> None:
        """If d_q has the wrong sign, the step would go backwards, so its cost is shifted to make it zero."""
        step = self.reduced_cost[entering] / self.row.value[entering]
        if sign * step > 0.0:
            for k in range(self.row.count):
                self.reduced_cost[self.row.index[k]] -= step * self.row.value[self.row.index[k]]
            for k in range(self.ratio_test.flip_count):
                self._flip_bound(self.ratio_test.variable[k])
            self._apply_flips()
        else:
            self._shift_cost(entering, 0.0)
            step = 0.0
        self.reduced_cost[entering], self.reduced_cost[leaving] = 0.0, -step
        self.is_degenerate = step == 0.0

    def _step_primal(self, entering: int, position: int, sign: float) -> int:
        leaving, pivot = self.basis.head[position], self.column.value[position]
        bound = self.variables.upper[leaving] if sign > 0.0 else self.variables.lower[leaving]
        step = (self.variables.value[leaving] - bound) / pivot
        self.basis.move(self.column, -step)
        self.variables.value[entering] += step
        self.variables.value[leaving] = bound
        self.variables.state[leaving] = AT_UPPER if sign > 0.0 else AT_LOWER
        self.pricing.before_pivot(position, self.column)
        self.basis.replace(position, entering, pivot)
        self.pricing.after_move(self.column)
        self.matrix.show(entering, False)
        self.matrix.show(leaving, self.variables.may_enter(leaving))
        self.counters.left_superbasics, self.counters.left_basis = entering, leaving
        self.counters.pivot = pivot
        self.counters.count(fabs(step), self.is_degenerate)
        return 0

    def _feasible_sign(self, j: int) -> float:
        """Return the sign with which a nonbasic variable can move, or 0 if it can move both ways."""
        state = self.variables.state[j]
        return inward_sign(state) if is_on_bound(state) else 0.0

    def _has_wrong_sign(self, j: int) -> bool:
        return (
            fabs(self.reduced_cost[j]) > self.tolerance
            and self._feasible_sign(j) * self.reduced_cost[j] <= 0.0
        )

    def _may_flip(self, j: int) -> bool:
        return (
            is_on_bound(self.variables.state[j])
            and self.variables.upper[j] - self.variables.lower[j] < INFINITY
        )

    def _shift_cost(self, j: int, reduced_cost: float) -> None:
        self.variables.cost[j] += reduced_cost - self.reduced_cost[j]
        self.reduced_cost[j] = reduced_cost

    def _flip_bound(self, j: int) -> None:
        """Move variable j to its other bound, and add the effect on the rows to `flips`."""
        was_lower = self.variables.state[j] == AT_LOWER
        bound = self.variables.upper[j] if was_lower else self.variables.lower[j]
        self.matrix.add_column(j, self.variables.value[j] - bound, self.flips)
        self.variables.value[j], self.variables.state[j] = bound, AT_UPPER if was_lower else AT_LOWER

    def _apply_flips(self) -> None:
        """Correct the basic variables for all the bound flips that `flips` has gathered."""
        if self.flips.count > 0:
            self.basis.lu.ftran(self.flips, False)
            for k in range(self.flips.count):
                position = self.flips.index[k]
                self.variables.value[self.basis.head[position]] += self.flips.value[position]
            self.pricing.after_move(self.flips)
            self.flips.clear()
