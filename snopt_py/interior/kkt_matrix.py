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

import cython
import numpy as np
from cython.cimports.snopt_py.interior.inertia import Inertia
from cython.cimports.snopt_py.linalg.sparse.counting_sort import distinct_pairs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
    copy_integers,
    fill,
)

from snopt_py.control.watch import Watch
from snopt_py.interior.limits import MOST_WORK
from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.ordering import Pairs, assembly_tree
from snopt_py.linalg.ldl.refinement import RefinedSystem
from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Reals, integers, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.qp.program import LowRank


class TooMuchFill(Exception):
    """A factorization would take more operations than are allowed."""


class KktMatrix(RefinedSystem):
    """The pattern grows to hold every H and A that are loaded, and is ordered again only when it grows.

    Given entry k of H and then A, times `_factor[k]`, goes to `_place[k]` in the diagonal or after it.
    """

    factors: SparseLdl
    low_rank: LowRank | None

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
        self._row = self._column = integers(0)  # They list the pattern below the diagonal.

    @property
    def nonzeros(self) -> int:
        return self.count_nonzeros()

    def count_nonzeros(self) -> int:
        return 0 if self.factors is None else self.factors.count_nonzeros()

    def load(self, hessian: Triplets, matrix: Triplets, low_rank: LowRank | None = None) -> None:
        """Only the lower triangle of H is read. Raise TooMuchFill if a factorization would take too long."""
        given, self.low_rank = (hessian.row, hessian.column, matrix.row, matrix.column), low_rank
        if low_rank:
            self._low_rank_columns = np.ascontiguousarray(low_rank.vectors.T)
        if not (self._given and all(map(_are_equal, given, self._given))):
            m, self.n = matrix.shape
            RefinedSystem.__init__(self, self.n + m)
            h_row, h_column, a_row, a_column = [np.ascontiguousarray(index, INTEGER) for index in given]
            self._locate(h_row, h_column, a_row, a_column)
        self._given, self._hessian_values, self._matrix_values = given, hessian.value, matrix.value
        with cython.nogil:
            self.reload()

    def reload(self) -> None:
        """Read the values of the triplets that were last loaded, which may have been overwritten."""
        fill(self.hessian_diagonal, 0.0)
        fill(self.factors.entries, 0.0)
        first = len(self._hessian_values)
        for k in range(len(self._place)):
            entry = self._factor[k] * (
                self._hessian_values[k] if k < first else self._matrix_values[k - first]
            )
            if self._place[k] < self.size:
                self.hessian_diagonal[self._place[k]] += entry
            else:
                self.factors.entries[self._place[k] - self.size] += entry

    def factorize(
        self, diagonal: Reals, threshold: float, regularization: Reals | None = None, is_convex: bool = False
    ) -> Inertia:
        with cython.nogil:
            return self.eliminate(diagonal, threshold, regularization, is_convex)

    def eliminate(
        self, diagonal: Reals, threshold: float, regularization: Reals | None, is_convex: bool
    ) -> Inertia:
        """The factorization is abandoned as soon as negative curvature shows.

        If H is known to be convex, a wrong sign can only be rounding error, and is passed over.
        """
        for i in range(self.size):
            self._diagonal[i] = self._residual[i] = self.hessian_diagonal[i] + diagonal[i]
        if regularization is not None:
            add_multiple(self._residual, 1.0, regularization)
        rows = self.size - self.n
        most_negatives = self.size if is_convex else rows
        self.factorizations += 1
        if not self.factors.eliminate(self._residual, threshold, most_negatives):
            return (
                Inertia.NEGATIVE_CURVATURE
                if self.factors.front.negatives > most_negatives
                else Inertia.UNKNOWN
            )
        if self.low_rank is not None:
            self._factorize_low_rank()
        is_singular = self.factors.front.zeros > 0 or self.factors.front.negatives < rows
        return Inertia.SINGULAR if is_singular else Inertia.RIGHT

    def solve_roughly(self, right_side: Reals) -> Reals:
        """Solve with the factors and correct for the low-rank term, but do not refine."""
        x = work_reals(self.size)
        with cython.nogil:
            self.apply_inverse(right_side, x)
        return as_array(x)

    def times(self, x: Reals, product: Reals) -> None:
        """Form K x, without the added diagonal."""
        self.factors.multiply(self.hessian_diagonal, x, product)
        if self.low_rank is not None:
            self._add_low_rank_term(x, product)

    def apply_matrix(self, x: Reals, product: Reals) -> None:
        self.factors.multiply(self._diagonal, x, product)
        if self.low_rank is not None:
            self._add_low_rank_term(x, product)

    def apply_inverse(self, right_side: Reals, x: Reals) -> None:
        self.factors.solve_forwards(right_side)
        if self.low_rank is not None:
            self._correct_for_low_rank()
        self.factors.solve_backwards(x)

    def _locate(self, h_row: Integers, h_column: Integers, a_row: Integers, a_column: Integers) -> None:
        """An entry that is not wanted gets the factor 0."""
        first, below, scale = len(h_row), 0, reals(self.size, 1.0) if self.scale is None else self.scale
        self._place, self._factor = work_integers(first + len(a_row)), work_reals(first + len(a_row))
        row, column = (
            work_integers(len(self._place) + len(self._row)),
            work_integers(len(self._place) + len(self._row)),
        )
        for k in range(len(self._place)):
            i = h_row[k] if k < first else self.n + a_row[k - first]
            j = h_column[k] if k < first else a_column[k - first]
            self._factor[k], self._place[k] = scale[i] * scale[j] if i >= j else 0.0, i
            if i > j and self._factor[k] != 0:
                row[below], column[below], self._place[k] = i, j, self.size + below
                below += 1
        copy_integers(self._row, row[below:])
        copy_integers(self._column, column[below:])
        rows, columns, place = distinct_pairs(
            row[: below + len(self._row)], column[: below + len(self._row)], self.size
        )
        for k in range(len(self._place)):
            if self._place[k] >= self.size:
                self._place[k] = self.size + place[self._place[k] - self.size]
        if not self._given or len(rows) > len(self._row):
            self._given = ()
            tree = assembly_tree(rows, columns, self.size, self.most_work, self.pairs, self.watch.verdict)
            if tree is None:
                raise TooMuchFill
            self._row, self._column, self.factors = rows, columns, SparseLdl(rows, columns, tree, self.n)
            self.factors.should_stop = self.watch.verdict
            self.hessian_diagonal, self._diagonal = work_reals(self.size), work_reals(self.size)

    def _factorize_low_rank(self) -> None:
        assert self.low_rank
        self._reduced, self._divided = self.factors.solve_many_forwards(self._low_rank_columns)
        capacitance = np.diag(self.low_rank.signs) + self._reduced.T @ self._divided
        self._inverse_capacitance = np.linalg.pinv(np.nan_to_num(capacitance), hermitian=True)

    def _add_low_rank_term(self, x: Reals, product: Reals) -> None:
        assert self.low_rank
        vectors, signs = self.low_rank
        add_multiple(product, 1.0, (signs * (vectors @ np.asarray(x[: self.n]))) @ vectors)

    def _correct_for_low_rank(self) -> None:
        halfway = as_array(self.factors.factors.vector)
        halfway -= self._divided @ (self._inverse_capacitance @ (halfway @ self._reduced))


def _are_equal(first: np.ndarray, second: np.ndarray) -> bool:
    return first is second or np.array_equal(first, second)
