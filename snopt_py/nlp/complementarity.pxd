cimport cython

cdef double HELD, MOST_EXCUSE, SUM_ROUNDING


@cython.final
cdef class Complementarity:
    cdef int n, m
    cdef const double[:] lower, upper, unit, origin, typical, value, gradient
    cdef double objective_unit
    cdef readonly double[::1] size, terms, slope, slack
    cdef readonly double gap, free_change, any_change, largest_size, stated_optimality, largest_x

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
    @cython.locals(j=int, slope=double, slack=double, change=double)
    cdef void _measure_relative(self) noexcept
    @cython.locals(j=int, largest_pi=double, worst=double, slope=double, terms=double, divisor=double)
    cdef void _measure_stated(self) noexcept
