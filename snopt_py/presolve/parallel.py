"""Parallel rows and columns (Tomlin and Welch 1986; Gamrath and others 2015).

A line's key is a sum of its entries with irregular weights, divided by its first entry. Parallel lines have
the same key, so sorting brings them together, and only neighbours are compared entry by entry.

- Rows i and k are parallel apart from a column singleton in each, such as its slack. Subtracting a multiple
  of one from the other leaves at most two entries, and the other rules do the rest.
- Columns are parallel if a_k = t a_j, and then  d_k = t d_j + c_k - t c_j.  If c_k = t c_j, the two are
  merged. Otherwise an infinite bound of z_j gives d_j a sign, and if that gives d_k one, z_k is fixed.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import AT_LOWER, AT_UPPER
from snopt_py.presolve.working_lp import PRESENT, WorkingLp

SAME = 1e-13  # Two entries or costs are equal if they differ by no more than this share.
SAME_KEY = 1e-11
EXTREME_RATIO = 1e4  # Lines whose sizes differ by more than this are left alone, or tolerances would be lost.


class ParallelLines:
    """`first[k]` is the entry of line k that has the lowest index, or zero if the line is no candidate."""

    def __init__(self, lp: WorkingLp) -> None:
        self.lp = lp
        self.weight = 2.0 + np.sin(np.arange(lp.size))
        self.key, self.first, self.scattered = work_reals(lp.size), work_reals(lp.size), work_reals(lp.size)

    def reduce_rows(self) -> None:
        """The shortest of the rows comes first, so that an equality serves as the pivot row."""
        self._find_keys(self.lp.rows, True)
        lengths = as_array(self.lp.rows.end) - as_array(self.lp.rows.start)
        self._compare_neighbours(self.lp.rows, True, self._sorted(self.lp.m, lengths))

    def reduce_columns(self) -> None:
        """The columns are in order of their cost for a unit of the first entry."""
        self._find_keys(self.lp.columns, False)
        first = as_array(self.first)
        prices = as_array(self.lp.cost) / np.where(first == 0, 1.0, first)
        self._compare_neighbours(self.lp.columns, False, self._sorted(self.lp.size, prices))

    def _find_keys(self, lines: PackedLines, are_rows: bool) -> None:
        with cython.nogil:
            for k in range(lines.size):
                total, lowest, singletons, self.first[k] = 0.0, self.lp.size, 0, 0.0
                if (are_rows and not self.lp.has_row[k]) or (not are_rows and self.lp.is_kept[k]):
                    continue
                for p in range(lines.start[k], lines.end[k]):
                    if self._is_ignored(lines.index[p], are_rows):
                        singletons += 1
                        continue
                    total += self.weight[lines.index[p]] * lines.value[p]
                    if lines.index[p] < lowest:
                        lowest, self.first[k] = lines.index[p], lines.value[p]
                if singletons > 1:
                    self.first[k] = 0.0
                self.key[k] = total / self.first[k] if self.first[k] else 0.0

    def _sorted(self, size: int, tie_breaker: Reals) -> Integers:
        """Return the candidates that share their key with another, in groups. Each group gets one key."""
        key, lines, count = as_array(self.key), as_array(self.first)[:size].nonzero()[0].astype(INTEGER), 0
        order, group, before = lines[key[lines].argsort()], 0.0, -INFINITY
        shared, is_listed = work_integers(len(order) + 1), False
        for place in range(len(order)):
            k, value = order[place], self.key[order[place]]
            if not value - before <= SAME_KEY * (1 + fabs(value)):
                group, is_listed = group + 1, False
            elif place and not is_listed:
                shared[count], shared[count + 1], count, is_listed = order[place - 1], k, count + 2, True
            else:
                shared[count], count = k, count + 1
            self.key[k], before = group, value
        lines = as_array(shared)[:count]
        return lines[np.lexsort((lines, tie_breaker[lines], key[lines]))]

    def _compare_neighbours(self, lines: PackedLines, are_rows: bool, order: Integers) -> None:
        """Each line is compared with the last one that stayed."""
        with cython.nogil:
            last = -1
            for place in range(len(order)):
                k = order[place]
                ratio = self._ratio(lines, are_rows, last, k) if last >= 0 else 0.0
                if ratio == 0.0:
                    last = k
                elif are_rows:
                    self.lp.add_row(last, -ratio, k)
                else:
                    self._reduce_pair(last, k, ratio)
                    last = k if self.lp.state[k] == PRESENT else last

    def _ratio(self, lines: PackedLines, are_rows: bool, j: int, k: int) -> float:
        """Return the t for which line k is t times line j, or zero."""
        ratio = self.first[k] / self.first[j]
        if self.key[j] != self.key[k] or not 1.0 / EXTREME_RATIO <= fabs(ratio) <= EXTREME_RATIO:
            return 0.0
        unmatched = 0
        for p in range(lines.start[j], lines.end[j]):
            self.scattered[lines.index[p]] = ratio * lines.value[p]
            unmatched += 1
        unmatched += lines.end[k] - lines.start[k]
        for p in range(lines.start[k], lines.end[k]):
            if fabs(self.scattered[lines.index[p]] - lines.value[p]) <= SAME * fabs(lines.value[p]):
                unmatched -= 2
        for p in range(lines.start[j], lines.end[j]):
            self.scattered[lines.index[p]] = 0.0
        is_shorter = unmatched < lines.end[k] - lines.start[k]
        return ratio if unmatched == 0 or (are_rows and unmatched <= 2 and is_shorter) else 0.0

    def _reduce_pair(self, j: int, k: int, ratio: float) -> int:
        excess = self.lp.cost[k] - ratio * self.lp.cost[j]
        if fabs(excess) <= SAME * fabs(self.lp.cost[k]):
            return self.lp.merge(j, k, ratio)
        if not self._fix_if_dominated(k, j, excess, ratio):
            self._fix_if_dominated(j, k, -excess / ratio, 1.0 / ratio)
        return 0

    def _fix_if_dominated(self, k: int, j: int, excess: float, ratio: float) -> int:
        """Fix z_k if z_j has the room to make up for any move of it to its cheaper bound."""
        state, bound = (
            AT_LOWER if excess > 0.0 else AT_UPPER,
            self.lp.lower[k] if excess > 0.0 else self.lp.upper[k],
        )
        room = self.lp.upper[j] if (excess > 0.0) == (ratio > 0.0) else self.lp.lower[j]
        if fabs(room) < INFINITY or fabs(bound) == INFINITY:
            return False
        self.lp.fix(k, state)
        return True

    def _is_ignored(self, index: int, are_rows: bool) -> bool:
        return are_rows and self.lp.column_length(index) == 1
