"""The forms in which the engine can be given a Hessian H."""

from collections.abc import Callable

import cython
import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import SUM_ROUNDING

DIRECTION_NOISE = 1e-13  # an entry of p this small beside the largest may be rounding error


class HessianOperator:
    """A direction p is given by position, and `head` has the variable in each position."""

    def __init__(self, diagonal: Reals) -> None:
        self.diagonal = diagonal
        self.is_opaque = False  # it may be slow, and may not be semidefinite
        self.is_dense = False  # a product costs as much for a sparse p as for any other
        self.cancellation = SUM_ROUNDING
        self.noise = 0.0  # within which the sign of the latest p'Hp means nothing

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        """Put H p in `product`, which is zero so far, and set the `noise`."""
        return 0

    def weigh(self, head: Integers, direction: SparseVector) -> float:
        """Return the diagonal's share of p'Hp, and set the `noise` by it."""
        terms = stiffest = largest = 0.0
        for k in range(direction.count):
            j, x = head[direction.index[k]], direction.value[direction.index[k]]
            largest = max(largest, x * x)
            if j < len(self.diagonal):
                terms += x * x * self.diagonal[j]
                stiffest = max(stiffest, self.diagonal[j])
        self.noise = self.cancellation * terms + DIRECTION_NOISE * DIRECTION_NOISE * largest * stiffest
        return terms


class SparseHessian(HessianOperator):
    def __init__(self, hessian: sp.csc_array, may_be_indefinite: bool) -> None:
        """Unless H is semidefinite, its diagonal does not bound its other entries."""
        self.columns = PackedLines.from_compressed(hessian.indptr, hessian.indices, hessian.data)
        super().__init__(np.abs(hessian.diagonal()))
        for j in range(self.columns.size if may_be_indefinite else 0):
            self.diagonal[j] = self.columns.largest(j)

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        for k in range(direction.count):
            j, x = head[direction.index[k]], direction.value[direction.index[k]]
            if j < self.columns.size:
                for p in range(self.columns.start[j], self.columns.end[j]):
                    product[self.columns.index[p]] += x * self.columns.value[p]
        self.weigh(head, direction)
        return 0


class CallableHessian(HessianOperator):
    """An operator hides its terms, so the most it has ever stretched a vector stands in for them."""

    def __init__(self, operator: Callable[[Reals], Reals], columns: int) -> None:
        super().__init__(np.zeros(columns))
        self.operator = operator
        self.is_opaque = True
        self.stretch = 0.0

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        with cython.gil:
            return self._apply(head, direction, product)

    def _apply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        moved = np.asarray(direction.index)[: direction.count]
        vector = np.zeros(len(product))
        vector[np.asarray(head)[moved]] = np.asarray(direction.value)[moved]
        vector = vector[: len(self.diagonal)]
        result = np.asarray(product)[: len(vector)] = self.operator(vector)
        if vector.any():
            self.stretch = max(self.stretch, float(np.linalg.norm(result) / np.linalg.norm(vector)))
        self.noise = SUM_ROUNDING * self.stretch * float(vector @ vector)
        return 0
