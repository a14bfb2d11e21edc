"""The lists of indices and values in a .nl file, and the bounds."""

import numpy as np
import scipy.sparse as sp
from cython.cimports.libc.math import INFINITY, isfinite
from cython.cimports.snopt_py.linalg.sparse.views import as_array

from snopt_py.formats.nl.tokens import Tokens
from snopt_py.linalg.sparse.arrays import Reals, integers, lengthened, reals


class Entries:
    """A sparse matrix, of which each segment gives one row. `_given_in` has the latest to use each column."""

    def __init__(self, rows: int, columns: int) -> None:
        self._rows, self._given_in, self._segments, self.count = rows, integers(columns), 0, 0
        self._row, self._column, self._value = integers(0), integers(0), reals(0)

    def read_row(self, tokens: Tokens, i: int) -> None:
        length = tokens.index("the number of entries", len(self._given_in) + 1)
        if (more := self.count + length) > len(self._value):
            self._row, self._column = (
                lengthened(as_array(self._row), more),
                lengthened(as_array(self._column), more),
            )
            self._value = lengthened(as_array(self._value), more)
        self._segments += 1
        for _ in range(length):
            j, value = tokens.index("an index", len(self._given_in)), tokens.real()
            if self._given_in[j] == self._segments or not isfinite(value):
                tokens.fail(f"entry {j} is {'given twice' if isfinite(value) else 'not finite'}")
            self._given_in[j] = self._segments
            self._row[self.count], self._column[self.count], self._value[self.count] = i, j, value
            self.count += 1

    def matrix(self) -> sp.csc_array:
        places = as_array(self._row)[: self.count], as_array(self._column)[: self.count]
        return sp.csc_array((as_array(self._value)[: self.count], places), (self._rows, len(self._given_in)))

    def row(self, i: int) -> Reals:
        """Where segments disagree, the last one counts."""
        vector = reals(len(self._given_in))
        for k in range(self.count):
            if self._row[k] == i:
                vector[self._column[k]] = self._value[k]
        return as_array(vector)


def read_bounds(tokens: Tokens, count: int) -> Reals:
    """Return a pair for each. The kinds are 0 both, 1 upper, 2 lower, 3 neither and 4 equal."""
    bounds = np.empty((count, 2))
    for k in range(count):
        letter = tokens.letter()
        kind = letter - ord("0")
        if kind == 5:
            tokens.fail("complementarity constraints are not supported")
        if not 0 <= kind <= 4:
            tokens.fail(
                f"'{chr(letter)}' is no kind of bound" if letter else "the file ends among the bounds"
            )
        bounds[k, 0] = tokens.real() if kind in (0, 2, 4) else -INFINITY
        bounds[k, 1] = bounds[k, 0] if kind == 4 else tokens.real() if kind <= 1 else INFINITY
    return np.asarray(bounds)
