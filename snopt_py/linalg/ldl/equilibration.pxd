cimport cython

cdef int MOST_SWEEPS
cdef double SETTLED


@cython.final
cdef class Equilibration:
    cdef int n, size
    cdef int[::1] start, column
    cdef double[::1] curvature, total

    cdef void compute(self, const double[::1] entries, const double[::1] diagonal, double[::1] scale) noexcept nogil
    cdef void _scale_rows(
        self, const double[::1] entries, const double[::1] diagonal, double[::1] scale
    ) noexcept nogil
    cdef double _scale_columns(self, double[::1] scale) noexcept nogil


cdef double _balancing(double diagonal, double total) noexcept nogil
