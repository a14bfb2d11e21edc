cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.kkt_error cimport KktConditions

cdef double SUM_ROUNDING, RELAXATION, DEAD_ZONE, UNEXPLAINED


@cython.final
cdef class ScaledFunctions:
    cdef KktConditions conditions
    cdef int n, m
    cdef double weight
    cdef const double[::1] scale, target, coefficient, cost
    cdef const int[::1] row
    cdef double[::1] _scaled

    cpdef double objective(self, const double[::1] value, Point sample)
    @cython.locals(rows=double[::1])
    cpdef rows(self, Point sample)
    cpdef void remove_dead_zone(self, double[::1] residual)
    @cython.locals(gradient=double[::1], reduced=double[::1])
    cpdef gradients(self, Point point, const double[::1] multipliers, const double[::1] pull)
    cpdef double violation(self, Point sample)
    cpdef bint may_cross_pole(self, Point origin, Point trial)
    @cython.locals(count=int)
    cdef bint _violates_inequality(self, Point sample) noexcept nogil
