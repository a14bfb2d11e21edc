cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.simplex.dantzig_pricing cimport Pricing
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int BASIC
cdef double SMALL_PIVOT, SLOPE_NOISE, RAY_NOISE, COLUMN_NOISE, RELATIVE_MISMATCH, ABSOLUTE_MISMATCH


@cython.final
cdef class PrimalSimplex:
    cdef Basis basis
    cdef Variables variables
    cdef readonly Pricing pricing
    cdef RatioTest ratio_test
    cdef Counters counters
    cdef SparseVector column, cost_changes
    cdef public int postponed
    cdef public bint take_any_pivot, seeking_feasibility
    cdef readonly int entering
    cdef readonly double sign
    cdef double gain, terms

    cdef void restart(self, Counters counters)
    cpdef void refresh(self, double tolerance) noexcept nogil
    cpdef StopReason run(self, long long pause_at) except <StopReason>-1 nogil
    cdef StopReason _iterate(self) except <StopReason>-1 nogil
    cdef bint has_level_edge(self, int j, double sign) noexcept nogil
    cdef bint _confirm_reduced_gradient(self, int j) noexcept nogil
    cdef void _find_length(self, int j) noexcept nogil
    cdef StopReason _judge_ray(self, int j) noexcept nogil
    cdef bint _accept_pivot(self, int j) noexcept nogil
    cdef void _flip_bound(self, int j) noexcept nogil
    cdef int _pivot(self, int j) except -1 nogil
    cdef void _move(self, int j) noexcept nogil
    cdef void _update_sides(self) noexcept nogil
