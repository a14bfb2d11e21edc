cimport cython

from snopt_py.interior.estimate cimport Estimate
from snopt_py.interior.inertia_correction cimport InertiaCorrection
from snopt_py.interior.kkt_system cimport KktSystem

cdef int AT_LOWER, AT_UPPER, SUPERBASIC, MOST_ITERATIONS, STALL_ITERATIONS, JAM_ITERATIONS
cdef double FIXED, JAM_LENGTH, DIVERGED, FRACTION_TO_BOUNDARY, PREDICTOR_TOLERANCE, SOLVE_TOLERANCE
cdef double START_SHIFT, LEAST_VIOLATION, DISTANT_BOUND


@cython.final
cdef class PredictorCorrector:
    cdef InertiaCorrection inertia
    cdef KktSystem kkt
    cdef int[::1] variable
    cdef int count, _measured, _steps
    cdef double[::1] sign, bound, slack, dual, slack_step, dual_step, bound_residual, indicator
    cdef double[::1] product_change
    cdef double[::1] value, step, gradient, dual_residual, _work, multipliers, multiplier_step, primal_side
    cdef double[::1] errors, lengths

    cpdef bint start(self, double dual_scale) except -1 nogil
    cpdef double run(self, double tolerance) except? -1 nogil
    cpdef void estimate(self, Estimate out) noexcept nogil
    cdef void _list_bounds(self) noexcept nogil
    cdef inline void _list_bound(self, int j, double sign, double bound) noexcept nogil
    cdef int _find_residuals(self) except -1 nogil
    cdef double _measure(self) except? -1 nogil
    @cython.locals(is_jammed=bint)
    cdef bint _is_progressing(self) noexcept nogil
    cdef bint _factorize(self) except -1 nogil
    cdef int _find_newton_step(self, double tolerance) except -1 nogil
    cdef double _step_to_boundary(self, double most) noexcept nogil
    cdef void _move(self, double length) noexcept nogil
    cdef inline double _distance_to_bound(self, int k) noexcept nogil
    cdef inline bint _is_fixed(self, int j) noexcept nogil
