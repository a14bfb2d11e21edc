cimport cython

cdef int AT_LOWER, AT_UPPER, BETWEEN, SUPERBASIC

@cython.locals(x=double)
cdef void place(int[::1] state, double[::1] value, const double[:] lower, const double[:] upper) noexcept
