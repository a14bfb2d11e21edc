"""The KKT system of the QP

    minimize  c'x + x'Hx / 2      subject to  A x - w = 0,   lower <= (x, w) <= upper,

in which the bounds act through a nonnegative diagonal D = (Dx, Dw). With multipliers y, a step solves

    (H + Dx) dx - A'dy = rx,      Dw dw + dy = rw,      A dx - dw = rp.

An interior method has D = Z / S. A working set has a huge D for the variables that it fixes, and zero for
the others. The two differ in nothing else, so they share one ordering. Eliminating dw leaves

    [ H + Dx      A'     ] [  dx ]   [ rx              ]
    [   A      -inv(Dw)  ] [ -dy ] = [ rp + inv(Dw) rw ].

A small regularization of both diagonal blocks makes this matrix quasi-definite if H is positive
semidefinite, so that it has L D L' factors in any order (Vanderbei 1995). Iterative refinement against
the unregularized matrix removes the error. The matrix has m negative eigenvalues if H + Dx + A'Dw A is
positive definite, and more if that is indefinite, so the signs of the pivots test the curvature.

A low-rank term V' diag(signs) V of H stays out of the factors, and out of that test. It enters each solve
by the Sherman-Morrison-Woodbury formula.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.linalg.ldl.amd import Ordering
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.refinement import refined_solution
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import Triplets, sums
from snopt_py.qp.program import LowRank

# This entry of D fixes a variable. Its reciprocal stands for zero in Dw, which must be inverted.
FIXED = 1e30
# These are added to the first diagonal block and subtracted from the second, in the factors only.
PRIMAL_REGULARIZATION, DUAL_REGULARIZATION = 1e-11, 1e-11
# One factorization may take this many operations. It cannot be interrupted.
MOST_WORK = 1e11


class Qp(NamedTuple):
    """The Hessian has both its triangles. The bounds are those of the columns and then the rows."""

    hessian: Triplets
    matrix: Triplets
    cost: Reals
    lower: Reals
    upper: Reals
    low_rank: LowRank | None = None


class TooMuchFill(Exception):
    """A factorization would take more operations than are allowed."""


def worthwhile_work(qp: Qp) -> float:
    """Return the work per factorization above which an active-set method is likely to be faster.

    An interior method takes some twenty factorizations, and an active-set method many cheap steps.
    """
    return min(len(qp.lower) * (len(qp.hessian.row) + len(qp.matrix.row) + len(qp.lower)) / 6, MOST_WORK)


class KktSystem:
    """`shift` is added to the diagonal of H, and so changes the QP.

    The pattern grows to hold every QP that is loaded, and is ordered again only when it grows. `places` lists
    its entries below the diagonal, each as  row * size + column.
    """

    def __init__(self, most_work: float = MOST_WORK) -> None:
        self.most_work = most_work
        self.places = self._given = np.full(1, -1)
        self.factorizations = 0
        self.factor_nonzeros = 0

    def load(self, qp: Qp) -> None:
        """Take a new QP, with no shift. Raise TooMuchFill if its factorization would take too long."""
        self.qp, hessian, (m, n) = qp, qp.hessian, qp.matrix.shape
        self.n, self.size, self.shift = n, n + m, np.zeros(n)
        below, on = hessian.row > hessian.column, hessian.row == hessian.column
        rows = np.concatenate([hessian.row[below], qp.matrix.row + n]).astype(np.int64)
        given = rows * self.size + np.concatenate([hessian.column[below], qp.matrix.column])
        if not np.array_equal(given, self._given):
            self._given, self._index = given, self._locate(given)
        entries = np.concatenate([hessian.value[below], qp.matrix.value])
        self.factors.entries = sums(self._index, entries, len(self.places))
        self._hessian_diagonal = sums(hessian.row[on], hessian.value[on], self.size)

    def _locate(self, given: np.ndarray) -> np.ndarray:
        """Return the index in `places` of each given place, after extending the pattern if need be."""
        index = np.searchsorted(self.places, given)
        has_pattern = not (self.places[:1] < 0).any()
        if has_pattern and np.array_equal(self.places[index[index < len(self.places)]], given):
            return index
        places = np.sort(np.concatenate([self.places[self.places >= 0], given]))
        places = places[np.diff(places, prepend=-1) > 0]  # np.unique hashes, which is far slower.
        row, column = (part.astype(np.intc) for part in np.divmod(places, self.size))
        ordering = Ordering(row, column, self.size)
        if not ordering.run(self.most_work):
            raise TooMuchFill
        self.places, self.work = places, ordering.work
        self.factors = SparseLdl(row, column, np.asarray(ordering.order))
        self.factor_nonzeros = self.factors.nonzeros
        return np.searchsorted(places, given)

    def residuals(self, value: Reals, multipliers: Reals) -> tuple[Reals, Reals]:
        """Return the reduced gradient (Hx + c - A'y, y) and the primal residual Ax - w, at value = (x, w)."""
        n = self.n
        product = self._multiply(self._hessian_diagonal, np.concatenate([value[:n], -multipliers]))
        gradient = product[:n] + self.shift * value[:n] + self.qp.cost
        return np.concatenate([gradient, multipliers]), product[n:] - value[n:]

    def curvature(self, x: Reals) -> float:
        """Return x'Hx, with the shift."""
        padded = np.concatenate([x, np.zeros(self.size - self.n)])
        return float(padded @ self._multiply(self._hessian_diagonal, padded) + x @ (self.shift * x))

    def factorize(self, diagonal: Reals) -> bool:
        """Factorize for this D, and return whether H + Dx + A'Dw A is positive definite."""
        n = self.n
        self.factorizations += 1
        self._row_inverse = 1 / np.maximum(diagonal[n:], 1 / FIXED)
        self._kkt_diagonal = self._hessian_diagonal + np.concatenate(
            [diagonal[:n] + self.shift, -self._row_inverse]
        )
        # The weights keep the huge right-hand sides of inactive rows from dominating the residual.
        self._weights = np.concatenate([np.ones(n), 1 / (1 + self._row_inverse)])
        regularized = self._kkt_diagonal.copy()
        regularized[:n] += PRIMAL_REGULARIZATION
        regularized[n:] -= DUAL_REGULARIZATION
        negatives = self.factors.factorize(regularized, n)
        if low_rank := self.qp.low_rank:
            padding = np.zeros(self.size - n)
            solved = np.array([self.factors.solve(np.append(each, padding)) for each in low_rank.vectors])
            capacitance = np.diag(low_rank.signs) + low_rank.vectors @ solved[:, :n].T
            self._solved_vectors, self._inverse_capacitance = solved, np.linalg.pinv(capacitance)
        return bool(negatives <= self.size - n)

    def solve(self, dual_side: Reals, primal_side: Reals, tolerance: float) -> tuple[Reals, Reals, float]:
        """Return (dx, dw), dy and the relative residual, for `dual_side` = (rx, rw) and `primal_side` = rp.

        Refinement stops when that residual is within the tolerance.
        """
        n = self.n
        right_side = np.concatenate([dual_side[:n], primal_side + self._row_inverse * dual_side[n:]])
        step, error = refined_solution(
            lambda x: self._multiply(self._kkt_diagonal, x), self._solve, right_side, self._weights, tolerance
        )
        multiplier_step = -step[n:]
        step[n:] = self._row_inverse * (dual_side[n:] - multiplier_step)
        # Where inv(Dw) is large it magnifies the error in dy, so dw = A dx - rp is more accurate.
        if (is_inactive := self._row_inverse > 1).any():
            rates = self.factors.multiply(self._hessian_diagonal, step)[n:]
            step[n:] = np.where(is_inactive, rates - primal_side, step[n:])
        return step, multiplier_step, error

    def _multiply(self, diagonal: Reals, x: Reals) -> Reals:
        product: Reals = self.factors.multiply(diagonal, x)
        if low_rank := self.qp.low_rank:
            product[: self.n] += (low_rank.signs * (low_rank.vectors @ x[: self.n])) @ low_rank.vectors
        return product

    def _solve(self, right_side: Reals) -> Reals:
        """Solve with the regularized factors, and correct for the low-rank term."""
        x: Reals = self.factors.solve(right_side)
        if low_rank := self.qp.low_rank:
            x -= (self._inverse_capacitance @ (low_rank.vectors @ x[: self.n])) @ self._solved_vectors
        return x
