cimport cython

cdef int ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, SUPERBASIC
cdef double SUM_ROUNDING, NO_CANCELLATION, FAR


@cython.final
cdef class KktErrors:
    cdef const double[::1] value, lower, upper, unit, reduced_gradient
    cdef const int[::1] state
    cdef double sense
    cdef readonly double primal, drift_effect, violation_effect, dual, gains, sure_gains, likely_gains

    cdef void take(
        self, solution, const double[::1] value, const double[::1] lower, const double[::1] upper,
        const double[::1] unit
    )
    @cython.locals(soft=int)
    cpdef void measure_primal(
        self, const double[::1] terms, const int[::1] elastic, bint is_elastic
    ) noexcept nogil
    @cython.locals(is_nonbasic=bint)
    cpdef void measure_dual(
        self, const double[::1] terms, double largest_pi, double noise, double reach, bint looks_far
    ) noexcept nogil
    cdef double _nonoptimality(self, int j) noexcept nogil
