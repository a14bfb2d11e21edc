cimport cython

cdef int SWEEPS


@cython.final
cdef class EquilibratedQp:
    cdef readonly int m, n, size
    cdef readonly bint is_linear
    cdef readonly double constant, small_objective
    cdef readonly double[::1] lower, upper, cost, origin, unit, curvature, value
    cdef readonly int[::1] start, row, column, is_left_out

    cdef void multiply(self, const double[::1] diagonal, const double[::1] x, double[::1] product) noexcept nogil
    cdef void _leave_out(self) noexcept nogil
    cdef void _copy(
        self,
        const int[::1] h_start,
        const int[::1] h_row,
        const double[::1] h,
        const int[::1] a_start,
        const int[::1] a_row,
        const double[::1] a,
    ) noexcept nogil
    cdef inline void _append(self, int i, int j, double value) noexcept nogil
    cdef void _equilibrate(self, double[::1] factor)
    cdef void _sweep(self, double[::1] factor) noexcept nogil
