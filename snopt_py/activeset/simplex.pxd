cimport cython

from snopt_py.activeset.basis cimport Basis
from snopt_py.activeset.pricing cimport Pricing
from snopt_py.activeset.progress cimport Progress
from snopt_py.activeset.ratio_test cimport RatioTest
from snopt_py.activeset.variables cimport Variables
from snopt_py.linalg.vector cimport SparseVector

cdef int BASIC, FEASIBLE, INCONSISTENCY, OUT_OF_ITERATIONS, PAUSED, RAY, REFACTORIZE, STATIONARY
cdef double SMALL_PIVOT, SLOPE_NOISE, RAY_NOISE, COLUMN_NOISE


@cython.final
cdef class Simplex:
    cdef Basis basis
    cdef Variables variables
    cdef readonly Pricing pricing
    cdef RatioTest ratio_test
    cdef Progress progress
    cdef SparseVector column, cost_changes
    cdef public int postponed
    cdef public bint take_any_pivot, seeking_feasibility
    cdef readonly int entering
    cdef readonly double sign
    cdef double gain, terms

    cpdef int run(self, long long pause_at) except -1
    cdef int _iterate(self) except -1 nogil
    cpdef bint is_free_to_drift(self, int j, double sign)
    cdef bint _confirm_gain(self, int j) noexcept nogil
    cdef void _find_step(self, int j) noexcept nogil
    cdef int _judge_ray(self, int j) noexcept nogil
    cdef bint _accept_pivot(self, int j) noexcept nogil
    cdef void _flip(self, int j) noexcept nogil
    cdef int _pivot(self, int j) except -1 nogil
    cdef void _move(self, int j) noexcept nogil
    cdef void _update_sides(self) noexcept nogil
