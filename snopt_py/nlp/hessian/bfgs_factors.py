"""A quasi-Newton Hessian of the nonlinear columns, in product form (Gill, Murray and Saunders 2005, 3.3):

    H = G'G,   where   G = sqrt(D) (I + s1 v1') (I + s2 v2') ... (I + sk vk').

D is the positive diagonal that the last reset left. Each BFGS update appends a factor, with its step s and
with v = (y / sqrt(s'y) - q / sqrt(s'q)) / sqrt(s'q), where q = Hs. So H stays positive definite whatever the
rounding errors. As a sum, that update adds  (q + (s'q) v)(q + (s'q) v)' / s'q  and removes  q q' / s'q.

A full memory multiplies G out. A limited memory keeps the factors, and applies them one by one.
"""

import numpy as np
from cython.cimports.snopt_py.linalg.inline import row_times

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator

# Cancellation affects only Gp, and p'Hp is its square. So this is the square of the usual relative noise.
CANCELLATION = 1e-28


class BfgsFactors(HessianOperator):
    """`first_diagonal` is D, and `root` is its square root. The subclasses hold the updates."""

    def __init__(self, columns: Integers, size: int) -> None:
        super().__init__(reals(size))
        self.columns = columns
        self.place = integers(size, -1)
        np.asarray(self.place)[columns] = np.arange(len(columns))
        self.work = reals(len(columns))
        self.is_dense = True
        self.cancellation = CANCELLATION
        self.reset(np.ones(len(columns)))

    def __call__(self, x: Reals) -> Reals:
        product = np.zeros(len(x))
        product[self.columns] = self.times(x[self.columns])
        return product

    def times(self, x: Reals) -> Reals:
        """Return Hx, for an x that holds the nonlinear columns alone."""
        np.asarray(self.work)[:] = x
        self._apply()
        return np.array(self.work)

    def reset(self, diagonal: Reals) -> None:
        self.first_diagonal, self.root, self.updates = diagonal, np.sqrt(diagonal), 0
        np.asarray(self.diagonal)[self.columns] = diagonal

    def scale(self, factor: float) -> None:
        self.first_diagonal = factor * self.first_diagonal
        np.asarray(self.root)[:] *= np.sqrt(factor)
        np.asarray(self.diagonal)[:] *= factor

    def update(self, s: Reals, v: Reals) -> None:
        """Multiply G by I + s v'."""
        raise NotImplementedError

    def pairs(self) -> list[tuple[Reals, Reals]]:
        """Return s and v for each update since the last reset."""
        raise NotImplementedError

    def present_diagonal(self) -> Reals:
        raise NotImplementedError

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        for k in range(len(self.work)):
            self.work[k] = 0.0
        for k in range(direction.count):
            j = head[direction.index[k]]
            if j < len(self.place) and self.place[j] >= 0:
                self.work[self.place[j]] = direction.value[direction.index[k]]
        self._apply()
        for k in range(len(self.work)):
            product[self.columns[k]] = self.work[k]
        self.diagonal_curvature(head, direction)
        return 0

    def _apply(self) -> None:
        """Multiply `work` by H."""
        for k in range(len(self.work)):
            self.work[k] *= self.root[k] * self.root[k]


class FullBfgsFactors(BfgsFactors):
    """`factor` is G. The pairs are kept only so that a later run can make it again in other units."""

    def reset(self, diagonal: Reals) -> None:
        BfgsFactors.reset(self, diagonal)
        self.factor = np.diag(self.root)
        self.image = reals(len(diagonal))
        self.history: list[tuple[Reals, Reals]] = []

    def scale(self, factor: float) -> None:
        BfgsFactors.scale(self, factor)
        np.asarray(self.factor)[:] *= np.sqrt(factor)

    def update(self, s: Reals, v: Reals) -> None:
        factor = np.asarray(self.factor)
        factor += np.outer(factor @ s, v)
        np.asarray(self.diagonal)[self.columns] = np.square(factor).sum(axis=0)
        self.history.append((s, v))
        self.updates += 1

    def pairs(self) -> list[tuple[Reals, Reals]]:
        return self.history

    def present_diagonal(self) -> Reals:
        return np.asarray(self.diagonal)[self.columns]

    def _apply(self) -> None:
        for i in range(len(self.work)):
            self.image[i] = row_times(self.factor, i, self.work, 0, len(self.work))
        for i in range(len(self.work)):
            self.work[i] = 0.0
        for i in range(len(self.work)):
            _add_row(self.factor, i, self.image[i], self.work)


class LimitedBfgsFactors(BfgsFactors):
    """Row j of `s`, `v` and `q` belongs to update j. As a preconditioner, `diagonal` stays D."""

    def reset(self, diagonal: Reals) -> None:
        BfgsFactors.reset(self, diagonal)
        self.s = self.v = self.q = np.zeros((0, len(diagonal)))

    def scale(self, factor: float) -> None:
        BfgsFactors.scale(self, factor)
        np.asarray(self.q)[:] *= factor

    def update(self, s: Reals, v: Reals) -> None:
        self.q = np.vstack([self.q, self.times(s)])
        self.s = np.vstack([self.s, s])
        self.v = np.vstack([self.v, v])
        self.updates += 1

    def pairs(self) -> list[tuple[Reals, Reals]]:
        return list(zip(np.asarray(self.s), np.asarray(self.v), strict=True))

    def present_diagonal(self) -> Reals:
        q, v = np.asarray(self.q), np.asarray(self.v)
        return np.asarray(self.first_diagonal + (v * (2 * q + self._curvatures() * v)).sum(axis=0))

    def terms(self) -> tuple[Reals, Reals]:
        """Return matrices U and W, with a row for each update, such that H = D + U'U - W'W."""
        lengths = np.sqrt(self._curvatures())
        removed = self.q / lengths
        return removed + lengths * self.v, removed

    def _curvatures(self) -> Reals:
        """Return s'q for each update, as a column."""
        return np.asarray(np.einsum("ij,ij->i", self.s, self.q)[:, None])

    def _apply(self) -> None:
        for i in range(self.updates - 1, -1, -1):
            _add_row(self.s, i, row_times(self.v, i, self.work, 0, len(self.work)), self.work)
        BfgsFactors._apply(self)
        for i in range(self.updates):
            _add_row(self.v, i, row_times(self.s, i, self.work, 0, len(self.work)), self.work)


def _add_row(rows: Reals, i: int, multiple: float, x: Reals) -> None:
    for j in range(len(x)):
        x[j] += multiple * rows[i, j]
