"""The places of a sparse matrix's entries. Many vectors of values can share one pattern."""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.vectors import fill

from snopt_py.linalg.sparse.arrays import Integers, Reals, share
from snopt_py.linalg.sparse.coo import Triplets


class Pattern:
    """Entry k is at (`row[k]`, `column[k]`). Entries in the same place add up. A pattern never changes."""

    def __init__(self, row: Integers, column: Integers, shape: tuple[int, int]) -> None:
        self.row, self.column = share(self, "row", row), share(self, "column", column)
        self.count, self.shape = len(row), shape

    def triplets(self, entries: Reals) -> Triplets:
        return Triplets(vars(self)["row"], vars(self)["column"], entries, self.shape)

    def multiply(self, entries: Reals, x: Reals, product: Reals) -> None:
        fill(product, 0.0)
        for k in range(self.count):
            product[self.row[k]] += entries[k] * x[self.column[k]]

    def multiply_sizes(self, entries: Reals, x: Reals, product: Reals) -> None:
        """Every term counts with its absolute value."""
        fill(product, 0.0)
        for k in range(self.count):
            product[self.row[k]] += fabs(entries[k] * x[self.column[k]])

    def multiply_transposed(self, entries: Reals, y: Reals, product: Reals) -> None:
        fill(product, 0.0)
        for k in range(self.count):
            product[self.column[k]] += entries[k] * y[self.row[k]]
