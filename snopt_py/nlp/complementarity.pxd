cimport cython

cdef double HELD, LEAST_SHARE, MOST_VARIATION, SUM_ROUNDING


@cython.final
cdef class Complementarity:
    cdef int n, m
    cdef const double[:] lower, upper, unit, typical, origin, first, least_variation, value, gradient
    cdef readonly double[::1] size, terms, slope, slack, violation, divisor, relative
    cdef readonly double gap, free_change, any_change, objective_terms, largest_size
    cdef readonly double stated_optimality, largest_x

    @cython.locals(n=int, i=int, j=int, size=double)
    cpdef void take(
        self,
        const int[:] row,
        const int[:] column,
        const double[:] entry,
        const double[:] value,
        const double[:] gradient,
        const double[:] pi,
    )
    @cython.locals(j=int, excess=double, size=double, variation=double)
    cdef void _measure_rows(self) noexcept
    @cython.locals(j=int, slope=double, slack=double, change=double)
    cdef void _measure_gaps(self) noexcept
    @cython.locals(j=int, largest_pi=double, worst=double, slope=double)
    cpdef void state(self, double objective_unit)
