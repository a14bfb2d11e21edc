"""The quasi-Newton R of Murtagh and Saunders (1978), stored as a triangle and a diagonal remainder.

    R = (R_1 0; 0 D),        where the triangle R_1 holds the first `dimension` superbasics.

After a step s that changes the reduced gradient by y, R'R is first multiplied by a self-scaling factor: the
whole ratio  y's / |R s|^2  after a reset, and Al-Baali's (1998) bounded one later. R_1 then gets the BFGS
update for its part of s and y, if that part has most of the curvature. D gets the diagonal of the update,

    d_k^2  <-  d_k^2 (1 - d_k^2 s_k^2 / |R s|^2) + y_k^2 / y's.

Invariants: R is nonsingular, because an update is skipped unless y's is clearly positive. R_1 is as large as
`dimension` and the number of superbasics allow.
"""

import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.linalg.dense.self_scaling import self_scaling_factor
from cython.cimports.snopt_py.linalg.inline import row_times
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals

LEAST_CURVATURE = 1e-12  # An update needs y's to exceed this, relative to |R s|^2.
TRIANGLE_SHARE = 0.5  # The triangle is updated only if it accounts for more than this share of y's.
LEAST_KEPT = 0.01  # An update leaves each d_k^2 at least this share of its value.
NEGLIGIBLE = 1e-7  # A diagonal of R this small, relative to its column, is replaced.


class PartialR(Cholesky):
    """Superbasic k belongs to the triangle if k < factor.size, and otherwise has d_k = `diagonal[k]`."""

    def __init__(self, space: NullSpace, dimension: int, rescales: bool) -> None:
        super().__init__(space)
        self.exact = False
        self.dimension = dimension
        self.rescales = rescales  # Exact line searches do without, as it would spoil their conjugacy.
        self.diagonal = work_reals(len(self.work))
        self.count = 0
        self.updated = False  # If true, the latest step updated R.
        self.reset()

    def reset(self) -> None:
        """Make R the identity."""
        self.default_diagonal = 1.0  # A new superbasic of unknown curvature gets this.
        self.is_fresh = True
        np.asarray(self.diagonal)[:] = 1.0
        np.asarray(self.factor.entry)[: self.factor.size, : self.factor.size] = np.eye(self.factor.size)

    def add(self) -> int:
        self.space.expand_unit(self.count)
        self.space.multiply_hessian()
        is_known = self.space.curvature > self.space.noise
        self.diagonal[self.count] = sqrt(self.space.curvature) if is_known else self.default_diagonal
        self.count += 1
        return self._extend_triangle()

    def remove(self, k: int) -> None:
        if k < self.factor.size:
            self.factor.remove(k)
        self.count -= 1
        for i in range(k, self.count):
            self.diagonal[i] = self.diagonal[i + 1]
        self._extend_triangle()

    def _extend_triangle(self) -> int:
        """Move the first superbasic of the diagonal remainder into the triangle, if that may grow."""
        k = self.factor.size
        if k >= min(self.count, self.dimension):
            return 0
        for i in range(k):
            self.work[i] = 0.0
        return self.factor.append(self.work, self.diagonal[k])

    def exchange(self, k: int, pivot_row: Reals) -> None:
        if k < self.factor.size:
            Cholesky.exchange(self, k, pivot_row)
        else:
            self.diagonal[k] /= fabs(pivot_row[k])

    def solve(self, gradient: Reals, step: Reals) -> int:
        Cholesky.solve(self, gradient, step)
        for k in range(self.factor.size, self.count):
            step[k] /= self.diagonal[k] * self.diagonal[k]
        return 0

    def update(self, step: Reals, best_length: float) -> None:
        """Apply the update. The null space's `product` is the change in the gradient for a unit step."""
        measured, modelled = self.space.curvature, self._modelled_curvature(step)
        self.updated = measured > max(LEAST_CURVATURE * modelled, self.space.noise)
        if not self.updated:
            return
        self.space.reduce(self.space.product.value, self.other)

        # Scale R.
        ratio = measured / modelled if self.rescales else 1.0
        if not self.is_fresh:
            ratio = self_scaling_factor(ratio)
        if ratio != 1.0:
            self._scale(sqrt(ratio))
        self.default_diagonal, self.is_fresh = sqrt(measured / self._squared_length(step)), False

        # Update the diagonal remainder.
        for k in range(self.factor.size, self.count):
            square = self.diagonal[k] * self.diagonal[k]
            kept = max(1.0 - square * step[k] * step[k] / (ratio * modelled), 0.0)
            added = self.other[k] * self.other[k] / measured
            self.diagonal[k] = sqrt(max(kept * square + added, LEAST_KEPT * square))

        # Update the triangle.
        in_triangle = 0.0
        for k in range(self.factor.size):
            in_triangle += step[k] * self.other[k]
        if in_triangle > TRIANGLE_SHARE * measured:
            self.factor.update(step, self.other, self.work)

    def _squared_length(self, step: Reals) -> float:
        total = 0.0
        for k in range(self.count):
            total += step[k] * step[k]
        return total

    def _modelled_curvature(self, step: Reals) -> float:
        total = 0.0
        for k in range(self.count):
            if k < self.factor.size:
                term = row_times(self.factor.entry, k, step, k, self.factor.size)
            else:
                term = self.diagonal[k] * step[k]
            total += term * term
        return total

    def _scale(self, factor: float) -> None:
        for k in range(self.count):
            self.diagonal[k] *= factor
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
        diagonals = dict(zip(old, self.diagonal, strict=False))
        head[m : m + self.count] = listed
        np.asarray(self.diagonal)[: self.count] = [diagonals.get(j, self.default_diagonal) for j in listed]
        image = np.asarray(self.factor.entry)[:size, :size] @ self._rows_of_z(old[:size])
        self.factor.size = size = image.shape[1]
        padded = np.pad(image, ((0, max(size - len(image), 0)), (0, 0)))
        triangle = np.asarray(np.linalg.qr(padded, mode="r")) if size else padded
        for k in np.flatnonzero(np.abs(triangle.diagonal()) <= NEGLIGIBLE * np.abs(triangle).sum(axis=0)):
            triangle[k, k] = self.default_diagonal
        self.factor.entry = np.ascontiguousarray(triangle[:size])

    def _rows_of_z(self, variables: list[int]) -> Reals:
        """Return the rows of Z for these variables, in the columns that the triangle holds."""
        rows = np.zeros((len(variables), min(self.count, self.dimension)))
        moving = np.asarray(self.basis.head)[: self.basis.m + self.count]
        whole = np.zeros(len(self.work))
        for k in range(rows.shape[1]):
            self.space.expand_unit(k)
            whole[moving] = self.space.direction.value[: len(moving)]
            rows[:, k] = whole[variables]
        return rows
