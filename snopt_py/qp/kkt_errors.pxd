cimport cython

cdef int ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, SUPERBASIC
cdef double SUM_ROUNDING, NO_CANCELLATION, FAR


@cython.final
cdef class KktErrors:
    cdef const double[:] value, lower, upper, unit, reduced_gradient
    cdef const int[:] state
    cdef double sense
    cdef readonly double primal, drift_effect, violation_effect, dual, gains, sure_gains, likely_gains

    @cython.locals(soft=int)
    cpdef void measure_primal(self, const double[:] terms, const int[:] elastic, bint is_elastic) noexcept nogil
    @cython.locals(is_nonbasic=bint)
    cpdef void measure_dual(
        self, const double[:] terms, double largest_pi, double noise, double reach, bint looks_far
    ) noexcept nogil
    cdef double _nonoptimality(self, int j) noexcept nogil
