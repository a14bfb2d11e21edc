"""Choosing the variable to leave the basis, by dual steepest edge (Forrest and Goldfarb 1992)."""

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.arrays import integers, reals
from snopt_py.linalg.sparse.vector import SparseVector

SECTION = 2000
SMALLEST_WEIGHT = 1e-4
WEIGHT_ERROR = 4.0  # a row whose weight was too small by this factor is chosen no longer


class DualSteepestEdge:
    """By position in the basis: `weight` is the squared length of that row of inv(B).

    `candidate[:count]` holds every position with a `violation`, and some that no longer have one.
    """

    def __init__(self, basis: Basis, tolerance: float) -> None:
        self.basis = basis
        self.variables = basis.variables
        self.tolerance = tolerance
        self.weight = reals(basis.m, 1.0)
        self.violation = reals(basis.m)
        self.candidate = integers(basis.m + 1)
        self.listed = integers(basis.m)
        self.count = self.cursor = 0
        self.row = basis.inverse_row
        self.overlap = SparseVector(basis.m)

    def refresh(self) -> None:
        for position in range(self.basis.m):
            self._measure(position)

    def after_move(self, direction: SparseVector) -> None:
        for k in range(direction.count):
            self._measure(direction.index[k])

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
        self.overlap.clear()
        for k in range(self.row.count):
            i = self.overlap.index[k] = self.row.index[k]
            self.overlap.value[i] = self.row.value[i]
        self.overlap.count = self.row.count
        self.basis.lu.ftran(self.overlap, False)
        weight, reciprocal = self.weight[position], 1.0 / column.value[position]
        for k in range(column.count):
            i = column.index[k]
            ratio = column.value[i] * reciprocal
            change = ratio * (ratio * weight - 2.0 * self.overlap.value[i])
            self.weight[i] = max(self.weight[i] + change, SMALLEST_WEIGHT)
        self.weight[position] = max(weight * reciprocal * reciprocal, SMALLEST_WEIGHT)

    def _steepest(self) -> int:
        """Of the next section of the candidates, going round."""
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
        self.count, self.cursor = count, k if count > SECTION else 0
        return best

    def _measure(self, position: int) -> None:
        j = self.basis.head[position]
        value = self.variables.value[j]
        violation = max(self.variables.lower[j] - value, value - self.variables.upper[j])
        is_violated = 1 if violation > self.tolerance else 0
        self.violation[position] = violation if is_violated else 0.0
        self.candidate[self.count] = position
        self.count += is_violated & ~self.listed[position]
        self.listed[position] |= is_violated
