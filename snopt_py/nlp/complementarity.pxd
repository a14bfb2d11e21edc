cimport cython

from snopt_py.nlp.functions.point cimport Point

cdef double SUM_ROUNDING, HELD, MOST_EXCUSE


@cython.final
cdef class Complementarity:
    cdef int n, m
    cdef double[::1] lower, upper, unit, origin, typical
    cdef double objective_unit
    cdef readonly double[::1] size, terms, slope, slack
    cdef readonly double gap, free_change, any_change, largest_size, stated_optimality, largest_x

    cdef void take(self, Point point, double[::1] pi) noexcept nogil
    cdef void _measure_relative(self, double[::1] value, double[::1] gradient) noexcept nogil
    cdef void _measure_stated(self, double[::1] value) noexcept nogil
