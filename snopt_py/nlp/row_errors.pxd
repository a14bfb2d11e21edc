cimport cython

cdef double SIZE_SHARE, VARIATION_SHARE, BOUND_FACTOR, MOST_VARIATION, SUM_ROUNDING


@cython.final
cdef class RowErrors:
    cdef const double[:] lower, upper, unit, tolerance, given_size, first, least_variation
    cdef const int[:] is_nonlinear
    cdef readonly double[::1] violation, divisor, relative
    cdef readonly double nonlinear, linear, stated_nonlinear, stated_linear, least_unit
    cdef readonly bint holds, holds_as_stated

    @cython.locals(i=int, variation=double, bound=double, least=double, excess=double, stated=double)
    cpdef void take(self, const double[:] value, const double[:] size, const double[:] terms, double largest_x)
