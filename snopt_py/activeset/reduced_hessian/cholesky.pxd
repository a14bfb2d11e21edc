cimport cython

from snopt_py.activeset.core.reduced_hessian_factor cimport ReducedHessianFactor
from snopt_py.activeset.reduced_hessian.direction cimport DirectionSolver
from snopt_py.linalg.dense.givens_cholesky cimport GivensCholesky
from snopt_py.qp.request cimport RankTwoUpdate

cdef double CANCELLATION, SAFE_RATIO


cdef class Cholesky(DirectionSolver):
    cdef readonly GivensCholesky factor
    cdef ReducedHessianFactor inertia
    cdef double[::1] other, negative_part

    cdef bint is_singular(self) noexcept nogil
    cdef bint _is_indefinite(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int add(self) except -1 nogil
    cdef void remove(self, int k) noexcept nogil
    cdef void _set_negative_part(self) noexcept nogil
    cdef void _remove_from_negative_part(self, int k) noexcept nogil
    @cython.locals(square=double)
    cdef bint _is_negligible(self, int k) noexcept nogil
    cdef void exchange(self, int k, double[::1] pivot_row) noexcept nogil
    cdef int solve(self, double[::1] gradient, double[::1] step) except -1 nogil
    cdef void update(self, double[::1] step, double best_length) noexcept nogil
    cdef bint follow(self, RankTwoUpdate update) noexcept nogil
    cdef bint _modify(self, double[::1] v, double sign) noexcept nogil
    cdef double condition(self) noexcept nogil
