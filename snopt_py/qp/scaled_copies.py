"""Scaled or partial copies of a matrix in compressed columns. Each is made in one pass."""

import scipy.sparse as sp
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.csc_products import csc_arrays, csc_from
from snopt_py.linalg.sparse.packed_lines import PackedLines


def scaled(matrix: sp.csc_array, left: Reals, right: Reals) -> sp.csc_array:
    """Return diag(left) A diag(right). A row whose factor is 0 is empty."""
    start, row, value = csc_arrays(matrix)
    new_start, new_row, new_value = (
        work_integers(len(start)),
        work_integers(len(value)),
        work_reals(len(value)),
    )
    q = 0
    for j in range(len(right)):
        for p in range(start[j], start[j + 1]):
            if left[row[p]] != 0.0:
                new_row[q], new_value[q] = row[p], value[p] * (left[row[p]] * right[j])
                q += 1
        new_start[j + 1] = q
    return csc_from(as_array(new_start), as_array(new_row)[:q], as_array(new_value)[:q], len(left))


def bordered(start: Integers, row: Integers, value: Reals, is_kept: Integers, last: Reals) -> PackedLines:
    """Return the columns, with the entries of the rows that are kept and those of one more row."""
    columns = PackedLines(len(last), len(value) + len(last))
    for j in range(len(last)):
        columns.open(j, start[j + 1] - start[j] + 1)
        for p in range(start[j], start[j + 1]):
            if is_kept[row[p]] and value[p] != 0.0:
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
