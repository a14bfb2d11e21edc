cimport cython

from snopt_py.activeset.reduced_hessian.direction cimport DirectionSolver
from snopt_py.linalg.dense.givens_cholesky cimport GivensCholesky

cdef double CANCELLATION, DRIFT, SAFE_RATIO


cdef class Cholesky(DirectionSolver):
    cdef readonly GivensCholesky factor
    cdef double[::1] other, deficit
    cdef bint is_indefinite

    cdef int add(self) except -1 nogil
    cdef void remove(self, int k) noexcept nogil
    cdef void _set_last_pivot(self, double square, double noise) noexcept nogil
    @cython.locals(square=double)
    cdef bint _is_negligible(self, int k) noexcept nogil
    cdef void exchange(self, int k, double[::1] pivot_row) noexcept nogil
    cdef int propose(self, double[::1] gradient, double[::1] step) except -1 nogil
    cdef void learn(self, double[::1] step, double best_length) noexcept nogil
    cpdef bint modify(self, double[::1] v, double sign)


cdef class QuasiNewton(Cholesky):
    cdef int add(self) except -1 nogil
    cdef void learn(self, double[::1] step, double best_length) noexcept nogil
