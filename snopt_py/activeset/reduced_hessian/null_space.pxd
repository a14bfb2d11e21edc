cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.control.watch cimport Watch
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int PRODUCTS_PER_CHECK


@cython.final
cdef class NullSpace:
    cdef readonly Basis basis
    cdef readonly ConstraintMatrix matrix
    cdef public HessianOperator hessian
    cdef bint must_stop
    cdef Watch watch
    cdef readonly SparseVector direction, product
    cdef SparseVector work
    cdef public long long products
    cdef double curvature, noise

    cdef void expand(self, double[::1] step) noexcept nogil
    cdef void expand_unit(self, int k) noexcept nogil
    cdef void _solve_for_basics(self) noexcept nogil
    cdef int multiply_hessian(self) except -1 nogil
    cdef int estimate_curvature(self) except -1 nogil
    cdef void reduce(self, double[::1] vector, double[::1] result) noexcept nogil
