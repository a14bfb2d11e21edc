cimport cython

from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.linalg.dense.givens_cholesky cimport GivensCholesky
from snopt_py.linalg.sparse.vector cimport SparseVector


@cython.final
cdef class InertiaControl:
    cdef TqFactors tq
    cdef public HessianOperator hessian
    cdef readonly GivensCholesky factor
    cdef readonly SparseVector direction, product
    cdef readonly int[::1] identity
    cdef double[::1] work
    cdef readonly bint singular
    cdef readonly double last_pivot
    cdef readonly long long products
    cdef double rank_tolerance, curvature

    cdef int curve(self) except -1 nogil
    cdef int extend(self, int k) except -1 nogil
    cdef void follow_addition(self) noexcept nogil
    cdef void shrink(self) noexcept nogil
    cdef void set_last_pivot(self, double square, double noise) noexcept nogil
