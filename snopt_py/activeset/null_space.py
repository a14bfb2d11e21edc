"""Products with Z = (-inv(B) S; I), whose columns keep Ax - s = 0, and with the Hessian H."""

import cython
import numpy as np
from cython.cimports.snopt_py.linalg.inline import dot

from snopt_py.activeset.basis import Basis
from snopt_py.activeset.monitor import Watch
from snopt_py.activeset.program import Hessian
from snopt_py.linalg.arrays import Reals
from snopt_py.linalg.lines import Lines
from snopt_py.linalg.vector import SparseVector

PRODUCTS_PER_LOOK = 32
CURVATURE_NOISE = 1e-14  # beside the terms of p'Hp
DIRECTION_NOISE = 1e-13  # an entry of p this small beside the largest may be rounding error


class NullSpace:
    """Holds one direction p = Z v, by position, and its `product` H p, by variable."""

    def __init__(self, basis: Basis, hessian: Hessian, watch: Watch) -> None:
        self.watch = watch
        self.must_stop = False  # one iteration may take thousands of products, so these read the watch
        self.basis = basis
        self.matrix = basis.matrix
        self.explicit = not callable(hessian)
        if callable(hessian):
            self.operator = hessian
            self.stretch = 0.0
        else:
            self.columns = Lines.from_compressed(hessian.indptr, hessian.indices, hessian.data)
            self.diagonal = np.abs(hessian.diagonal())
        self.direction = SparseVector(self.matrix.size)
        self.product = SparseVector(self.matrix.size)
        self.work = SparseVector(self.matrix.m)
        self.products = 0

    def expand(self, step: Reals) -> None:
        """p = Z step."""
        self.work.clear()
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.matrix.m + k]
            for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
                self.work.value[self.matrix.columns.index[p]] -= step[k] * self.matrix.columns.value[p]
        self.work.list_nonzeros()
        self._solve_for_basics()
        for k in range(self.basis.superbasics):
            self.direction.put(self.matrix.m + k, step[k])

    def expand_unit(self, k: int) -> None:
        """p = column k of Z."""
        self.work.clear()
        self.matrix.add_column(self.basis.head[self.matrix.m + k], -1.0, self.work)
        self._solve_for_basics()
        self.direction.put(self.matrix.m + k, 1.0)

    def _solve_for_basics(self) -> None:
        self.basis.lu.solve(self.work, False)
        self.direction.clear()
        for k in range(self.work.count):
            position = self.work.index[k]
            self.direction.index[k], self.direction.value[position] = position, self.work.value[position]
        self.direction.count = self.work.count

    def curve(self) -> int:
        """Form H p, the `curvature` p'Hp, and the `noise` within which its sign means nothing."""
        self.product.clear()
        self.products += 1
        if self.products % PRODUCTS_PER_LOOK == 0 or not self.explicit:
            with cython.gil:
                self.must_stop = self.watch.verdict() is not None
        if self.explicit:
            self._multiply()
        else:
            with cython.gil:
                self._apply_operator()
        self.product.list_nonzeros()
        curvature = 0.0
        for k in range(self.direction.count):
            position = self.direction.index[k]
            curvature += self.direction.value[position] * self.product.value[self.basis.head[position]]
        self.curvature = curvature
        return 0

    def _multiply(self) -> None:
        terms = stiffest = largest = 0.0
        for k in range(self.direction.count):
            position = self.direction.index[k]
            j, x = self.basis.head[position], self.direction.value[position]
            largest = max(largest, x * x)
            if j < self.matrix.n:
                for p in range(self.columns.start[j], self.columns.end[j]):
                    self.product.value[self.columns.index[p]] += x * self.columns.value[p]
                terms += x * x * self.diagonal[j]
                stiffest = max(stiffest, self.diagonal[j])
        self.noise = CURVATURE_NOISE * terms + DIRECTION_NOISE * DIRECTION_NOISE * largest * stiffest

    def _apply_operator(self) -> int:
        """An operator hides its terms, so the most it has ever stretched a vector stands in for them."""
        moved = np.asarray(self.direction.index)[: self.direction.count]
        vector = np.zeros(self.matrix.size)
        vector[np.asarray(self.basis.head)[moved]] = np.asarray(self.direction.value)[moved]
        vector = vector[: self.matrix.n]
        product = np.asarray(self.product.value)[: self.matrix.n] = self.operator(vector)
        if vector.any():
            self.stretch = max(self.stretch, float(np.linalg.norm(product) / np.linalg.norm(vector)))
        self.noise = CURVATURE_NOISE * self.stretch * float(vector @ vector)
        return 0

    def reduce(self, result: Reals) -> None:
        """result = Z' H p."""
        self.work.clear()
        for position in range(self.matrix.m):
            self.work.value[position] = self.product.value[self.basis.head[position]]
        self.work.list_nonzeros()
        self.basis.lu.solve_transposed(self.work, False)
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.matrix.m + k]
            result[k] = self.product.value[j] - dot(self.matrix.columns, j, self.work)
