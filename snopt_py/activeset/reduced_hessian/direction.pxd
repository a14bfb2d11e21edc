from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.reduced_hessian.null_space cimport NullSpace


cdef class DirectionSolver:
    cdef NullSpace space
    cdef Basis basis
    cdef double[::1] work
    cdef readonly bint exact, has_drifted

    cdef bint is_singular(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef int add(self) except -1 nogil
    cdef void remove(self, int k) noexcept nogil
    cdef void exchange(self, int k, double[::1] pivot_row) noexcept nogil
    cdef int solve(self, double[::1] gradient, double[::1] step) except -1 nogil
    cdef void update(self, double[::1] step, double best_length) noexcept nogil
    cdef double condition(self) noexcept nogil
