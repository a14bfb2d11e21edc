cimport cython

cdef int MOST_TRIALS
cdef double DECREASE, NEAREST, FURTHEST, LEAST_GROWTH, MOST_GROWTH, NARROWEST, BACKTRACK


@cython.final
cdef class Trial:
    cdef public double step, value, slope

    cdef void become(self, Trial other) noexcept nogil


cdef class WolfeSearch:
    cdef readonly Trial origin
    cdef Trial trial, best, before, beyond
    cdef public double first, longest, shortest, tolerance, noise

    cpdef void evaluate(self, Trial trial)
    @cython.locals(is_bracketed=bint, has_slope=bint)
    cdef double find_step(self) except? -1 nogil
    cdef int _evaluate(self, Trial trial) except -1 nogil
    cdef int _keep(self) except -1 nogil


cdef bint _is_improvement(Trial trial, Trial best, Trial origin, double noise) noexcept nogil
cdef void _estimate_slopes(Trial best, Trial trial, Trial origin) noexcept nogil
cdef double _interpolate(Trial best, Trial beyond) noexcept nogil
cdef double _extrapolate(Trial before, Trial best, double least_growth) noexcept nogil
cdef double _cubic_minimizer(Trial start, Trial end) noexcept nogil
