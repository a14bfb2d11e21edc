"""The Hessian H as an operator: it forms H p, and bounds the rounding error in the curvature p'Hp.

A curvature within that bound, the `noise`, counts as zero. With h_j the diagonal of a semidefinite H,

    noise = cancellation * (sum of h_j p_j^2)  +  DIRECTION_NOISE^2 * (max p_j^2) * (max h_j where p_j != 0).

The first term is the error of the sum. The second is the curvature that errors in p itself could have added.

Invariant: `noise` belongs to the latest direction that was given to `multiply` or `diagonal_curvature`.
"""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import add_multiple, fill, max_norm

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.csc_products import csc_diagonal
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING, SUM_ROUNDING

DIRECTION_NOISE = 1e-13  # An entry of p this small, relative to the largest, may be rounding error.


class HessianOperator:
    """This base class is H = 0. A direction is indexed by position, and `head` has each one's variable."""

    def __init__(self, diagonal: Reals) -> None:
        self.diagonal = diagonal
        self.is_opaque = False  # An opaque H is the user's code, which may be slow or indefinite.
        self.is_dense = False  # A dense H costs as much for a sparse p as for any other.
        self.cancellation = SUM_ROUNDING
        self.noise = 0.0

    def square_root(self) -> Reals | None:
        """Return a matrix G such that H = G'G, if one is at hand."""
        return None

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        """Put H p in `product`, which is zero so far, and set the `noise`."""
        return 0

    def add_product(self, x: Reals, target: Reals) -> int:
        """Add H x to the leading entries of the target. Only the columns' entries of x are read."""
        return 0

    def gradient_noise(self, x: Reals, cost: Reals) -> float:
        """Bound the rounding error in cost + H x. Through pi, it reaches every variable."""
        return GRADIENT_ROUNDING * max_norm(cost)

    def diagonal_curvature(self, head: Integers, direction: SparseVector) -> float:
        """Return the diagonal's share of p'Hp, and set the `noise` by it."""
        terms = largest_diagonal = largest = 0.0
        for k in range(direction.count):
            j, x = head[direction.index[k]], direction.value[direction.index[k]]
            largest = max(largest, x * x)
            if j < len(self.diagonal):
                terms += x * x * self.diagonal[j]
                largest_diagonal = max(largest_diagonal, self.diagonal[j])
        self.noise = (
            self.cancellation * terms + DIRECTION_NOISE * DIRECTION_NOISE * largest * largest_diagonal
        )
        return terms


class SparseHessian(HessianOperator):
    def __init__(self, hessian: sp.csc_array, may_be_indefinite: bool) -> None:
        """The diagonal of an indefinite H bounds nothing, so each column's largest entry stands for h_j."""
        self.columns = PackedLines.from_compressed(hessian.indptr, hessian.indices, hessian.data)
        super().__init__(csc_diagonal(hessian))
        self.work = work_reals(self.columns.size)
        for j in range(self.columns.size):
            self.diagonal[j] = self.columns.largest(j) if may_be_indefinite else fabs(self.diagonal[j])

    def add_product(self, x: Reals, target: Reals) -> int:
        self._combine(x, False)
        add_multiple(target, 1.0, self.work)
        return 0

    def gradient_noise(self, x: Reals, cost: Reals) -> float:
        """H x may be what is left of far larger terms."""
        self._combine(x, True)
        return GRADIENT_ROUNDING * max_norm(self.work)

    def _combine(self, x: Reals, sizes: bool) -> None:
        fill(self.work, 0.0)
        for j in range(self.columns.size):
            for p in range(self.columns.start[j], self.columns.end[j]):
                term = self.columns.value[p] * x[j]
                self.work[self.columns.index[p]] += fabs(term) if sizes else term

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        for k in range(direction.count):
            j, x = head[direction.index[k]], direction.value[direction.index[k]]
            if j < self.columns.size:
                for p in range(self.columns.start[j], self.columns.end[j]):
                    product[self.columns.index[p]] += x * self.columns.value[p]
        self.diagonal_curvature(head, direction)
        return 0


class CallableHessian(HessianOperator):
    """A callable hides its entries, so the noise comes from the largest |H p| / |p| seen so far."""

    def __init__(self, operator: Callable[[Reals], Reals], columns: int) -> None:
        super().__init__(np.zeros(columns))
        self.operator = operator
        self.is_opaque = True
        self.norm_estimate = 0.0

    def add_product(self, x: Reals, target: Reals) -> int:
        n = len(self.diagonal)
        add_multiple(target, 1.0, np.ascontiguousarray(self.operator(np.array(x[:n]))))
        return 0

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        moved = np.asarray(direction.index)[: direction.count]
        vector = np.zeros(len(product))
        vector[np.asarray(head)[moved]] = np.asarray(direction.value)[moved]
        vector = vector[: len(self.diagonal)]
        result = np.asarray(product)[: len(vector)] = self.operator(vector)
        if vector.any():
            self.norm_estimate = max(
                self.norm_estimate, float(np.linalg.norm(result) / np.linalg.norm(vector))
            )
        self.noise = SUM_ROUNDING * self.norm_estimate * float(vector @ vector)
        return 0
