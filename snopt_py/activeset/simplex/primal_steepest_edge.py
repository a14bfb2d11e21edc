"""Projected steepest-edge pricing for the primal simplex method (Forrest and Goldfarb 1992).

Moving nonbasic variable j by 1 follows the edge eta_j, which is -inv(B) a_j in the basic variables. Its
weight gamma_j is its squared length in the reference framework: the variables that were nonbasic at the last
reset. The variable with the largest  d_j^2 / gamma_j  enters.

Let q enter in position p, with B y = a_q and the pivot row alpha = e_p' inv(B) (A -I). Let B' w be y with
zeros outside the framework, and let r_j = alpha_j / y_p. Each edge becomes eta_j - r_j eta_q, so

    d_j      <-  d_j - r_j d_q,                                d_leaving      <-  -d_q / y_p,
    gamma_j  <-  gamma_j - 2 r_j a_j' w + r_j^2 gamma_q,       gamma_leaving  <-  gamma_q / y_p^2.

Invariants: gamma_j is at least what entries j and q of the new edge contribute, which guards against
cancellation. The weight gamma_q is computed afresh from y. After it has disagreed with the recurrence
ERRORS_ALLOWED times, the next refresh resets the framework, and every weight is 1 again.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.inline import dot
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import BASIC

SMALLEST_WEIGHT = 1e-6  # An edge can have no length in the framework, but its weight must be positive.
WEIGHT_ERROR = 0.5  # An updated weight counts as wrong if its relative error exceeds this.
ERRORS_ALLOWED = 10  # The framework is reset after this many wrong weights.
NEGLIGIBLE_RATIO = 1e-14  # An r_j this small is rounding error, and variable j is not updated.


class PrimalSteepestEdge(Pricing):
    """`candidate[:attractive]` holds every variable worth moving, and some that no longer are."""

    def __init__(self, basis: Basis) -> None:
        super().__init__(basis, 1)
        self.section = 1
        self.weight = work_reals(self.matrix.size)
        self.in_reference = work_reals(self.matrix.size)
        self.candidate = work_integers(self.matrix.size + 1)
        self.listed = work_integers(self.matrix.size)
        self.pivot_row = SparseVector(self.matrix.size)
        self.projection = SparseVector(self.matrix.m)
        self.errors = ERRORS_ALLOWED

    def restart(self) -> None:
        self.errors, self.projection.usual_count = ERRORS_ALLOWED, 0.0

    def weights(self) -> Reals | None:
        """The weight of a variable outside the framework has a minus sign."""
        if self.errors >= ERRORS_ALLOWED:
            return None
        weights = reals(self.matrix.size)
        for j in range(self.matrix.size):
            weights[j] = self.weight[j] if self.in_reference[j] else -self.weight[j]
        return as_array(weights)

    def take_weights(self, weights: Reals) -> None:
        self.errors = 0
        for j in range(self.matrix.size):
            self.weight[j], self.in_reference[j] = fabs(weights[j]), 1.0 if weights[j] > 0 else 0.0

    def refresh(self, tolerance: float) -> None:
        Pricing.refresh(self, tolerance)
        if self.errors >= ERRORS_ALLOWED:
            self._reset()
        self.attractive = 0
        for j in range(self.matrix.size):
            self.matrix.show(j, self.variables.may_enter(j))
            self.listed[j] = 0
            self._list_if_attractive(j)

    def _reset(self) -> None:
        self.errors = 0
        for j in range(self.matrix.size):
            self.weight[j] = 1.0
            self.in_reference[j] = 0.0 if self.variables.state[j] == BASIC else 1.0

    def choose(self) -> int:
        """Return the steepest edge, or -1, and drop the candidates that are no longer attractive."""
        best, best_score, count = -1, 0.0, 0
        for k in range(self.attractive):
            j = self.candidate[k]
            gained = gain(self.variables, j, self.reduced_gradient[j])
            keep = 1 if gained > self.tolerance else 0
            self.candidate[count], self.listed[j] = j, keep
            count += keep
            gained = max(gained, 0.0) * keep
            if gained * gained > best_score * self.weight[j]:
                best, best_score = j, gained * gained / self.weight[j]
        self.attractive = count
        return best

    def count_attractive(self) -> int:
        count = 0
        for k in range(self.attractive):
            j = self.candidate[k]
            if gain(self.variables, j, self.reduced_gradient[j]) > self.tolerance:
                count += 1
        return count

    def before_pivot(self, entering: int, position: int, column: SparseVector) -> None:
        """Apply the recurrences. The `column` is y, and the basis holds row p of inv(B)."""
        leaving, pivot = self.basis.head[position], column.value[position]
        weight = self._project(entering, column)
        self.matrix.show(entering, False)
        self.matrix.combine_rows(self.basis.inverse_row, self.pivot_row)
        slope, entering_in_reference = self.reduced_gradient[entering], self.in_reference[entering]
        reciprocal = 1.0 / pivot
        for k in range(self.pivot_row.count):
            j = self.pivot_row.index[k]
            ratio = self.pivot_row.value[j] * reciprocal
            if fabs(ratio) > NEGLIGIBLE_RATIO:
                self.reduced_gradient[j] -= ratio * slope
                inner_product = dot(self.matrix.columns, j, self.projection)
                least = max(self.in_reference[j] + entering_in_reference * ratio * ratio, SMALLEST_WEIGHT)
                self.weight[j] = max(self.weight[j] + ratio * (ratio * weight - 2.0 * inner_product), least)
                self._list_if_attractive(j)
        self.reduced_gradient[entering] = 0.0
        self.reduced_gradient[leaving] = -slope * reciprocal
        self.weight[leaving] = max(weight * reciprocal * reciprocal, SMALLEST_WEIGHT)

    def _project(self, entering: int, column: SparseVector) -> float:
        """Solve for w, which is kept in `projection`, and return the true gamma_q."""
        weight, count = self.in_reference[entering], 0
        self.projection.clear()
        for k in range(column.count):
            position = column.index[k]
            value = column.value[position] * self.in_reference[self.basis.head[position]]
            weight += value * value
            self.projection.value[position], self.projection.index[count] = value, position
            count += 1 if value != 0.0 else 0
        self.projection.count = count
        self.basis.lu.btran(self.projection, False)
        if fabs(weight - self.weight[entering]) > WEIGHT_ERROR * (weight + SMALLEST_WEIGHT) + SMALLEST_WEIGHT:
            self.errors += 1
        return weight

    def after_cost_change(self, j: int, change: float) -> None:
        self.reduced_gradient[j] += change
        self.matrix.show(j, self.variables.may_enter(j))
        self._list_if_attractive(j)

    def after_basic_cost_changes(self, changes: SparseVector) -> None:
        self.basis.lu.btran(changes, False)
        self.matrix.combine_rows(changes, self.pivot_row)
        for k in range(self.pivot_row.count):
            j = self.pivot_row.index[k]
            self.reduced_gradient[j] -= self.pivot_row.value[j]
            self._list_if_attractive(j)

    def _list_if_attractive(self, j: int) -> None:
        """Always writing one entry ahead avoids a branch that the processor could not predict."""
        gained = gain(self.variables, j, self.reduced_gradient[j])
        new = (1 if gained > self.tolerance else 0) & ~self.listed[j]
        self.candidate[self.attractive] = j
        self.listed[j] |= new
        self.attractive += new
