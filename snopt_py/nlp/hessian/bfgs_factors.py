"""Quasi-Newton Hessians H = G'G of the nonlinear variables, in the product form that keeps them definite.

A BFGS update multiplies G by I + step turn' (Gill, Murray and Saunders 2005, section 3).
"""

import numpy as np
from cython.cimports.snopt_py.linalg.inline import row_times

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator


class BfgsFactors(HessianOperator):
    """On its own, G is the diagonal `root`. That is where each reset leaves it."""

    def __init__(self, columns: Integers, size: int) -> None:
        super().__init__(reals(size))
        self.columns = columns
        self.place = integers(size, -1)
        np.asarray(self.place)[columns] = np.arange(len(columns))
        self.work = reals(len(columns))
        self.is_dense = True
        self.cancellation = 1e-28  # only G p is subject to it, and p'Hp is the square of that
        self.reset(np.ones(len(columns)))

    def __call__(self, x: Reals) -> Reals:
        product = np.zeros(len(x))
        product[self.columns] = self.times(x[self.columns])
        return product

    def times(self, x: Reals) -> Reals:
        """H x, in the nonlinear variables alone."""
        np.asarray(self.work)[:] = x
        self._apply()
        return np.array(self.work)

    def reset(self, diagonal: Reals) -> None:
        self.root = np.sqrt(diagonal)
        np.asarray(self.diagonal)[self.columns] = diagonal

    def scale(self, factor: float) -> None:
        np.asarray(self.root)[:] *= np.sqrt(factor)
        np.asarray(self.diagonal)[:] *= factor

    def update(self, step: Reals, turn: Reals) -> None:
        """Multiply G by I + step turn'."""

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
    def reset(self, diagonal: Reals) -> None:
        BfgsFactors.reset(self, diagonal)
        self.factor = np.diag(self.root)
        self.image = reals(len(diagonal))

    def scale(self, factor: float) -> None:
        BfgsFactors.scale(self, factor)
        np.asarray(self.factor)[:] *= np.sqrt(factor)

    def update(self, step: Reals, turn: Reals) -> None:
        factor = np.asarray(self.factor)
        factor += np.outer(factor @ step, turn)
        np.asarray(self.diagonal)[self.columns] = np.square(factor).sum(axis=0)

    def _apply(self) -> None:
        for i in range(len(self.work)):
            self.image[i] = row_times(self.factor, i, self.work, 0, len(self.work))
        for i in range(len(self.work)):
            self.work[i] = 0.0
        for i in range(len(self.work)):
            _add_row(self.factor, i, self.image[i], self.work)


class LimitedBfgsFactors(BfgsFactors):
    """The `diagonal` stays that of the last reset, so as a preconditioner it misses only a low rank."""

    def reset(self, diagonal: Reals) -> None:
        BfgsFactors.reset(self, diagonal)
        self.steps = np.zeros((0, len(diagonal)))
        self.turns = np.zeros((0, len(diagonal)))

    def update(self, step: Reals, turn: Reals) -> None:
        self.steps = np.vstack([self.steps, step])
        self.turns = np.vstack([self.turns, turn])

    def _apply(self) -> None:
        for i in range(len(self.steps) - 1, -1, -1):
            _add_row(self.steps, i, row_times(self.turns, i, self.work, 0, len(self.work)), self.work)
        BfgsFactors._apply(self)
        for i in range(len(self.steps)):
            _add_row(self.turns, i, row_times(self.steps, i, self.work, 0, len(self.work)), self.work)


def _add_row(rows: Reals, i: int, multiple: float, x: Reals) -> None:
    for j in range(len(x)):
        x[j] += multiple * rows[i, j]
