cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.activeset.reduced_hessian.iteration cimport ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.method cimport ReducedHessian
from snopt_py.activeset.reduced_hessian.response cimport Response
from snopt_py.control.counters cimport Counters
from snopt_py.qp.cut cimport Cut
from snopt_py.qp.request cimport Allowance

cdef int MOST_DRIFTS, MOST_SWEEPS


@cython.final
cdef class EarlyTermination:
    cdef ReducedHessian method
    cdef ReducedHessianIteration iteration
    cdef Variables variables
    cdef Counters counters
    cdef double[::1] first_feasible
    cdef unsigned char[::1] was_nonbasic
    cdef Cut cut
    cdef long long iterations, new_superbasics, first_iteration, iteration_limit
    cdef int drifts

    cdef void begin(self, Allowance allowance, long long first_iteration) noexcept nogil
    cdef void start_counting(self) noexcept nogil
    cdef Response respond(self, StopReason reason) noexcept nogil
    @cython.locals(is_still=bint)
    cdef Response _at_limit(self, Cut limit) noexcept nogil
    cdef bint _has_moved(self) noexcept nogil
    cdef void _allow(self, long long iterations) noexcept nogil
    cdef void _lift_limits(self) noexcept nogil
