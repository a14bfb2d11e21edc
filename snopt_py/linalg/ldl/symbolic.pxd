cimport cython

cdef double FRONT_COST, PASSING_COST, ZERO_COST


cdef double count_columns(
    const int[::1] start, const int[::1] earlier, int[::1] parent, int[::1] below, int[::1] visitor
) noexcept nogil


@cython.final
cdef class AssemblyTree:
    cdef readonly int size, count
    cdef readonly long long nonzeros
    cdef readonly double work
    cdef readonly int[::1] order, first, above
    cdef int[::1] start, earlier, parent, below, visitor, width, owner
    cdef int[::1] rows, begin, entry, entry_row, entry_column
    cdef long long[::1] top

    cdef void _amalgamate(self) noexcept nogil
    @cython.locals(fronts=int[::1], unused=int[::1])
    cdef void _number_in_postorder(self)
    cdef void _list_rows(self, int[::1] rank, long long[::1] end) noexcept nogil
    @cython.locals(width=cython.longlong)
    cdef void _count_within_fronts(self) noexcept
