cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.qp.cut cimport Cut
from snopt_py.qp.status cimport QpStatus


@cython.final
cdef class Direction:
    cdef dict __dict__
    cdef public QpStatus status
    cdef double[::1] step, row_step, end, multipliers, first_feasible
    cdef unsigned char[::1] is_violated
    cdef public double slope, curvature
    cdef double shift
    cdef public Cut cut
    cdef int flags

    cpdef bint is_solved(self) noexcept nogil
    @cython.locals(count=int)
    cdef bint leaves_violations(self) noexcept nogil
    cpdef void find_rates(self, Point point) noexcept nogil
