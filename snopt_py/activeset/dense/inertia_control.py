"""The reduced Hessian in the leading columns of Z, as R'DR. The other columns are artificial constraints."""

import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from scipy.linalg.lapack import dpstrf

from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.linalg.dense.givens_cholesky import GivensCholesky
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Hessian


class InertiaControl:
    """Only the last pivot may fail to be positive. It is then kept apart, and R's last diagonal is zero."""

    def __init__(self, tq: TqFactors, hessian: HessianOperator, rank_tolerance: float) -> None:
        size = tq.matrix.size
        self.tq = tq
        self.hessian = hessian
        self.rank_tolerance = rank_tolerance
        self.factor = GivensCholesky()
        self.direction, self.product = SparseVector(size), SparseVector(size)
        self.identity = np.arange(size, dtype=np.intc)
        self.work = reals(size)
        self.products = 0
        self.clear()

    def clear(self) -> None:
        self.factor.size, self.singular, self.last_pivot = 0, False, 0.0

    def form(self, hessian: Hessian, most: int) -> None:
        """Factorize a definite part of Z'HZ by Cholesky's method with interchanges, from the last column."""
        self.clear()
        if not self.tq.nullity:
            return
        columns = np.asarray(self.tq.column)[: self.tq.free]
        z = np.asarray(self.tq.q)[: self.tq.nullity, : len(columns)]
        z[:] = z[::-1]
        spread = np.zeros((self.tq.matrix.n, len(z)))
        spread[columns] = z.T
        reduced = z @ (hessian @ spread)[columns]
        self.products += len(z)
        least = self.rank_tolerance * np.max(z**2 @ np.asarray(self.hessian.diagonal)[columns])
        if reduced.diagonal().max() > least:
            triangle, order, rank, _ = dpstrf(reduced, tol=least)
            rows = np.triu(triangle[:rank])
            size = min(_stable_pivots(rows, reduced.diagonal()[order - 1]), most)
            z[:], self.factor.size = z[order - 1], size
            self.factor.entry = np.ascontiguousarray(rows[:, :rank])

    def curve(self) -> int:
        """Form the `product` H p and the `curvature` p'Hp of the `direction` p."""
        self.product.clear()
        self.hessian.multiply(self.identity, self.direction, self.product.value)
        self.product.list_nonzeros()
        self.products += 1
        self.curvature = 0.0
        for k in range(self.product.count):
            j = self.product.index[k]
            self.curvature += self.direction.value[j] * self.product.value[j]
        return 0

    def extend(self, k: int) -> int:
        """Take in column k of Z."""
        size = self.factor.size
        self.tq.swap(k, size)
        self.work[size] = 1.0
        self.tq.combine(self.work, size, size + 1, self.direction)
        self.curve()
        self.tq.project(self.product.value, 0, size, self.work)
        self.factor.solve_transposed(self.work, size)
        square = self.curvature
        for i in range(size):
            square -= self.work[i] * self.work[i]
        self.factor.append(self.work, 0.0)
        self.set_last_pivot(square, max(self.rank_tolerance * fabs(self.curvature), self.hessian.noise))
        return 0

    def follow_addition(self) -> None:
        """The working set has rotated Z, and the last of these columns has left it."""
        last = self.factor.size - 1
        for k in range(last):
            if self.tq.sine[k] != 0.0:
                self.factor.rotate_columns(k, self.tq.cosine[k], self.tq.sine[k])
        was_singular, pivot = self.singular, self.last_pivot
        self.shrink()
        if was_singular and last > 0:
            deficit = -pivot * self.tq.sine[last - 1] * self.tq.sine[last - 1]
            square = self.factor.entry[last - 1, last - 1] * self.factor.entry[last - 1, last - 1]
            self.set_last_pivot(square - deficit, self.rank_tolerance * deficit)

    def shrink(self) -> None:
        """Make the last column artificial, if there is one."""
        self.factor.size, self.singular, self.last_pivot = max(self.factor.size - 1, 0), False, 0.0

    def set_last_pivot(self, square: float, noise: float) -> None:
        last = self.factor.size - 1
        self.singular, self.last_pivot = square <= noise, square if square < -noise else 0.0
        self.factor.entry[last, last] = 0.0 if self.singular else sqrt(square)


def _stable_pivots(rows: Reals, diagonal: Reals) -> int:
    """After the first, a pivot must outweigh every negative diagonal that is left, or R could grow."""
    remaining = diagonal - np.cumsum(rows**2, axis=0)
    outweighed = rows.diagonal()[1:] ** 2 < -remaining[: len(rows) - 1].min(axis=1)
    return 1 + int(np.append(outweighed, True).argmax())
