cimport cython

from snopt_py.interior.convex.equilibrated_qp cimport EquilibratedQp
from snopt_py.linalg.ldl.quasi_definite cimport QuasiDefiniteLdl

cdef int MOST_REFINEMENTS
cdef double STALL, HUGE


@cython.final
cdef class NewtonSystem:
    cdef readonly EquilibratedQp qp
    cdef readonly QuasiDefiniteLdl factors
    cdef int n, size
    cdef readonly int solves, refinements
    cdef readonly double dual_error, primal_error
    cdef readonly double[::1] barrier, dual_side, primal_side
    cdef double[::1] diagonal, right_side, weight, residual
    cdef double[:, ::1] steps, images

    cpdef int factorize(self, double rho, double delta) except -1 nogil
    cpdef void solve(
        self, double[::1] step, double[::1] multiplier_step, double dual_slop, double primal_slop
    ) noexcept nogil
    @cython.locals(error=double, squares=double, r=double, last=double, before_last=double)
    cdef void _refine(self, double[::1] x, double dual_slop, double primal_slop) noexcept nogil
    @cython.locals(step=double[::1], image=double[::1])
    cdef bint _add_direction(self, int k) noexcept nogil


cdef double _largest(const double[::1] a, int first, int end) noexcept nogil
cdef double _dot(const double[::1] a, const double[::1] b) noexcept nogil
