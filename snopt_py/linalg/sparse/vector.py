"""A vector that knows where its nonzeros are, so that work on it follows them."""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

# This value stands in for a sum that cancelled, so that a listed entry is never taken for an unlisted one.
PLACEHOLDER = 1e-100


class SparseVector:
    """`value` is full length, and nonzero exactly at `index[:count]`."""

    def __init__(self, size: int, exact: bool = False) -> None:
        self.value = work_reals(size)
        self.index = work_integers(size + 1)  # `list_nonzeros` writes one entry ahead, to avoid a branch.
        self.count = 0
        self.exact = exact  # Solves drop no entry of an exact vector, however small.
        self.placeholder = PLACEHOLDER
        self.usual_count = 0.0  # This is a running mean of `count` over the solves into this vector.

    def clear(self) -> None:
        if 4 * self.count > len(self.value):
            for i in range(len(self.value)):
                self.value[i] = 0.0
        else:
            for k in range(self.count):
                self.value[self.index[k]] = 0.0
        self.count = 0

    def put(self, i: int, value: float) -> None:
        """Set entry i, which must be zero so far."""
        if value != 0.0:
            self.value[i] = value
            self.index[self.count] = i
            self.count += 1

    def add(self, i: int, value: float) -> None:
        if self.value[i] == 0.0:
            self.put(i, value)
        else:
            total = self.value[i] + value
            self.value[i] = total if total != 0.0 else self.placeholder

    def list_nonzeros(self) -> None:
        """Restore the index after writing to `value` directly."""
        count = 0
        for i in range(len(self.value)):
            self.index[count] = i
            count += 1 if self.value[i] != 0.0 else 0
        self.count = count

    def largest(self) -> float:
        largest = 0.0
        for k in range(self.count):
            largest = max(largest, fabs(self.value[self.index[k]]))
        return largest
