cimport cython

cdef int MOST_ENTRIES, MOST_IN_LEAF


@cython.final
cdef class ThinColumns:
    cdef readonly int size, count, nonzeros, core_entries
    cdef readonly double work
    cdef readonly int[::1] order, core_row, core_column
    cdef int[::1] rank, parent, visitor, start, entry, partner
    cdef int[::1] first, index, row_first, place, step, core_start

    @cython.locals(below=int[::1], level=int[::1])
    cdef void _analyse(self, const int[::1] row, const int[::1] column, const int[::1] order)
    cdef void _sort_entries(self, const int[::1] row, const int[::1] column, const int[::1] order) noexcept nogil
    cdef void _find_levels(self, const int[::1] order, const int[::1] below, int[::1] level) noexcept nogil
    cdef void _list_columns(self, int[::1] end) noexcept nogil
    cdef void _list_rows(self, int[::1] end) noexcept nogil
    cdef void _list_core(self, bint is_stored) noexcept nogil
    cdef inline void _join(self, int i, int k, bint is_stored) noexcept nogil
