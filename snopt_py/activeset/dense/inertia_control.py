"""Inertia control for the dense method (Gill, Murray, Saunders and Wright 1991).

The artificial constraints keep the reduced Hessian from having more than one eigenvalue that is not positive:

    Z_R' H Z_R = R'R + last_pivot e e',        where e is the last unit vector.

R gains each column from a product with H, and follows the Givens rotations of Z_R. Only the final rotation
touches e, and with its sine s it leaves  last_pivot s^2  to be added to the new last pivot.
"""

import numpy as np
from scipy.linalg.lapack import dpstrf

from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.program import Program


class InertiaControl(Subspace):
    def form(self, program: Program, most: int) -> None:
        """Choose Z_R by a Cholesky factorization of Z'HZ with interchanges."""
        hessian = program.hessian
        self.clear()
        if not self.tq.nullity:
            return
        columns = np.asarray(self.tq.column)[: self.tq.free]
        z = np.asarray(self.tq.q)[: self.tq.nullity, : len(columns)]
        z[:] = z[::-1]
        spread = np.zeros((self.tq.matrix.n, len(z)))
        spread[columns] = z.T
        products = np.apply_along_axis(hessian, 0, spread) if callable(hessian) else hessian @ spread
        reduced = z @ products[columns]
        self.products += len(z)
        least = self.rank_tolerance * np.max(z**2 @ np.asarray(self.hessian.diagonal)[columns])
        if reduced.diagonal().max() > least:
            triangle, order, rank, _ = dpstrf(reduced, tol=least)
            rows = np.triu(triangle[:rank])
            size = min(_stable_pivots(rows, reduced.diagonal()[order - 1]), most)
            z[:], self.factor.size = z[order - 1], size
            self.factor.entry = np.ascontiguousarray(rows[:, :rank])

    def find_curvature(self, divisor: float) -> int:
        self.product.clear()
        self.hessian.multiply(self.identity, self.direction, self.product.value)
        self.product.list_nonzeros()
        self.products += 1
        self.curvature, self.noise = 0.0, self.hessian.noise
        for k in range(self.product.count):
            j = self.product.index[k]
            self.curvature += self.direction.value[j] * self.product.value[j]
        return 0

    def extend(self, k: int) -> int:
        size = self.factor.size
        self.tq.swap(k, size)
        self.work[size] = 1.0
        self.tq.combine(self.work, size, size + 1, self.direction)
        self.find_curvature(1.0)
        self.tq.project(self.product.value, 0, size, self.work)
        return self.append(self.work, self.curvature, self.noise)

    def follow_addition(self) -> None:
        last = self.factor.size - 1
        for k in range(last):
            if self.tq.sine[k] != 0.0:
                self.factor.rotate_columns(k, self.tq.cosine[k], self.tq.sine[k])
        was_singular, pivot = self.singular, self.last_pivot
        self.shrink()
        if was_singular and last > 0:
            negative_part = -pivot * self.tq.sine[last - 1] * self.tq.sine[last - 1]
            square = self.factor.entry[last - 1, last - 1] * self.factor.entry[last - 1, last - 1]
            self.set_last_pivot(square - negative_part, self.rank_tolerance * negative_part)


def _stable_pivots(rows: Reals, diagonal: Reals) -> int:
    """Count the leading pivots to keep.

    After the first, a pivot must outweigh every negative diagonal that is left, or R could grow.
    """
    remaining = diagonal - np.cumsum(rows**2, axis=0)
    outweighed = rows.diagonal()[1:] ** 2 < -remaining[: len(rows) - 1].min(axis=1)
    return 1 + int(np.append(outweighed, True).argmax())
