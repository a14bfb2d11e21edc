cimport cython

from snopt_py.activeset.core.reduced_hessian_factor cimport ReducedHessianFactor
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.linalg.sparse.vector cimport SparseVector
from snopt_py.qp.hessian_operator cimport HessianOperator


@cython.final
cdef class InertiaControl(ReducedHessianFactor):
    cdef TqFactors tq
    cdef public HessianOperator hessian
    cdef readonly SparseVector direction, product
    cdef readonly int[::1] identity
    cdef double[::1] work
    cdef readonly long long products
    cdef double curvature

    cdef int multiply_hessian(self) except -1 nogil
    cdef int extend(self, int k) except -1 nogil
    cdef void follow_addition(self) noexcept nogil
    cdef void shrink(self) noexcept nogil
