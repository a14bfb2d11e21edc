cimport cython

from snopt_py.activeset.basis cimport Basis
from snopt_py.activeset.dual_pricing cimport DualPricing
from snopt_py.activeset.long_step cimport LongStep
from snopt_py.activeset.matrix cimport Matrix
from snopt_py.activeset.progress cimport Progress
from snopt_py.activeset.variables cimport Variables
from snopt_py.linalg.vector cimport SparseVector

cdef int AT_LOWER, AT_UPPER, FEASIBLE, OUT_OF_ITERATIONS, PAUSED, REFACTORIZE, STATIONARY
cdef double LEAST_PIVOT


@cython.final
cdef class DualSimplex:
    cdef Basis basis
    cdef Matrix matrix
    cdef Variables variables
    cdef Progress progress
    cdef readonly DualPricing pricing
    cdef LongStep ratio_test
    cdef double tolerance
    cdef double[::1] margin, reduced_cost
    cdef SparseVector row, column, flips
    cdef bint is_degenerate

    @cython.locals(may_enter=bint)
    cpdef int price(self) noexcept nogil
    cpdef void refresh(self) noexcept nogil
    cpdef int run(self, long long pause_at) except -1
    cdef int _iterate(self) except -1 nogil
    cdef void _step_dual(self, int entering, int leaving, double sign) noexcept nogil
    cdef int _step_primal(self, int entering, int position, double sign) except -1 nogil
    cdef double _way(self, int j) noexcept nogil
    cdef bint _has_wrong_sign(self, int j) noexcept nogil
    cdef bint _may_flip(self, int j) noexcept nogil
    cdef void _shift(self, int j, double reduced_cost) noexcept nogil
    @cython.locals(was_lower=bint)
    cdef void _flip(self, int j) noexcept nogil
    cdef void _follow_flips(self) noexcept nogil
