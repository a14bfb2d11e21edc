from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.sparse.vector cimport SparseVector

cimport cython

cdef double GRADIENT_ROUNDING, SUM_ROUNDING, DIRECTION_NOISE


cdef class HessianOperator:
    cdef readonly double[::1] diagonal
    cdef bint is_opaque, is_dense
    cdef double cancellation, noise

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    cdef int add_product(self, double[::1] x, double[::1] target) except -1 nogil
    cdef double gradient_noise(self, double[::1] x, double[::1] cost) noexcept nogil
    @cython.locals(terms=double, largest_diagonal=double, largest=double)
    cdef double diagonal_curvature(self, int[::1] head, SparseVector direction) noexcept nogil


cdef class SparseHessian(HessianOperator):
    cdef PackedLines columns
    cdef double[::1] work

    cdef int add_product(self, double[::1] x, double[::1] target) except -1 nogil
    cdef double gradient_noise(self, double[::1] x, double[::1] cost) noexcept nogil
    cdef void _combine(self, double[::1] x, bint sizes) noexcept nogil
    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil


cdef class CallableHessian(HessianOperator):
    cdef object operator
    cdef double norm_estimate

    cdef int add_product(self, double[::1] x, double[::1] target) except -1 with gil
    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 with gil
