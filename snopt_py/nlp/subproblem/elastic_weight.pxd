cimport cython

from snopt_py.control.monitor cimport Monitor
from snopt_py.nlp.functions.point cimport Point


@cython.final
cdef class ElasticWeight:
    cdef readonly double weight
    cdef double largest, growth, factor, largest_factor
    cdef bint has_nonlinear_rows
    cdef Monitor monitor

    cpdef bint can_start(self) noexcept nogil
    cpdef bint can_rise(self) noexcept nogil
    cdef double first_weight(self, Point point) noexcept nogil
