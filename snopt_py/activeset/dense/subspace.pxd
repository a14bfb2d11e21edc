cimport cython

from snopt_py.activeset.core.reduced_hessian_factor cimport ReducedHessianFactor
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.linalg.sparse.vector cimport SparseVector
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.qp.program cimport Program


cdef class Subspace(ReducedHessianFactor):
    cdef TqFactors tq
    cdef public HessianOperator hessian
    cdef readonly SparseVector direction, product
    cdef readonly int[::1] identity
    cdef double[::1] work
    cdef readonly long long products
    cdef double curvature, noise

    cdef void shrink(self) noexcept nogil
    cdef int extend(self, int k) except -1 nogil
    cdef void follow_addition(self) noexcept nogil
    cdef double find_gradient(self, Program program, Variables variables, double tolerance) except? -1
    cdef bint is_minimized(self, double norm, double tolerance) noexcept nogil
    @cython.locals(slope=double)
    cdef double find_step(self, double[::1] reduced, bint has_deleted, double[::1] step) noexcept nogil
    cdef int find_curvature(self, double divisor) except -1 nogil
    cdef bint may_fall_for_ever(self) noexcept nogil
    cdef void advance(self, double length, bint is_blocked) noexcept nogil
