"""The matrix of every Newton step on a KKT system, with its L D L' factors:

    K = [ H   A' ]  +  a diagonal.
        [ A   0  ]

With m rows in A, K has m negative eigenvalues and no zero one exactly when the step is a strict minimizer of
its quadratic model (Gould 1985). So the signs of the pivots test the curvature. Solutions are refined against
K itself, which removes the effect of any regularization that is in the factors only.

A low-rank term V' diag(signs) V of H stays out of the factors, and out of that test. It enters each solve
by the Sherman-Morrison-Woodbury formula.
"""

from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.ordering import Pairs, assembly_tree
from snopt_py.linalg.ldl.refinement import refined_solution
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import Triplets, sums
from snopt_py.linalg.sparse.counting_sort import distinct_pairs
from snopt_py.qp.program import LowRank

MOST_WORK = 1e12  # A factorization that takes more operations than this is never attempted.


class TooMuchFill(Exception):
    """A factorization would take more operations than are allowed."""


class Inertia(Enum):
    RIGHT = auto()
    NEGATIVE_CURVATURE = auto()
    SINGULAR = auto()  # The factors are those of a regularized K.
    UNKNOWN = auto()  # The watch ended the factorization.


class KktMatrix:
    """The pattern grows to hold every H and A that are loaded, and is ordered again only when it grows."""

    factors: SparseLdl

    def __init__(
        self,
        watch: Watch,
        most_work: float = MOST_WORK,
        scale: Reals | None = None,
        pairs: Callable[[], Pairs] | None = None,
    ) -> None:
        """Row and column i of K are multiplied by `scale[i]`. If that is zero, they are left out.

        `pairs` gives the columns and rows that are likely to form 2 by 2 pivots.
        """
        self.watch, self.most_work, self.scale, self.pairs = watch, most_work, scale, pairs
        self.factorizations = 0
        self._given: tuple[np.ndarray, ...] = ()
        self._row = self._column = np.zeros(0, np.intc)  # They list the pattern below the diagonal.

    @property
    def nonzeros(self) -> int:
        return self.factors.nonzeros if self._given else 0

    def load(self, hessian: Triplets, matrix: Triplets, low_rank: LowRank | None = None) -> None:
        """Only the lower triangle of H is read. Raise TooMuchFill if a factorization would take too long."""
        (m, n), given = matrix.shape, (hessian.row, hessian.column, matrix.row, matrix.column)
        self.n, self.size, self.low_rank = n, n + m, low_rank
        if low_rank:
            self._low_rank_columns = np.ascontiguousarray(low_rank.vectors.T)
        if not (self._given and all(map(_are_equal, given, self._given))):
            self._locate(np.append(hessian.row, matrix.row + n), np.append(hessian.column, matrix.column))
        self._given = given
        entries = np.concatenate([hessian.value, matrix.value])
        entries *= self._factor
        summed = sums(self._place, entries, self.size + len(self._row))
        self.hessian_diagonal, self.factors.entries = summed[: self.size], summed[self.size :]

    def factorize(
        self, diagonal: Reals, threshold: float, regularization: Reals | float = 0.0, is_convex: bool = False
    ) -> Inertia:
        """The factorization is abandoned as soon as negative curvature shows.

        If H is known to be convex, a wrong sign can only be rounding error, and is passed over.
        """
        factors, self._diagonal = self.factors, self.hessian_diagonal + diagonal
        rows, should_stop = self.size - self.n, self.watch.verdict
        most_negatives = self.size if is_convex else rows
        self.factorizations += 1
        if not factors.factorize(self._diagonal + regularization, threshold, most_negatives, should_stop):
            return Inertia.NEGATIVE_CURVATURE if factors.negatives > most_negatives else Inertia.UNKNOWN
        if low_rank := self.low_rank:
            self._reduced, self._divided = factors.solve_many_forwards(self._low_rank_columns)
            capacitance = np.diag(low_rank.signs) + self._reduced.T @ self._divided
            self._inverse_capacitance = np.linalg.pinv(np.nan_to_num(capacitance), hermitian=True)
        return Inertia.SINGULAR if factors.zeros or factors.negatives < rows else Inertia.RIGHT

    def solve(
        self, right_side: Reals, weights: Reals, tolerance: float, guess: Reals | None = None
    ) -> tuple[Reals, float]:
        """Return the solution and its weighted, relative residual, which is refined towards the tolerance."""
        return refined_solution(
            lambda x: self._multiply(self._diagonal, x),
            self.solve_roughly,
            right_side,
            weights,
            tolerance,
            guess,
        )

    def times(self, x: Reals) -> Reals:
        """Return K x, without the added diagonal."""
        return self._multiply(self.hessian_diagonal, x)

    def _locate(self, row: np.ndarray, column: np.ndarray) -> None:
        """Find each entry's place in the diagonal or after it. One that is not wanted gets the factor 0."""
        self._factor = (row >= column) * (1.0 if self.scale is None else self.scale[row] * self.scale[column])
        below = np.flatnonzero((row > column) & (self._factor != 0))
        rows, columns, place = distinct_pairs(
            np.append(row[below], self._row).astype(np.intc),
            np.append(column[below], self._column).astype(np.intc),
            self.size,
        )
        if not self._given or len(rows) > len(self._row):
            tree = assembly_tree(rows, columns, self.size, self.most_work, self.pairs, self.watch.verdict)
            if tree is None:
                raise TooMuchFill
            self._row, self._column, self.factors = rows, columns, SparseLdl(rows, columns, tree, self.n)
        self._place = row.astype(np.intp)
        self._place[below] = self.size + place[: len(below)]

    def _multiply(self, diagonal: Reals, x: Reals) -> Reals:
        product: Reals = self.factors.multiply(diagonal, x)
        if low_rank := self.low_rank:
            product[: self.n] += (low_rank.signs * (low_rank.vectors @ x[: self.n])) @ low_rank.vectors
        return product

    def solve_roughly(self, right_side: Reals) -> Reals:
        """Solve with the factors and correct for the low-rank term, but do not refine."""
        halfway = self.factors.solve_forwards(right_side)
        if self.low_rank:
            halfway -= self._divided @ (self._inverse_capacitance @ (halfway @ self._reduced))
        x: Reals = self.factors.solve_backwards()
        return x


def _are_equal(first: np.ndarray, second: np.ndarray) -> bool:
    return first is second or np.array_equal(first, second)
