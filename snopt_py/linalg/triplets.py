"""A sparse matrix as bare lists. Unlike SciPy's, it is cheap enough to make at every point."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from snopt_py.linalg.arrays import Reals


class Triplets(NamedTuple):
    """Entries in the same place add up."""

    row: NDArray[np.integer]
    column: NDArray[np.integer]
    value: Reals
    shape: tuple[int, int]

    @staticmethod
    def of(matrix: Any) -> "Triplets":
        if isinstance(matrix, sp.csc_array):
            column = np.repeat(np.arange(matrix.shape[1], dtype=np.intc), np.diff(matrix.indptr))
            return Triplets(matrix.indices, column, matrix.data.astype(np.float64), matrix.shape)
        if sp.issparse(matrix):
            listed = matrix.tocoo()
            return Triplets(listed.row, listed.col, listed.data.astype(np.float64), listed.shape)
        row, column = np.nonzero(matrix)
        return Triplets(row, column, matrix[row, column], matrix.shape)

    def times(self, x: Reals) -> Reals:
        return sums(self.row, self.value * x[self.column], self.shape[0])

    def transposed_times(self, y: Reals) -> Reals:
        return sums(self.column, self.value * y[self.row], self.shape[1])

    def absolute(self) -> "Triplets":
        return self._replace(value=np.abs(self.value))

    def row_maxima(self) -> Reals:
        maxima = np.zeros(self.shape[0])
        np.maximum.at(maxima, self.row, self.value)
        return maxima

    def where(self, chosen: NDArray[np.bool_]) -> "Triplets":
        return Triplets(self.row[chosen], self.column[chosen], self.value[chosen], self.shape)

    def plus(self, other: "Triplets") -> "Triplets":
        row, column = np.append(self.row, other.row), np.append(self.column, other.column)
        return Triplets(row, column, np.append(self.value, other.value), self.shape)

    def places(self) -> NDArray[np.int64]:
        """One number for each entry, which increases down the columns."""
        return self.column.astype(np.int64) * self.shape[0] + self.row

    def compressed(self) -> sp.csc_array:
        matrix = sp.csc_array((self.value, (self.row, self.column)), self.shape)
        matrix.eliminate_zeros()
        return matrix


def sums(index: NDArray[np.integer], terms: Reals, size: int) -> Reals:
    """Of the terms that have each index."""
    return np.bincount(index, terms, size).astype(np.float64, copy=False)
