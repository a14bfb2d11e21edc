cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.simplex.dual_steepest_edge cimport DualSteepestEdge
from snopt_py.activeset.simplex.bound_flipping_ratio_test cimport BoundFlippingRatioTest
from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int AT_LOWER, AT_UPPER
cdef double PIVOT_TOLERANCE, VISITS_PER_RATIO, VISITS_PER_UPDATE, VISITS_PER_CANDIDATE


@cython.final
cdef class DualSimplex:
    cdef public double most_work
    cdef double visits
    cdef Basis basis
    cdef ConstraintMatrix matrix
    cdef Variables variables
    cdef Counters counters
    cdef readonly DualSteepestEdge pricing
    cdef BoundFlippingRatioTest ratio_test
    cdef double tolerance
    cdef double[::1] margin, reduced_cost
    cdef SparseVector row, column, flips
    cdef bint is_degenerate

    @cython.locals(may_enter=bint)
    cpdef int price(self, double least) noexcept nogil
    cpdef void refresh(self) noexcept nogil
    cpdef StopReason run(self, long long pause_at) except <StopReason>-1
    cdef StopReason _iterate(self) except <StopReason>-1 nogil
    cpdef double work(self) noexcept nogil
    cdef void _step_dual(self, int entering, int leaving, double sign) noexcept nogil
    cdef int _step_primal(self, int entering, int position, double sign) except -1 nogil
    cdef double _feasible_sign(self, int j) noexcept nogil
    cdef bint _has_wrong_sign(self, int j) noexcept nogil
    cdef bint _may_flip(self, int j) noexcept nogil
    cdef void _shift_cost(self, int j, double reduced_cost) noexcept nogil
    @cython.locals(was_lower=bint)
    cdef void _flip_bound(self, int j) noexcept nogil
    cdef void _apply_flips(self) noexcept nogil
