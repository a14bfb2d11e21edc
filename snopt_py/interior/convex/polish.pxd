cimport cython

from snopt_py.interior.convex.equilibrated_qp cimport EquilibratedQp
from snopt_py.interior.convex.newton_system cimport NewtonSystem
from snopt_py.interior.convex.primal_dual cimport PrimalDual, Residuals

cdef int AT_LOWER, AT_UPPER, SUPERBASIC, MOST_SOLVES
cdef double REGULARIZATION, RESIDUAL, TOLERANCE


@cython.final
cdef class Polish:
    cdef NewtonSystem system
    cdef EquilibratedQp qp
    cdef Residuals residuals
    cdef PrimalDual point, step
    cdef int[::1] state
    cdef double ratio
    cdef readonly double error, primal_error, dual_error
    cdef readonly int changes

    cpdef int advance(self) except -1
    cdef void _hold_active(self) noexcept nogil
    cdef void _measure(self) noexcept nogil
    cdef void _take_newton_step(self) noexcept nogil
    cdef void _change_active_set(self) noexcept nogil
