"""A sparse matrix in coordinate form. Unlike SciPy's, it is cheap enough to make at every point."""

from operator import is_not
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.linalg.sparse.coo_product import product


class Triplets(NamedTuple):
    """Entries in the same place add up."""

    row: NDArray[np.integer]
    column: NDArray[np.integer]
    value: Reals
    shape: tuple[int, int]

    @staticmethod
    def of(matrix: Any) -> "Triplets":
        if isinstance(matrix, np.ndarray):
            row, column = matrix.nonzero()
            return Triplets(row, column, matrix[row, column], matrix.shape)
        if isinstance(matrix, sp.csc_array):
            column = np.repeat(np.arange(matrix.shape[1], dtype=np.intc), np.diff(matrix.indptr))
            return Triplets(matrix.indices, column, matrix.data.astype(np.float64), matrix.shape)
        listed = matrix.tocoo()
        return Triplets(listed.row, listed.col, listed.data.astype(np.float64), listed.shape)

    def times(self, x: Reals) -> Reals:
        return product(_narrow(self.row), _narrow(self.column), self.value, x, self.shape[0])

    def transposed_times(self, y: Reals) -> Reals:
        return product(_narrow(self.column), _narrow(self.row), self.value, y, self.shape[1])

    def absolute(self) -> "Triplets":
        return Triplets(self.row, self.column, np.abs(self.value), self.shape)

    def row_maxima(self) -> Reals:
        maxima = np.zeros(self.shape[0])
        np.maximum.at(maxima, self.row, self.value)
        return maxima

    def where(self, chosen: Mask) -> "Triplets":
        return Triplets(self.row[chosen], self.column[chosen], self.value[chosen], self.shape)

    def plus(self, other: "Triplets") -> "Triplets":
        row, column = np.concatenate([self.row, other.row]), np.concatenate([self.column, other.column])
        return Triplets(row, column, np.concatenate([self.value, other.value]), self.shape)

    def lower_triangle(self) -> "Triplets":
        return self.where(self.row >= self.column)

    def mirrored(self) -> "Triplets":
        """Return the symmetric matrix that has this lower triangle."""
        below = self.where(self.row > self.column)
        return self.plus(below._replace(row=below.column, column=below.row))

    def places(self) -> NDArray[np.int64]:
        """Return each entry's position in column-major order."""
        return self.column.astype(np.int64) * self.shape[0] + self.row

    def compressed(self) -> sp.csc_array:
        matrix = sp.csc_array((self.value, (self.row, self.column)), self.shape)
        matrix.eliminate_zeros()
        return matrix


def _narrow(index: NDArray[np.integer]) -> Integers:
    return np.ascontiguousarray(index, np.intc)


def sums(index: NDArray[np.integer], terms: Reals, size: int) -> Reals:
    """Return the vector whose entry i is the sum of the terms that have index i."""
    return np.bincount(index, terms, size).astype(np.float64, copy=False)


class Adder:
    """It forms a series of sums. While the terms have the very same index arrays, so do the sums."""

    def __init__(self) -> None:
        self._indices: list[NDArray[np.integer]] = []

    def __call__(self, *terms: Triplets) -> Triplets:
        indices = [index for term in terms for index in term[:2]]
        if len(indices) != len(self._indices) or any(map(is_not, indices, self._indices)):
            self._indices = indices
            self._row, self._column = (np.concatenate(indices[k::2], dtype=np.intc) for k in (0, 1))
        value = np.concatenate([term.value for term in terms])
        return Triplets(self._row, self._column, value, terms[0].shape)
