"""The rows or the columns that presolve must look at again."""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.sparse.arrays import Integers


class WorkList:
    """At first it holds every line."""

    def __init__(self, size: int) -> None:
        self.item, self.is_listed, self.count = np.arange(size, dtype=np.intc), work_integers(size, 1), size

    def add(self, k: int) -> None:
        if not self.is_listed[k]:
            self.item[self.count], self.is_listed[k] = k, True
            self.count += 1

    def take(self) -> Integers:
        """Return the lines in increasing order, and leave the list empty."""
        for p in range(self.count):
            self.is_listed[self.item[p]] = False
        taken, self.count = np.sort(self.item[: self.count]), 0
        return taken
