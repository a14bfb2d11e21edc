cimport cython

cdef int WIDEST


@cython.final
cdef class Supernodes:
    cdef readonly int size, count
    cdef int[::1] start, earlier, parent, below, visitor, owner, first, top, rows
    cdef long long[::1] offset

    cdef void _count_columns(self) noexcept nogil
    @cython.locals(continues=bint)
    cdef void _group_columns(self) noexcept nogil
    cdef void _list_rows(self, int[::1] end) noexcept nogil
    cdef long long place(self, int i, int j) noexcept nogil
