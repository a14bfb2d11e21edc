"""Sparse triangular solves T x = b, whose work follows the nonzeros of x.

Substitution goes by columns, forwards for a lower triangle and backwards for an upper one:

    x_k = b_k / t_kk,      and if x_k is not negligible,  b_i <- b_i - t_ik x_k  for each i != k.

When x is hypersparse, the search for the next nonzero b_k costs more than the arithmetic (Hall and
McKinnon 2005). Gilbert and Peierls (1988) find the nonzeros beforehand, by a depth-first search. Here
the unknowns are numbered in pivot order, so the next is simply the lowest or the highest that is pending.
A bitmap finds it, 64 unknowns at a time, with no symbolic pass. A second level marks the blocks of 64 words
that have any bit set, so the search skips 4096 unknowns at a time.

Invariants: unless the solve is `dense`, every nonzero b_k that is still to be eliminated has its bit set
in `pending`, and its block marked in `is_touched`. A sweep leaves all bits clear.
"""

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.bits import highest_bit, lowest_bit, single_bit
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector

VISITS_PER_NONZERO = 8.0  # `visits` counts the entries that the sweeps read, and this many for each nonzero.


class TriangularSolver:
    """It carries one right-hand side through a chain of triangular factors.

    Entries arrive by `add`. A sweep leaves the nonzeros of the solution listed in `found[:count]`,
    and `resume` makes them the next right-hand side. The owner zeroes `value` when it has read them.
    """

    def __init__(self, size: int) -> None:
        self.value = work_reals(size)
        self.found = work_integers(size)
        self.pending = np.zeros(size // 64 + 1, np.ulonglong)
        self.is_touched = work_integers(size // 4096 + 1)
        self.count, self.visits = 0, 0.0
        self.dense = False  # The owner sets it when too many nonzeros are expected for the bitmap to pay.
        self.drop_tolerance = 0.0  # Unknowns no larger than this become zero.

    def add(self, k: int, value: float) -> None:
        self.value[k] += value
        self.mark(k)

    def mark(self, k: int) -> None:
        self.pending[k >> 6] |= single_bit(k)
        self.is_touched[k >> 12] = True

    def load(self, vector: SparseVector, place: Integers) -> None:
        """Take each entry i of the vector as unknown `place[i]`."""
        for p in range(vector.count):
            i = vector.index[p]
            if self.dense:
                self.value[place[i]] = vector.value[i]
            else:
                self.add(place[i], vector.value[i])

    def add_line(self, lines: PackedLines, line: int, factor: float) -> None:
        """Add a multiple of one line to the right-hand side."""
        if self.dense:
            for p in range(lines.start[line], lines.end[line]):
                self.value[lines.index[p]] += factor * lines.value[p]
        else:
            for p in range(lines.start[line], lines.end[line]):
                self.add(lines.index[p], factor * lines.value[p])

    def resume(self) -> None:
        if not self.dense:
            for p in range(self.count):
                self.mark(self.found[p])

    def sweep(self, triangle: PackedLines, reciprocal: Reals, size: int, forward: bool) -> None:
        """Solve with the matrix whose column k is line k of `triangle`, over a diagonal 1/reciprocal[k].

        A zero reciprocal removes unknown k from the system.
        """
        self.count = 0
        if self.dense:
            self._sweep_all(triangle, reciprocal, size, forward)
            return
        blocks = (size + 4095) >> 12
        for visited in range(blocks):
            block = visited if forward else blocks - 1 - visited
            if self.is_touched[block]:
                self._sweep_words(
                    triangle, reciprocal, 64 * block, min(64 * block + 64, (size + 63) >> 6), forward
                )
                self.is_touched[block] = False

    def _sweep_all(self, triangle: PackedLines, reciprocal: Reals, size: int, forward: bool) -> None:
        count, entries = 0, 0
        drop_tolerance = self.drop_tolerance
        for word in range(len(self.pending)):
            self.pending[word] = 0
        for visited in range(size):
            k = visited if forward else size - 1 - visited
            x = self.value[k] * reciprocal[k]
            if fabs(x) <= drop_tolerance:
                self.value[k] = 0.0
                continue
            self.value[k] = x
            self.found[count] = k
            count += 1
            entries += triangle.end[k] - triangle.start[k]
            for p in range(triangle.start[k], triangle.end[k]):
                self.value[triangle.index[p]] -= x * triangle.value[p]
        self.count = count
        self.visits += size + entries + VISITS_PER_NONZERO * count

    def _sweep_words(
        self, triangle: PackedLines, reciprocal: Reals, first: int, end: int, forward: bool
    ) -> None:
        count, entries = self.count, 0
        drop_tolerance = self.drop_tolerance
        for visited in range(end - first):
            word = first + visited if forward else end - 1 - visited
            while self.pending[word]:
                bits = self.pending[word]
                k = 64 * word + (lowest_bit(bits) if forward else highest_bit(bits))
                self.pending[word] = bits ^ single_bit(k)
                x = self.value[k] * reciprocal[k]
                if fabs(x) <= drop_tolerance:
                    self.value[k] = 0.0
                    continue
                self.value[k] = x
                self.found[count] = k
                count += 1
                entries += triangle.end[k] - triangle.start[k]
                for p in range(triangle.start[k], triangle.end[k]):
                    self.add(triangle.index[p], -x * triangle.value[p])
        self.visits += 0.5 * (end - first) + 2.0 * entries + VISITS_PER_NONZERO * (count - self.count)
        self.count = count
