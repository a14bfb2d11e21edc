cimport cython

@cython.locals(start=int[::1], members=int[::1])
cpdef tuple grouped(const int[::1] key, int groups)
@cython.locals(by_column=int[::1], key=int[::1], order=int[::1], column_start=int[::1], row_start=int[::1])
@cython.locals(rows=int[::1], columns=int[::1], place=int[::1], k=Py_ssize_t, count=int)
cpdef tuple distinct_pairs(const int[::1] row, const int[::1] column, int size)
cdef void _group(const int[::1] key, int[::1] start, int[::1] members) noexcept nogil
