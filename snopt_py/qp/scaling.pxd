cimport cython

from snopt_py.qp.program cimport Program
from snopt_py.qp.unscaled cimport Columns, Unscaled

ctypedef const double[::1] ConstReals

cdef int LARGEST_EXPONENT
cdef double LARGE_RIGHT_SIDE, SMALL_BOUND, ROUNDED_ZERO


@cython.final
cdef class MatrixScaling:
    cdef readonly object matrix, passes
    cdef Columns _original
    cdef object _given
    cdef double[::1] _unit, _curvature
    cdef unsigned char[::1] _is_bounded
    cdef int _option

    @cython.locals(lower=ConstReals, upper=ConstReals, curvature=double[::1], changes=int)
    cpdef bint fits(self, problem)
    @cython.locals(unit=double[::1], lower=double[::1], upper=double[::1], cost=double[::1], given=Unscaled)
    @cython.locals(common=double, objective_unit=double, n=Py_ssize_t, size=Py_ssize_t)
    cpdef Program program(self, problem)
    @cython.locals(forced=double[::1], right_side=double[::1], n=Py_ssize_t)
    cdef double _right_side_unit(self, double[::1] lower, double[::1] upper)


@cython.locals(both=int[::1])
cdef _joined_codes(const int[::1] first, const int[::1] second)
@cython.locals(lower=ConstReals, upper=ConstReals, is_bounded=cython.uchar[::1])
cdef _bounded_rows(problem)
cdef bint _is_bounded(double lower, double upper) noexcept nogil
cdef _curvatures(problem)
cdef double _small_bounds_unit(double[::1] lower, double[::1] upper, double unit)
cdef double _typical(double[::1] values)
