cimport cython

from snopt_py.qp.program cimport Program

ctypedef const double[::1] ConstReals

cdef int LARGEST_EXPONENT
cdef double LARGE_RIGHT_SIDE, SMALL_BOUND, ROUNDED_ZERO


@cython.final
cdef class MatrixScaling:
    cdef readonly object matrix, passes
    cdef object _original, _given
    cdef double[::1] _unit, _curvature
    cdef unsigned char[::1] _is_bounded
    cdef int _option

    @cython.locals(is_bounded=cython.uchar[::1], curvature=double[::1], changes=int)
    cpdef bint fits(self, problem)
    @cython.locals(unit=double[::1], lower=double[::1], upper=double[::1], cost=double[::1])
    @cython.locals(given=ConstReals, common=double, objective_unit=double, n=Py_ssize_t)
    cpdef Program program(self, problem)


@cython.locals(lower=ConstReals, upper=ConstReals, is_bounded=cython.uchar[::1])
cdef _bounded_rows(problem)
@cython.locals(forced=double[::1], right_side=double[::1], n=Py_ssize_t)
cdef double _right_side_unit(matrix, double[::1] lower, double[::1] upper)
cdef double _small_bounds_unit(double[::1] lower, double[::1] upper, double unit)
cdef double _typical(double[::1] values)
