"""Scaled or partial copies of a matrix in compressed columns. Each is made in one pass."""

import numpy as np
from cython.cimports.libc.math import fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.packed_lines import PackedLines


def scaled(start: Integers, row: Integers, value: Reals, left: Reals, right: Reals) -> tuple[Reals, ...]:
    """Return the values, rows and pointers of diag(left) A diag(right). A row whose factor is 0 is empty."""
    new_start, new_row, new_value = integers(len(start)), integers(len(value)), reals(len(value))
    q = 0
    for j in range(len(right)):
        for p in range(start[j], start[j + 1]):
            if left[row[p]] != 0.0:
                new_row[q], new_value[q] = row[p], value[p] * (left[row[p]] * right[j])
                q += 1
        new_start[j + 1] = q
    return np.asarray(new_value[:q]), np.asarray(new_row[:q]), np.asarray(new_start)


def bordered(start: Integers, row: Integers, value: Reals, is_kept: Integers, last: Reals) -> PackedLines:
    """Return the columns, with the entries of the rows that are kept and those of one more row."""
    columns = PackedLines(len(last), len(value) + len(last))
    for j in range(len(last)):
        columns.open(j, start[j + 1] - start[j] + 1)
        for p in range(start[j], start[j + 1]):
            if is_kept[row[p]]:
                columns.push(j, row[p], value[p])
        if last[j] != 0.0:
            columns.push(j, len(is_kept), last[j])
    return columns


def normalized(
    start: Integers, row: Integers, value: Reals, place: Integers, chosen: Integers
) -> PackedLines:
    """Return these columns, each divided by its largest entry. Row i becomes row `place[i]`, if not -1."""
    columns = PackedLines(len(chosen), len(value))
    for k in range(len(chosen)):
        first, last, largest = start[chosen[k]], start[chosen[k] + 1], 0.0
        for p in range(first, last):
            largest = max(largest, fabs(value[p]))
        columns.open(k, last - first)
        for p in range(first, last):
            if place[row[p]] >= 0:
                columns.push(k, place[row[p]], value[p] / largest)
    return columns
