cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.activeset.dense.subspace cimport Subspace
from snopt_py.qp.program cimport Program

cdef double EXACT_FIT, GRADIENT_ROUNDING, RESIDUAL_ROUNDING, SUM_ROUNDING


cdef class OrthogonalSubspace(Subspace):
    cdef int n
    cdef readonly double[:, ::1] rows
    cdef double[::1] lengths, image, u, _row, _cost
    cdef object _factored
    cdef bint has_residual, is_settled
    cdef double _least_diagonal, _cost_noise, _residual_noise, _gradient_noise

    cdef int extend(self, int k) except -1 nogil
    cdef double _reflect(self, int first) noexcept nogil
    @cython.locals(terms=double, largest=double, longest=double)
    cdef void _judge_last_diagonal(self) noexcept nogil
    @cython.locals(was_singular=bint)
    cdef void follow_addition(self) noexcept nogil
    cdef double find_gradient(self, Program program, Variables variables, double tolerance) except? -1
    @cython.locals(terms=double, square=double)
    cdef double _gradient_from_residual(self, Variables variables, double tolerance) noexcept nogil
    @cython.locals(total=double)
    cdef double _terms(self, double[::1] x) noexcept nogil
    cdef double _find_u(self) noexcept nogil
    cdef bint is_minimized(self, double norm, double tolerance) noexcept nogil
    cdef double find_step(self, double[::1] reduced, bint has_deleted, double[::1] step) noexcept nogil
    cdef int find_curvature(self, double divisor) except -1 nogil
    cdef bint may_fall_for_ever(self) noexcept nogil
    cdef void advance(self, double length, bint is_blocked) noexcept nogil
