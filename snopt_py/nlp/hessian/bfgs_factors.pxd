from snopt_py.linalg.sparse.vector cimport SparseVector
from snopt_py.qp.hessian_operator cimport HessianOperator


cdef class BfgsFactors(HessianOperator):
    cdef readonly int[::1] columns
    cdef readonly int updates
    cdef Py_ssize_t count
    cdef double[::1] first_diagonal, root, work, history
    cdef int[::1] place

    cdef void times(self, double[::1] x, double[::1] product) noexcept nogil
    cdef void reset(self, double[::1] diagonal) noexcept nogil
    cdef void scale(self, double factor) noexcept nogil
    cdef int update(self, double[::1] s, double[::1] v) except -1 nogil
    cdef void find_diagonal(self, double[::1] diagonal) noexcept nogil
    cdef int add_product(self, double[::1] x, double[::1] target) except -1 nogil
    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    cdef void _apply(self) noexcept nogil
    cdef double[::1] _vector(self, int update, int which) noexcept nogil


cdef class FullBfgsFactors(BfgsFactors):
    cdef double[:, ::1] factor
    cdef double[::1] image

    cdef void reset(self, double[::1] diagonal) noexcept nogil
    cdef void scale(self, double factor) noexcept nogil
    cdef int update(self, double[::1] s, double[::1] v) except -1 nogil
    cdef void _apply(self) noexcept nogil


cdef class LimitedBfgsFactors(BfgsFactors):
    cdef void scale(self, double factor) noexcept nogil
    cdef int update(self, double[::1] s, double[::1] v) except -1 nogil
    cdef void find_diagonal(self, double[::1] diagonal) noexcept nogil
    cdef void _apply(self) noexcept nogil
