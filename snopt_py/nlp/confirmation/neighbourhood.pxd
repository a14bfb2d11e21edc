cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.kkt_error cimport KktConditions

cdef double SUM_ROUNDING, LEVEL, NEAR, GAIN_SHARE, ON, ROW_SHARE, STRONG


@cython.final
cdef class Neighbourhood:
    cdef dict __dict__
    cdef readonly KktConditions conditions
    cdef readonly Point point
    cdef readonly int n, m
    cdef readonly bint is_fresh, may_cross_zero, is_in_doubt
    cdef readonly double negligible, discernible, scale
    cdef public double worthwhile
    cdef double[::1] size, below, above, multipliers, entries, gradient, gradient_noise, _rate
    cdef unsigned char[::1] is_active, is_strong, is_on_lower, is_on_upper

    @cython.locals(count=int)
    cpdef bint has_curved_rows(self) noexcept nogil
    @cython.locals(count=int)
    cdef bint hold_blocked(self, double[::1] direction, unsigned char[::1] is_held) noexcept nogil
    cpdef double longest_step(self, double[::1] direction) noexcept nogil
    cdef void _weigh_gains(self) noexcept nogil
    @cython.locals(is_near=bint, is_on_way=bint, is_fixed=bint)
    cdef void _find_active_bounds(self) noexcept nogil
    @cython.locals(k=Py_ssize_t)
    cdef void _scale_derivatives(self) noexcept nogil
    cdef bint _is_on(self, int j, double distance, double other) noexcept nogil
    cdef void _find_rates(self, double[::1] direction) noexcept nogil
