"""Dual steepest-edge pricing, which chooses the variable to leave the basis (Forrest and Goldfarb 1992).

The weight of position i is beta_i = |rho_i|^2, where rho_i is row i of inv(B). The position with the largest
violation_i^2 / beta_i  leaves.

Let q enter in position p, with B y = a_q and B tau = rho_p, and let r_i = y_i / y_p. Each other row of inv(B)
becomes rho_i - r_i rho_p, so

    beta_i  <-  beta_i - 2 r_i tau_i + r_i^2 beta_p,        beta_p  <-  beta_p / y_p^2.

Invariants: the weights start at 1, which is exact for a basis of slacks and an estimate for any other. The
weight beta_p is computed afresh from rho_p before it is used, so its error does not spread to the others.
"""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.vector import SparseVector

SECTION = 2000  # One search looks at no more than this many violated positions.
SMALLEST_WEIGHT = 1e-4  # Cancellation in the recurrence may not take a weight below this.
WEIGHT_ERROR = 4.0  # If the chosen weight was too small by this factor, the choice is made again.


class DualSteepestEdge:
    """`candidate[:count]` holds every position with a `violation`, and some that no longer have one."""

    def __init__(self, basis: Basis, tolerance: float) -> None:
        self.basis = basis
        self.variables = basis.variables
        self.tolerance = tolerance
        self.weight = work_reals(basis.m, 1.0)
        self.violation = work_reals(basis.m)
        self.candidate = work_integers(basis.m + 1)
        self.listed = work_integers(basis.m)
        self.count = self.cursor = 0
        self.row = basis.inverse_row
        self.tau = SparseVector(basis.m)

    def refresh(self) -> None:
        for position in range(self.basis.m):
            self._update_violation(position)

    def after_move(self, direction: SparseVector) -> None:
        """Take notice that the basic variables in the nonzero positions of this vector have moved."""
        for k in range(direction.count):
            self._update_violation(direction.index[k])

    def choose(self) -> int:
        """Return a position, whose row is then in `basis.inverse_row`, or -1 if all are feasible."""
        position = self._steepest()
        while position >= 0:
            self.basis.btran_row(position)
            estimate, weight = self.weight[position], 0.0
            for k in range(self.row.count):
                entry = self.row.value[self.row.index[k]]
                weight += entry * entry
            self.weight[position] = weight
            if not weight > WEIGHT_ERROR * estimate:
                break
            position = self._steepest()
        return position

    def before_pivot(self, position: int, column: SparseVector) -> None:
        """Apply the recurrence. The `column` is y, and the basis holds rho_p."""
        self.tau.clear()
        for k in range(self.row.count):
            i = self.tau.index[k] = self.row.index[k]
            self.tau.value[i] = self.row.value[i]
        self.tau.count = self.row.count
        self.basis.lu.ftran(self.tau, False)
        weight, reciprocal = self.weight[position], 1.0 / column.value[position]
        for k in range(column.count):
            i = column.index[k]
            ratio = column.value[i] * reciprocal
            change = ratio * (ratio * weight - 2.0 * self.tau.value[i])
            self.weight[i] = max(self.weight[i] + change, SMALLEST_WEIGHT)
        self.weight[position] = max(weight * reciprocal * reciprocal, SMALLEST_WEIGHT)

    def _steepest(self) -> int:
        """Return the best position in the next section of the candidates, taken cyclically, or -1."""
        best, best_score, count, k, seen = -1, -1.0, self.count, self.cursor, 0
        while seen < min(count, SECTION):
            k = k if k < count else 0
            position = self.candidate[k]
            violation = self.violation[position]
            if violation == 0.0:
                count -= 1
                self.candidate[k], self.listed[position] = self.candidate[count], 0
                continue
            if best < 0 or violation * violation > best_score * self.weight[position]:
                best, best_score = position, violation * violation / self.weight[position]
            k, seen = k + 1, seen + 1
        self.searched = seen
        self.count, self.cursor = count, k if count > SECTION else 0
        return best

    def _update_violation(self, position: int) -> None:
        j = self.basis.head[position]
        value = self.variables.value[j]
        violation = max(self.variables.lower[j] - value, value - self.variables.upper[j])
        is_violated = 1 if violation > self.tolerance else 0
        self.violation[position] = violation if is_violated else 0.0
        self.candidate[self.count] = position
        self.count += is_violated & ~self.listed[position]
        self.listed[position] |= is_violated
