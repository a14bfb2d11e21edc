cimport cython

cdef int WIDEST


@cython.final
cdef class Supernodes:
    cdef readonly int size, count
    cdef readonly int[::1] below, first
    cdef int[::1] start, earlier, parent, visitor, owner, top, rows
    cdef long long[::1] offset

    cdef void _count_columns(self) noexcept nogil
    @cython.locals(continues=bint)
    cdef void _group_columns(self) noexcept nogil
    cdef void _list_rows(self, int[::1] end) noexcept nogil
    cdef long long place(self, int i, int j) noexcept nogil
