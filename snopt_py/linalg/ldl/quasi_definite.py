"""The L D L' factorization of a quasi-definite matrix K, which needs no pivoting (Vanderbei 1995).

The pattern of L is then known beforehand, and the thin columns need no fronts. Row i of their part of L comes
from a sparse triangular solve with the rows before it (Liu 1991):

    L y = (row i of K before the diagonal),      l_ik = y_k / d_k,      d_i = k_ii - the sum of l_ik y_k.

For a row of the core, that solve leaves the row of the Schur complement in the rest of y. The multifrontal
method factorizes the core.

A pivot is replaced if rounding has given it the wrong sign, or has left nothing of it.
"""

from collections.abc import Callable

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.inline import safe_pivot
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.ldl.numeric import SparseLdl
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.ldl.thin_columns import ThinColumns
from snopt_py.linalg.sparse.arrays import Reals


class QuasiDefiniteLdl:
    """K has these `entries` in the places that `thin` knows. Its leading `positives` rows are positive."""

    def __init__(
        self,
        thin: ThinColumns,
        tree: AssemblyTree | None,
        entries: Reals,
        positives: int,
        should_stop: Callable[[], object],
    ) -> None:
        """The tree is that of the core, if there is one."""
        self.thin, self.positives, self.zeros = thin, positives, 0
        self.entries = np.asarray(entries)[self.thin.entry]
        self.value, self.inverse, self.row = (
            work_reals(thin.nonzeros),
            work_reals(thin.count),
            work_reals(thin.size),
        )
        self.core_vector, self.core_terms = (
            work_reals(thin.size - thin.count),
            work_reals(thin.size - thin.count),
        )
        if tree is not None:
            self.core_order = np.asarray(thin.order)[thin.count :]
            self.core = SparseLdl(np.asarray(thin.core_row), np.asarray(thin.core_column), tree, 0)
            self.core.take_pivots_in_order(np.where(np.asarray(self.core_order) < positives, 1.0, -1.0))
            self.core.should_stop = should_stop

    def factorize(self, diagonal: Reals) -> int:
        """Return False if `should_stop` ended it."""
        count, self.zeros = self.thin.count, 0
        for k in range(count):
            i = self.thin.order[k]
            computed = self._eliminate_in_row(k, diagonal[i])
            pivot = safe_pivot(computed, 1.0 if i < self.positives else -1.0, self.terms)
            self.inverse[k] = 1.0 / pivot
            self.zeros += pivot != computed
        if count == self.thin.size:
            return True

        for k in range(self.thin.size - count):
            self.core_vector[k] = self._eliminate_in_row(count + k, diagonal[self.core_order[k]])
            self.core_terms[k] = self.terms
            for p in range(self.thin.core_start[k], self.thin.core_start[k + 1]):
                i = self.core_order[self.thin.core_column[p]]
                self.core.entries[p], self.row[i] = self.row[i], 0.0
        for k in range(len(self.core_terms)):
            self.core.front.terms[k] = self.core_terms[self.core.tree.order[k]]
        is_complete = self.core.eliminate(self.core_vector, 0.0, self.thin.size)
        self.zeros += self.core.front.zeros
        return is_complete

    def _eliminate_in_row(self, k: int, diagonal: float) -> float:
        """Form row k of the thin columns of L. Return its diagonal, and leave its other entries in `row`."""
        for p in range(self.thin.start[k], self.thin.start[k + 1]):
            self.row[self.thin.partner[p]] = self.entries[p]
        terms = fabs(diagonal)
        for q in range(self.thin.row_first[k], self.thin.row_first[k + 1]):
            step, place = self.thin.step[q], self.thin.place[q]
            y = self.row[self.thin.order[step]]
            self.row[self.thin.order[step]] = 0.0
            for p in range(self.thin.first[step], place):
                self.row[self.thin.index[p]] -= y * self.value[p]
            multiplier = y * self.inverse[step]
            self.value[place] = multiplier
            diagonal, terms = diagonal - multiplier * y, terms + fabs(multiplier * y)
        self.terms = terms
        return diagonal

    def solve(self, x: Reals) -> None:
        """Overwrite x with inv(K) x."""
        for k in range(self.thin.count):
            known = x[self.thin.order[k]]
            for p in range(self.thin.first[k], self.thin.first[k + 1]):
                x[self.thin.index[p]] -= known * self.value[p]
        if len(self.core_vector):
            for k in range(len(self.core_vector)):
                self.core_vector[k] = x[self.core_order[k]]
            self.core.solve_into(self.core_vector, self.core_vector)
            for k in range(len(self.core_vector)):
                x[self.core_order[k]] = self.core_vector[k]
        for k in range(self.thin.count - 1, -1, -1):
            total = x[self.thin.order[k]] * self.inverse[k]
            for p in range(self.thin.first[k + 1] - 1, self.thin.first[k] - 1, -1):
                total -= self.value[p] * x[self.thin.index[p]]
            x[self.thin.order[k]] = total
