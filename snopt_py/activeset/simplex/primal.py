"""The primal simplex method with bounds (Dantzig 1963), for any phase whose objective is piecewise linear.

With the costs c of the present phase and B' pi = c_B, the reduced gradients are d_j = c_j - a_j' pi.

    Price        Choose a nonbasic q that improves the objective by moving with the sign sigma = -sign(d_q).
    FTRAN        Solve B y = a_q. A step theta adds sigma theta to v_q, and takes sigma theta y from v_B.
    Ratio test   Find the theta at which v_q, or the basic variable in some position p, meets a bound.
    Bound flip   If that is v_q, it stays nonbasic and B does not change.
    BTRAN        Otherwise solve B' rho = e_p, for the pivot row and the update of the factors.
    Pivot        Put a_q in position p of B. The variable that was there becomes nonbasic.

Invariants: (A -I) v = 0, and a hard bound that holds goes on holding, within EXPAND's working tolerance. An
iteration recomputes d_q as c_q - c_B' y and the pivot y_p as rho' a_q before it changes the point. A reason
to stop is only a suspicion, which the caller confirms on fresh factors.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import BASIC

# A pivot below this, relative to the largest entry of y, is put off while another variable can enter.
SMALL_PIVOT = 1e-7
# A reduced gradient below this, relative to the sum of its terms, is rounding error.
SLOPE_NOISE = 1e-13
# A ray proves unboundedness only if its slope exceeds this, relative to the sum of the slope's terms.
RAY_NOISE = 1e-10
# An entry of y may be wrong by this much, relative to the largest.
COLUMN_NOISE = 1e-12
# New factors are due if the two values of d_q differ by more than this relative and this absolute error.
RELATIVE_MISMATCH, ABSOLUTE_MISMATCH = 0.1, 1e-7


class PrimalSimplex:
    def __init__(self, basis: Basis, pricing: Pricing, ratio_test: RatioTest, counters: Counters) -> None:
        self.basis = basis
        self.variables = basis.variables
        self.pricing = pricing
        self.ratio_test = ratio_test
        self.counters = counters
        self.column = SparseVector(basis.m)
        self.cost_changes = SparseVector(basis.m)
        self.postponed = 0  # This counts the candidates that were rejected for their small pivots.
        self.take_any_pivot = False
        self.seeking_feasibility = False

    def restart(self, counters: Counters) -> None:
        """Become as new."""
        self.counters, self.postponed, self.take_any_pivot, self.seeking_feasibility = (
            counters,
            0,
            False,
            False,
        )
        self.column.usual_count = self.cost_changes.usual_count = 0.0
        self.pricing.restart()

    def refresh(self, tolerance: float) -> None:
        """Start again from new factors or new costs."""
        self.pricing.refresh(tolerance)

    def run(self, pause_at: int) -> StopReason:
        """Iterate until there is a reason to stop, or until the iteration count is `pause_at`."""
        reason = self._iterate()
        while reason == StopReason.PAUSED and self.counters.iterations < pause_at:
            reason = self._iterate()
        return reason

    def _iterate(self) -> StopReason:
        if self.basis.is_due() or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.variables.violated == 0 and self.seeking_feasibility:
            return StopReason.FEASIBLE

        # Price.
        entering = self.entering = self.pricing.choose()
        if entering < 0:
            return StopReason.STATIONARY
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS

        # FTRAN.
        self.basis.ftran_column(entering, self.column)
        if not self._confirm_reduced_gradient(entering):
            return StopReason.PAUSED

        # Ratio test.
        self._find_length(entering)
        if self.ratio_test.length == INFINITY:
            return self._judge_ray(entering)

        # Bound flip.
        if self.ratio_test.position < 0:
            self._flip_bound(entering)
            return StopReason.PAUSED

        # BTRAN.
        if not self._accept_pivot(entering):
            return StopReason.PAUSED
        self.basis.btran_row(self.ratio_test.position)

        # Pivot.
        if self.basis.confirms(entering, self.ratio_test.pivot):
            self._pivot(entering)
        return StopReason.PAUSED

    def edge(self) -> Reals:
        """Return the rates of all the variables in the latest step, or along the ray that was found."""
        rates = reals(self.variables.size)
        for k in range(self.column.count):
            position = self.column.index[k]
            rates[self.basis.head[position]] = -self.sign * self.column.value[position]
        rates[self.entering] = self.sign
        return rates

    def has_level_edge(self, j: int, sign: float) -> bool:
        """Say whether nonbasic variable j can move a positive distance with this sign."""
        self.basis.ftran_column(j, self.column)
        self.ratio_test.find_block(self.column, -sign, 1.0)
        return not self.ratio_test.degenerate

    def _confirm_reduced_gradient(self, j: int) -> bool:
        """Compute the reduced gradient again, from the column. It must still point the same way."""
        slope = self.variables.cost[j]
        self.terms = fabs(slope)
        for k in range(self.column.count):
            position = self.column.index[k]
            term = self.variables.cost[self.basis.head[position]] * self.column.value[position]
            slope -= term
            self.terms += fabs(term)
        priced = self.pricing.reduced_gradient[j]
        self.pricing.reduced_gradient[j] = slope
        self.sign = -1.0 if slope > 0.0 else 1.0
        self.gain = gain(self.variables, j, slope)
        allowed = RELATIVE_MISMATCH * fabs(priced) + ABSOLUTE_MISMATCH
        if fabs(slope - priced) > allowed and self.basis.lu.updates > 0:
            self.basis.refactor_reason = RefactorReason.INCONSISTENCY
            return False
        if slope * priced <= 0.0 or self.gain <= max(0.5 * self.pricing.tolerance, SLOPE_NOISE * self.terms):
            self.variables.reject(j)
            return False
        return True

    def _find_length(self, j: int) -> None:
        """The step is limited by the next bound of the entering variable, on the side that it enters."""
        side = self.variables.side[j]
        self.variables.side[j] = self.variables.side_entered(j, self.sign)
        limit = max(self.sign * (self.variables.next_bound(j, self.sign) - self.variables.value[j]), 0.0)
        self.variables.side[j] = side
        if self.seeking_feasibility:
            self.ratio_test.find_long_step(self.column, -self.sign, limit, self.gain)
        else:
            self.ratio_test.find_block(self.column, -self.sign, limit)

    def _judge_ray(self, j: int) -> StopReason:
        """Reject a ray in phase 1, whose objective is bounded, or one whose slope may be rounding error."""
        largest_cost = 0.0
        for k in range(self.column.count):
            largest_cost = max(largest_cost, fabs(self.variables.cost[self.basis.head[self.column.index[k]]]))
        noise = COLUMN_NOISE * largest_cost * self.ratio_test.largest
        if self.variables.objective_weight == 0.0 or not self.gain > RAY_NOISE * self.terms + noise:
            self.variables.reject(j)
            return StopReason.PAUSED
        return StopReason.RAY

    def _accept_pivot(self, j: int) -> bool:
        if fabs(self.ratio_test.pivot) < SMALL_PIVOT * self.ratio_test.largest and not self.take_any_pivot:
            self.variables.reject(j)
            self.postponed += 1
            return False
        return True

    def _flip_bound(self, j: int) -> None:
        self._move(j)
        self.pricing.after_cost_change(j, self.variables.make_nonbasic(j))
        self._update_sides()

    def _pivot(self, j: int) -> int:
        position = self.ratio_test.position
        leaving = self.basis.head[position]
        self._move(j)
        self.pricing.before_pivot(j, position, self.column)
        self.basis.replace(position, j, self.ratio_test.pivot)
        self.pricing.after_cost_change(leaving, self.variables.make_nonbasic(leaving))
        self.counters.left_basis, self.counters.pivot = leaving, self.ratio_test.pivot
        self.take_any_pivot = False
        self._update_sides()
        return 0

    def _move(self, j: int) -> None:
        self.counters.begin(j, self.pricing.reduced_gradient[j])
        self.counters.left_superbasics = j
        self.counters.count(self.ratio_test.length, self.ratio_test.degenerate)
        self.variables.release(j, self.sign, BASIC)
        self.pricing.reduced_gradient[j] = -self.sign * self.gain
        self.variables.value[j] += self.sign * self.ratio_test.length
        self.basis.move(self.column, -self.sign * self.ratio_test.length)
        self.ratio_test.expand()

    def _update_sides(self) -> None:
        """Give new costs to the basic variables that crossed a bound, and tell the pricing."""
        if not (self.seeking_feasibility or (self.variables.any_elastic and self.variables.may_pass)):
            return
        self.cost_changes.clear()
        for k in range(self.column.count):
            j = self.basis.head[self.column.index[k]]
            if self.variables.side[j] | self.variables.elastic[j]:
                side = self.variables.find_side(j) & (self.variables.side[j] | self.variables.elastic[j])
                if side != self.variables.side[j]:
                    self.cost_changes.put(self.column.index[k], self.variables.put_on_side(j, side))
        if self.cost_changes.count > 0 and not self.basis.is_due():
            self.pricing.after_basic_cost_changes(self.cost_changes)
