"""The quasi-Newton R of Murtagh and Saunders (1978): a triangle, and a diagonal tail if that is full."""

import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.linalg.inline import row_times

from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals, reals

POSITIVE = 1e-12  # a curvature beside the one that R gives to the step
OVERESTIMATE, MOST_SHRINKING = 0.9, 0.5
NEGLIGIBLE = 1e-7  # a diagonal of R beside its column


class PartialR(Cholesky):
    """Superbasic k belongs to the triangle if k < factor.size, and otherwise has the diagonal `tail[k]`."""

    def __init__(self, space: NullSpace, dimension: int, rescales: bool) -> None:
        super().__init__(space)
        self.exact = False
        self.dimension = dimension
        self.rescales = rescales  # which would spoil the conjugacy of exact steps
        self.tail = reals(len(self.work))
        self.count = 0
        self.updated = False  # by the latest step
        self.reset()

    def reset(self) -> None:
        self.typical = 1.0  # the diagonal for a newcomer
        self.is_fresh = True
        np.asarray(self.tail)[:] = 1.0
        np.asarray(self.factor.entry)[: self.factor.size, : self.factor.size] = np.eye(self.factor.size)

    def add(self) -> int:
        self.space.expand_unit(self.count)
        self.space.curve()
        is_known = self.space.curvature > self.space.noise
        self.tail[self.count] = sqrt(self.space.curvature) if is_known else self.typical
        self.count += 1
        return self._promote()

    def remove(self, k: int) -> None:
        if k < self.factor.size:
            self.factor.remove(k)
        self.count -= 1
        for i in range(k, self.count):
            self.tail[i] = self.tail[i + 1]
        self._promote()

    def _promote(self) -> int:
        """Give the first of the tail a column of the triangle, if there is room."""
        k = self.factor.size
        if k >= min(self.count, self.dimension):
            return 0
        for i in range(k):
            self.work[i] = 0.0
        return self.factor.append(self.work, self.tail[k])

    def exchange(self, k: int, pivot_row: Reals) -> None:
        if k < self.factor.size:
            Cholesky.exchange(self, k, pivot_row)
        else:
            self.tail[k] /= fabs(pivot_row[k])

    def propose(self, gradient: Reals, step: Reals) -> int:
        Cholesky.propose(self, gradient, step)
        for k in range(self.factor.size, self.count):
            step[k] /= self.tail[k] * self.tail[k]
        return 0

    def learn(self, step: Reals, best_length: float) -> None:
        """The null space's product is the change in the gradient for a unit step."""
        measured, modelled = self.space.curvature, self._curvature(step)
        self.updated = measured > max(POSITIVE * modelled, self.space.noise)
        if not self.updated:
            return
        self.space.reduce(self.space.product.value, self.other)
        ratio = measured / modelled if self.rescales else 1.0
        if not self.is_fresh:  # BFGS is slow to correct curvature that is too large (Al-Baali 1998)
            ratio = max(ratio, MOST_SHRINKING) if ratio < OVERESTIMATE else 1.0
        if ratio != 1.0:
            self._scale(sqrt(ratio))
        self.typical, self.is_fresh = sqrt(measured / self._length(step)), False
        in_triangle = 0.0
        for k in range(self.factor.size):
            in_triangle += step[k] * self.other[k]
        for k in range(self.factor.size, self.count):
            square = self.tail[k] * self.tail[k]
            kept = max(1.0 - square * step[k] * step[k] / (ratio * modelled), 0.0)
            self.tail[k] = sqrt(max(kept * square + self.other[k] * self.other[k] / measured, 0.01 * square))
        if in_triangle > 0.5 * measured:
            self.factor.update(step, self.other, self.work)

    def _length(self, step: Reals) -> float:
        total = 0.0
        for k in range(self.count):
            total += step[k] * step[k]
        return total

    def _curvature(self, step: Reals) -> float:
        total = 0.0
        for k in range(self.count):
            if k < self.factor.size:
                term = row_times(self.factor.entry, k, step, k, self.factor.size)
            else:
                term = self.tail[k] * step[k]
            total += term * term
        return total

    def _scale(self, factor: float) -> None:
        for k in range(self.count):
            self.tail[k] *= factor
            for j in range(k, self.factor.size):
                self.factor.entry[k, j] *= factor

    def adopt(self, members: list[int]) -> None:
        """Make these the superbasics. A direction keeps the curvature that R gave to its old superbasics."""
        head, m, size = np.asarray(self.basis.head), self.basis.m, self.factor.size
        old, chosen = head[m : m + self.count].tolist(), set(members)
        listed = [j for j in old if j in chosen]
        listed += sorted(chosen.difference(old))
        self.basis.superbasics = self.count = len(listed)
        if listed == old:
            return
        diagonals = dict(zip(old, self.tail, strict=False))
        head[m : m + self.count] = listed
        np.asarray(self.tail)[: self.count] = [diagonals.get(j, self.typical) for j in listed]
        image = np.asarray(self.factor.entry)[:size, :size] @ self._rows_of_z(old[:size])
        self.factor.size = size = image.shape[1]
        padded = np.pad(image, ((0, max(size - len(image), 0)), (0, 0)))
        triangle = np.asarray(np.linalg.qr(padded, mode="r")) if size else padded
        for k in np.flatnonzero(np.abs(triangle.diagonal()) <= NEGLIGIBLE * np.abs(triangle).sum(axis=0)):
            triangle[k, k] = self.typical
        self.factor.entry = np.ascontiguousarray(triangle[:size])

    def _rows_of_z(self, variables: list[int]) -> Reals:
        """In the columns of the triangle."""
        rows = np.zeros((len(variables), min(self.count, self.dimension)))
        moving = np.asarray(self.basis.head)[: self.basis.m + self.count]
        whole = np.zeros(len(self.work))
        for k in range(rows.shape[1]):
            self.space.expand_unit(k)
            whole[moving] = self.space.direction.value[: len(moving)]
            rows[:, k] = whole[variables]
        return rows
