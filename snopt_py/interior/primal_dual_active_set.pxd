cimport cython

from snopt_py.interior.estimate cimport Estimate
from snopt_py.interior.inertia_correction cimport InertiaCorrection
from snopt_py.interior.kkt_system cimport KktSystem

cdef int AT_LOWER, AT_UPPER, SUPERBASIC, MOST_ITERATIONS, MOST_FAILURES, MOST_SOLVES
cdef double FIXED, SUM_ROUNDING, SOLVE_TOLERANCE, CONTRACTION


@cython.final
cdef class PrimalDualActiveSet:
    cdef InertiaCorrection inertia
    cdef KktSystem kkt
    cdef double[::1] gradient, primal_residual, _work, _step, _multiplier_step

    @cython.locals(fewest=Py_ssize_t, failures=int)
    cpdef bint solve(self, Estimate point, double tolerance) except -1 nogil
    cdef void _fix_active_variables(self, Estimate point) noexcept nogil
    @cython.locals(is_rough=bint)
    cdef int _solve_equality_qp(self, Estimate point) except -1 nogil
    cdef void _take_free_descent(self, Estimate point) noexcept nogil
    @cython.locals(violations=int)
    cdef int _change_active_set(
        self, Estimate point, double primal_tolerance, double dual_tolerance
    ) noexcept nogil
