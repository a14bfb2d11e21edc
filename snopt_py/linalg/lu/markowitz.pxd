cimport cython

from snopt_py.linalg.sparse.count_lists cimport CountLists
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.lu.factors cimport Pivots

cdef int LINES_SEARCHED
cdef double DROP_TOLERANCE, VISITS_PER_PIVOT


@cython.final
cdef class ActiveMatrix:
    cdef Pivots pivots
    cdef readonly PackedLines columns, rows
    cdef CountLists columns_by_count, rows_by_count
    cdef double[::1] column_max, multiplier
    cdef int[::1] last_seen_in
    cdef int row_count, column_count, entries, pivot_row, pivot_column
    cdef double visits, merit, relative_size, smallest_pivot
    cdef readonly double total_merit, largest_ever

    cdef int load(self, PackedLines by_column, PackedLines by_row) except -1 nogil
    cdef void unload(self) noexcept nogil
    cdef double density(self) noexcept nogil
    cdef void find_pivot(self) noexcept nogil
    cdef void _search_column(self, int j) noexcept nogil
    cdef bint _search_row(self, int i) noexcept nogil
    cdef double _magnitude(self, int i, int j) noexcept nogil
    cdef double _merit(self, int i, int j) noexcept nogil
    cdef bint _consider(self, int i, int j, double size) noexcept nogil
    cdef double _row_max(self, int i) noexcept nogil
    cdef int eliminate(self) except -1 nogil
    cdef double _take(self, int i, int j) noexcept nogil
    cdef int _update_column(self, int j, double factor, int step) except -1 nogil
    cdef void _drop_cancelled(self, int j, double negligible) noexcept nogil
    cdef void _file_column(self, int j, double largest) noexcept nogil
    cdef void _retire_column(self, int j) noexcept nogil
    cdef void _remove_from_row(self, int i, int j) noexcept nogil
