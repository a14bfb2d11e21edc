"""Grouping by small integer keys, in linear time."""

import cython
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.linalg.sparse.arrays import Integers


def grouped(key: Integers, groups: int) -> tuple[Integers, Integers]:
    """The positions that have the key g are `members[start[g]:start[g + 1]]`, in order. Return those two."""
    start, members = work_integers(groups + 2), work_integers(len(key))
    with cython.nogil:
        _group(key, start, members)
    return as_array(start)[: groups + 1], as_array(members)


def _group(key: Integers, start: Integers, members: Integers) -> None:
    """`start` must be zero, with two entries more than there are groups."""
    for p in range(len(key)):
        start[key[p] + 2] += 1
    for g in range(len(start) - 2):
        start[g + 2] += start[g + 1]
    for p in range(len(key)):
        members[start[key[p] + 1]] = p
        start[key[p] + 1] += 1


def distinct_pairs(row: Integers, column: Integers, size: int) -> tuple[Integers, Integers, Integers]:
    """Return the distinct pairs, sorted by row and then by column, and the place of each pair among them."""
    by_column, key, order = work_integers(len(row)), work_integers(len(row)), work_integers(len(row))
    rows, columns, place, count = work_integers(len(row)), work_integers(len(row)), work_integers(len(row)), 0
    column_start, row_start = work_integers(size + 2), work_integers(size + 2)
    with cython.nogil:
        _group(column, column_start, by_column)
        for k in range(len(key)):
            key[k] = row[by_column[k]]
        _group(key, row_start, order)
        for k in range(len(order)):
            p = by_column[order[k]]
            if not count or rows[count - 1] != row[p] or columns[count - 1] != column[p]:
                rows[count], columns[count] = row[p], column[p]
                count += 1
            place[p] = count - 1
    return as_array(rows)[:count].copy(), as_array(columns)[:count].copy(), as_array(place)
