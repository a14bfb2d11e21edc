from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.linalg.sparse.vector cimport SparseVector


cdef class BfgsFactors(HessianOperator):
    cdef readonly int[::1] columns
    cdef readonly int updates
    cdef readonly object first_diagonal
    cdef int[::1] place
    cdef double[::1] root, work

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    cdef void _apply(self) noexcept nogil


cdef class FullBfgsFactors(BfgsFactors):
    cdef double[:, ::1] factor
    cdef double[::1] image
    cdef list history

    cdef void _apply(self) noexcept nogil


cdef class LimitedBfgsFactors(BfgsFactors):
    cdef double[:, ::1] s, v, q

    cdef void _apply(self) noexcept nogil


cdef void _add_row(double[:, ::1] rows, int i, double multiple, double[::1] x) noexcept nogil
