"""The Newton equations of a QP with slacks, for a diagonal `stiffness` S that holds its variables back:

    (H + Sx) dx - A'dy = rx,     Ss ds + dy = rs,     A dx - ds = rp.

An interior method and a working set differ only in S, so they share one ordering.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.refinement import refined_solution
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import Triplets, sums

FIXED = 1e30  # the stiffness of a variable that may not move
PRIMAL_REGULARIZATION, DUAL_REGULARIZATION = 1e-11, 1e-11
MOST_WORK = 1e11  # operations in one factorization, which cannot be interrupted


class LowRank(NamedTuple):
    """The term  vectors' diag(signs) vectors  of H."""

    vectors: Reals
    signs: Reals


class Qp(NamedTuple):
    """Bounds hold the columns and then the rows."""

    hessian: Triplets  # with both triangles
    matrix: Triplets
    cost: Reals
    lower: Reals
    upper: Reals
    low_rank: LowRank | None = None


class TooMuchFill(Exception):
    pass


def worthwhile_work(qp: Qp) -> float:
    """Past this, some twenty factorizations cost more than an active-set method's many cheap steps."""
    return min(len(qp.lower) * (len(qp.hessian.row) + len(qp.matrix.row) + len(qp.lower)) / 6, MOST_WORK)


class KktSystem:
    """`shift` is added to the diagonal of H. The pattern grows to hold whatever is loaded."""

    def __init__(self, most_work: float = MOST_WORK) -> None:
        self.most_work = most_work
        self.places = self._given = np.full(1, -1)
        self.factorizations = 0

    def load(self, qp: Qp) -> None:
        """Raises TooMuchFill if a factorization would take too long."""
        self.qp, hessian, (m, n) = qp, qp.hessian, qp.matrix.shape
        self.n, self.size, self.shift = n, n + m, np.zeros(n)
        below, on = hessian.row > hessian.column, hessian.row == hessian.column
        rows = np.concatenate([hessian.row[below], qp.matrix.row + n]).astype(np.int64)
        given = rows * self.size + np.concatenate([hessian.column[below], qp.matrix.column])
        if not np.array_equal(given, self._given):
            self._given, self._index = given, self._find(given)
        entries = np.concatenate([hessian.value[below], qp.matrix.value])
        self.factors.entries = sums(self._index, entries, len(self.places))
        self.diagonal = sums(hessian.row[on], hessian.value[on], self.size)

    def _find(self, given: np.ndarray) -> np.ndarray:
        index = np.searchsorted(self.places, given)
        has_pattern = not (self.places[:1] < 0).any()
        if has_pattern and np.array_equal(self.places[index[index < len(self.places)]], given):
            return index
        places = np.sort(np.concatenate([self.places[self.places >= 0], given]))
        places = places[np.diff(places, prepend=-1) > 0]  # np.unique hashes, which is far slower
        row, column = (part.astype(np.intc) for part in np.divmod(places, self.size))
        both_ways = np.append(row, column), np.append(column, row)
        graph = sp.csr_array((np.ones(2 * len(row), bool), both_ways), (self.size, self.size))
        ordering = Ordering(graph.indptr.astype(np.intc), graph.indices.astype(np.intc))
        if not ordering.run(self.most_work):
            raise TooMuchFill
        self.places, self.work = places, ordering.work
        self.factors = SparseLdl(row, column, np.asarray(ordering.order))
        return np.searchsorted(places, given)

    def residuals(self, value: Reals, multipliers: Reals) -> tuple[Reals, Reals]:
        """The reduced gradient of the columns and the slacks, and Ax - s."""
        n = self.n
        product = self._multiply(self.diagonal, np.concatenate([value[:n], -multipliers]))
        gradient = product[:n] + self.shift * value[:n] + self.qp.cost
        return np.concatenate([gradient, multipliers]), product[n:] - value[n:]

    def curvature(self, x: Reals) -> float:
        whole = np.concatenate([x, np.zeros(self.size - self.n)])
        return float(whole @ self._multiply(self.diagonal, whole) + x @ (self.shift * x))

    def factorize(self, stiffness: Reals) -> bool:
        """Return whether H + Sx is positive definite in the directions that the rows allow."""
        n = self.n
        self.factorizations += 1
        self.give = 1 / np.maximum(stiffness[n:], 1 / FIXED)
        self.whole = self.diagonal + np.concatenate([stiffness[:n] + self.shift, -self.give])
        self.weights = np.concatenate([np.ones(n), 1 / (1 + self.give)])
        regularized = self.whole.copy()
        regularized[:n] += PRIMAL_REGULARIZATION
        regularized[n:] -= DUAL_REGULARIZATION
        negatives = self.factors.factorize(regularized, n)
        if low_rank := self.qp.low_rank:
            slacks = np.zeros(self.size - n)
            self.images = np.array([self.factors.solve(np.append(each, slacks)) for each in low_rank.vectors])
            self.core = np.linalg.pinv(np.diag(low_rank.signs) + low_rank.vectors @ self.images[:, :n].T)
        return bool(negatives <= self.size - n)

    def solve(self, force: Reals, row_change: Reals, tolerance: float) -> tuple[Reals, Reals, float]:
        """The force is rx and rs. Return dx and ds together, dy, and the relative error."""
        n = self.n
        right_side = np.concatenate([force[:n], row_change + self.give * force[n:]])
        step, error = refined_solution(
            lambda x: self._multiply(self.whole, x), self._solve, right_side, self.weights, tolerance
        )
        multiplier_step = -step[n:]
        step[n:] = self.give * (force[n:] - multiplier_step)
        if (is_loose := self.give > 1).any():
            rates = self.factors.multiply(self.diagonal, step)[n:]
            step[n:] = np.where(is_loose, rates - row_change, step[n:])
        return step, multiplier_step, error

    def _multiply(self, diagonal: Reals, x: Reals) -> Reals:
        product: Reals = self.factors.multiply(diagonal, x)
        if low_rank := self.qp.low_rank:
            product[: self.n] += (low_rank.signs * (low_rank.vectors @ x[: self.n])) @ low_rank.vectors
        return product

    def _solve(self, right_side: Reals) -> Reals:
        """The low-rank term comes in by the formula of Sherman, Morrison and Woodbury."""
        x: Reals = self.factors.solve(right_side)
        if low_rank := self.qp.low_rank:
            x -= (self.core @ (low_rank.vectors @ x[: self.n])) @ self.images
        return x
