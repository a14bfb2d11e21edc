"""The rows or the columns of a sparse matrix, packed into one store in which each can grow."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Reals

FEW_ENTRIES = 40  # The store always has room for so many.
WITHIN_A_PAGE = 512  # So many values fill one page of memory.


class PackedLines:
    """Line k holds `index[p]` and `value[p]` for p in `range(start[k], end[k])`, in no order.

    A line may grow up to `limit[k]`. Past that it moves to the end of the store, and a full store
    is compressed into a larger one. Any call that makes room may therefore move every line.
    """

    def __init__(self, most_lines: int, entries: int = 0) -> None:
        self.start = work_integers(most_lines)
        self.end = work_integers(most_lines)
        self.limit = work_integers(most_lines)
        if (entries := max(entries, FEW_ENTRIES)) <= WITHIN_A_PAGE:
            self.index, self.value = work_integers(entries), work_reals(entries)
        else:  # A page that is never used then costs nothing.
            self.index, self.value = np.empty(entries, INTEGER), np.empty(entries)
        self.size = most_lines
        self.used = 0
        self.compressions = 0

    @staticmethod
    def from_compressed(pointers: Integers, index: Integers, value: Reals) -> "PackedLines":
        """Copy a matrix in SciPy's CSC or CSR layout."""
        lines = PackedLines(0)
        lines.size = len(pointers) - 1
        lines.start = np.array(pointers[: lines.size], np.intc)
        lines.end = np.array(pointers[1:], np.intc)
        lines.limit = np.array(pointers[1:], np.intc)
        lines.index = np.array(index, np.intc)
        lines.value = np.array(value, np.float64)
        lines.used = len(index)
        return lines

    def compressed(self, chosen: Integers) -> tuple[Integers, Integers, Reals]:
        """Return these lines in SciPy's layout."""
        pointers = work_integers(len(chosen) + 1)
        for k in range(len(chosen)):
            pointers[k + 1] = pointers[k] + self.end[chosen[k]] - self.start[chosen[k]]
        index, value = work_integers(pointers[len(chosen)]), work_reals(pointers[len(chosen)])
        for k in range(len(chosen)):
            shift = self.start[chosen[k]] - pointers[k]
            for p in range(pointers[k], pointers[k + 1]):
                index[p], value[p] = self.index[p + shift], self.value[p + shift]
        return as_array(pointers), as_array(index), as_array(value)

    def reset(self, size: int) -> None:
        """Start afresh with `size` empty lines."""
        for line in range(size):
            self.start[line] = self.end[line] = self.limit[line] = 0
        self.size = size
        self.used = 0
        self.compressions = 0

    def open(self, line: int, room: int) -> int:
        """Empty a line and give it room for this many entries."""
        self._reserve(room)
        self.start[line] = self.end[line] = self.used
        self.used += room
        self.limit[line] = self.used
        return 0

    def make_room(self, line: int, extra: int) -> int:
        """Ensure that `extra` more entries can be pushed onto the line."""
        if self.end[line] + extra <= self.limit[line]:
            return 0
        count = self.end[line] - self.start[line]
        room = count + extra + count // 2 + 4
        self._reserve(room)
        first = self.start[line]
        self.open(line, room)
        for p in range(first, first + count):
            self.push(line, self.index[p], self.value[p])
        return 0

    def push(self, line: int, index: int, value: float) -> None:
        """Add an entry to a line that is known to have room."""
        p = self.end[line]
        self.index[p] = index
        self.value[p] = value
        self.end[line] = p + 1

    def append(self, line: int, index: int, value: float) -> int:
        self.make_room(line, 1)
        self.push(line, index, value)
        return 0

    def find(self, line: int, index: int) -> int:
        """Return the place in the store of an entry that the line is known to hold."""
        p = self.start[line]
        while self.index[p] != index:
            p += 1
        return p

    def remove(self, line: int, place: int) -> None:
        """Remove an entry. The line's last entry takes its place."""
        last = self.end[line] - 1
        self.index[place] = self.index[last]
        self.value[place] = self.value[last]
        self.end[line] = last

    def largest(self, line: int) -> float:
        largest = 0.0
        for p in range(self.start[line], self.end[line]):
            largest = max(largest, fabs(self.value[p]))
        return largest

    def largest_of_all(self) -> float:
        largest = 0.0
        for line in range(self.size):
            largest = max(largest, self.largest(line))
        return largest

    def entries(self) -> int:
        total = 0
        for line in range(self.size):
            total += self.end[line] - self.start[line]
        return total

    def transpose(self, source: "PackedLines", size: int, spare: int) -> int:
        """Become the transpose of `source`: `size` lines, each with room for `spare` more entries."""
        self.reset(size)
        self._reserve(source.entries() + size * spare)
        for line in range(source.size):
            for p in range(source.start[line], source.end[line]):
                self.limit[source.index[p]] += 1
        for line in range(size):
            self.start[line] = self.end[line] = self.used
            self.used += self.limit[line] + spare
            self.limit[line] = self.used
        for line in range(source.size):
            for p in range(source.start[line], source.end[line]):
                self.push(source.index[p], line, source.value[p])
        return 0

    def _reserve(self, room: int) -> int:
        if self.used + room > len(self.index):
            with cython.gil:
                self._compress(room)
        return 0

    def _compress(self, room: int) -> int:
        """Close the gaps that moved lines left behind. Every line keeps the room it was promised."""
        needed = room
        for line in range(self.size):
            needed += self.limit[line] - self.start[line]
        if needed > 1_000_000_000:
            raise MemoryError("a sparse factor needs more than 1e9 entries")
        index, value = self.index, self.value
        self.index = np.empty(max(2 * needed, len(index)), INTEGER)
        self.value = np.empty(len(self.index))
        self.compressions += self.used > needed - room
        self.used = 0
        for line in range(self.size):
            first, last = self.start[line], self.end[line]
            self.open(line, self.limit[line] - first)
            for p in range(first, last):
                self.push(line, index[p], value[p])
        return 0
