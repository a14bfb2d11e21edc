"""Projected steepest-edge pricing (Forrest and Goldfarb 1992), on reduced gradients kept up to date."""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.inline import dot

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.linalg.sparse.arrays import integers, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import BASIC

SMALLEST_WEIGHT = 1e-6
WEIGHT_ERROR = 0.5  # relative
ERRORS_ALLOWED = 10


class PrimalSteepestEdge(Pricing):
    """`weight[j]` is the squared length of edge j in the reference variables, nonbasic at the last reset.

    `candidate[:attractive]` holds every variable worth moving, and some that no longer are.
    """

    def __init__(self, basis: Basis) -> None:
        super().__init__(basis, 1)
        self.section = 1
        self.weight = reals(self.matrix.size)
        self.in_reference = reals(self.matrix.size)
        self.candidate = integers(self.matrix.size + 1)
        self.listed = integers(self.matrix.size)
        self.pivot_row = SparseVector(self.matrix.size)
        self.projection = SparseVector(self.matrix.m)
        self.errors = ERRORS_ALLOWED

    def refresh(self, tolerance: float) -> None:
        Pricing.refresh(self, tolerance)
        if self.errors >= ERRORS_ALLOWED:
            self._reset()
        self.attractive = 0
        for j in range(self.matrix.size):
            self.matrix.show(j, self.variables.may_enter(j))
            self.listed[j] = 0
            self._list(j)

    def _reset(self) -> None:
        self.errors = 0
        for j in range(self.matrix.size):
            self.weight[j] = 1.0
            self.in_reference[j] = 0.0 if self.variables.state[j] == BASIC else 1.0

    def choose(self) -> int:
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
        leaving, pivot = self.basis.head[position], column.value[position]
        weight = self._project(entering, column)
        self.matrix.show(entering, False)
        self.matrix.combine_rows(self.basis.inverse_row, self.pivot_row)
        slope, own_share = self.reduced_gradient[entering], self.in_reference[entering]
        reciprocal = 1.0 / pivot
        for k in range(self.pivot_row.count):
            j = self.pivot_row.index[k]
            ratio = self.pivot_row.value[j] * reciprocal
            if fabs(ratio) > 1e-14:
                self.reduced_gradient[j] -= ratio * slope
                overlap = dot(self.matrix.columns, j, self.projection)
                least = max(self.in_reference[j] + own_share * ratio * ratio, SMALLEST_WEIGHT)
                self.weight[j] = max(self.weight[j] + ratio * (ratio * weight - 2.0 * overlap), least)
                self._list(j)
        self.reduced_gradient[entering] = 0.0
        self.reduced_gradient[leaving] = -slope * reciprocal
        self.weight[leaving] = max(weight * reciprocal * reciprocal, SMALLEST_WEIGHT)

    def _project(self, entering: int, column: SparseVector) -> float:
        """Solve B' projection = the reference part of the column. Return the entering edge's true weight."""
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
        self._list(j)

    def after_basic_cost_changes(self, changes: SparseVector) -> None:
        self.basis.lu.btran(changes, False)
        self.matrix.combine_rows(changes, self.pivot_row)
        for k in range(self.pivot_row.count):
            j = self.pivot_row.index[k]
            self.reduced_gradient[j] -= self.pivot_row.value[j]
            self._list(j)

    def _list(self, j: int) -> None:
        new = (1 if gain(self.variables, j, self.reduced_gradient[j]) > self.tolerance else 0) & ~self.listed[
            j
        ]
        self.candidate[self.attractive] = j
        self.listed[j] |= new
        self.attractive += new
