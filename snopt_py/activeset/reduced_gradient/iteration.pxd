cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.reduced_hessian.null_space cimport NullSpace
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.reduced_hessian.iteration cimport ReducedHessianIteration
from snopt_py.activeset.reduced_gradient.partial_r cimport PartialR

cdef double SMALL_STEP, SMALL_GAIN, TIGHTER
cdef int HOPELESS


cdef class ReducedGradientIteration(ReducedHessianIteration):
    cdef readonly object objective
    cdef readonly PartialR factor
    cdef bint is_exact, x_settled, value_settled
    cdef long long multiple_price
    cdef public double value
    cdef double fall

    cpdef StopReason run(self, long long pause_at) except <StopReason>-1
    @cython.locals(is_loose=bint)
    cdef bint _is_near_minimizer(self) noexcept nogil
    cdef bint _is_tight(self) noexcept nogil
    cdef void _aim_lower(self) noexcept nogil
    cdef int _release_companions(self) except -1 nogil
    cdef int _find_length(self) except -1 nogil
    @cython.locals(j=int, length=double)
    cdef int _search(self) except -1
    cdef void _take_stock(self) noexcept nogil
