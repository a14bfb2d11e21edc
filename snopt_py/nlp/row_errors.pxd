cimport cython

cdef double SUM_ROUNDING, SIZE_SHARE, VARIATION_SHARE, BOUND_FACTOR, FIRST_SHARE, MOST_VARIATION


@cython.final
cdef class RowErrors:
    cdef double[::1] lower, upper, unit, tolerance, given_size, first, least_variation, first_divisor
    cdef unsigned char[::1] is_nonlinear
    cdef readonly double[::1] violation, divisor, relative
    cdef readonly double nonlinear, linear, stated_nonlinear, stated_linear, least_unit
    cdef readonly bint holds, holds_as_stated

    cdef void begin(self, double[::1] users_value, double[::1] users_size)
    cdef void take(
        self, double[::1] value, double[::1] size, double[::1] terms, double largest_x
    ) noexcept nogil
