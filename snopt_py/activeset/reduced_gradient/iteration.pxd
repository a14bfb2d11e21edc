cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.reduced_hessian.null_space cimport NullSpace
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.reduced_hessian.iteration cimport ReducedHessianIteration
from snopt_py.activeset.reduced_gradient.partial_r cimport PartialR

cdef double SMALL_STEP, SMALL_FALL, TIGHTER


cdef class ReducedGradientIteration(ReducedHessianIteration):
    cdef readonly object objective
    cdef readonly PartialR factor
    cdef bint is_exact, step_is_small, fall_is_small
    cdef long long multiple_price
    cdef public double value
    cdef double fall
    cdef readonly double new_target
    cdef readonly long long lowered_at

    cdef StopReason run(self, long long pause_at) except <StopReason>-1 nogil
    cdef void begin(self) noexcept nogil
    @cython.locals(meets_target=bint)
    cdef bint _is_near_minimizer(self) noexcept nogil
    cdef bint _is_tight(self) noexcept nogil
    cdef void _tighten_target(self) noexcept nogil
    cdef int _add_more_superbasics(self) except -1 nogil
    cdef int _find_length(self) except -1 nogil
    @cython.locals(j=int, length=double)
    cdef int _line_search(self) except -1
    cdef void _update_reduced_gradient(self) noexcept nogil
