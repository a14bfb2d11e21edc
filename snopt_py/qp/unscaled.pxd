cimport cython


@cython.final
cdef class Columns:
    cdef readonly object matrix
    cdef const int[::1] start, row
    cdef const double[::1] value

    cdef void multiply(self, const double[::1] x, double[::1] product, bint sizes) noexcept nogil
    cdef double column_times(self, int j, const double[::1] y, bint sizes) noexcept nogil


@cython.final
cdef class Unscaled:
    cdef Columns columns
    cdef const double[::1] cost
    cdef double[::1] lower, upper


@cython.locals(both=double[::1])
cdef _joined(const double[::1] first, const double[::1] second)
