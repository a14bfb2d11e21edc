cimport cython

from snopt_py.activeset.null_space cimport NullSpace
from snopt_py.activeset.progress cimport Progress
from snopt_py.activeset.ratio_test cimport RatioTest
from snopt_py.activeset.reduced_hessian cimport ReducedHessian
from snopt_py.activeset.tailed cimport Tailed

cdef double SMALL_STEP, SMALL_GAIN, TIGHTER
cdef int HOPELESS


cdef class ReducedGradient(ReducedHessian):
    cdef readonly object objective
    cdef readonly Tailed factor
    cdef bint is_exact, x_settled, value_settled
    cdef long long multiple_price
    cdef public double value
    cdef double fall

    cpdef int run(self, long long pause_at) except -1
    @cython.locals(is_loose=bint)
    cdef bint _is_near_minimizer(self) noexcept nogil
    cdef bint _is_tight(self) noexcept nogil
    cdef void _aim_lower(self) noexcept nogil
    cdef int _release_companions(self) except -1 nogil
    cdef int _find_length(self) except -1 nogil
    @cython.locals(j=int, length=double)
    cdef int _search(self) except -1
    cdef void _take_stock(self) noexcept nogil
