from snopt_py.linalg.lines cimport Lines
from snopt_py.linalg.vector cimport SparseVector

cimport cython

cdef double CURVATURE_NOISE, DIRECTION_NOISE


cdef class Curvature:
    cdef readonly double[::1] diagonal
    cdef bint is_opaque, is_dense
    cdef double cancellation, noise

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    @cython.locals(terms=double, stiffest=double, largest=double)
    cdef double weigh(self, int[::1] head, SparseVector direction) noexcept nogil


cdef class SparseCurvature(Curvature):
    cdef Lines columns

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil


cdef class OperatorCurvature(Curvature):
    cdef object operator
    cdef double stretch

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    cdef int _apply(self, int[::1] head, SparseVector direction, double[::1] product) except -1
