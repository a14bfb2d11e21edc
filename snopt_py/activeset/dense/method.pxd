cimport cython

from snopt_py.activeset.dense.inertia cimport Inertia
from snopt_py.activeset.dense.prices cimport Prices
from snopt_py.activeset.dense.working_set cimport WorkingSet
from snopt_py.activeset.progress cimport Progress
from snopt_py.activeset.ratio_test cimport RatioTest
from snopt_py.activeset.stall cimport Stall
from snopt_py.activeset.variables cimport Variables
from snopt_py.linalg.vector cimport SparseVector

cdef int FEASIBLE, NEW_SUBSPACE, OUT_OF_ITERATIONS, OUT_OF_SUPERBASICS, PAUSED, RAY, REFACTORIZE, ROW_RESIDUALS
cdef int STATIONARY, BASIC, PATIENCE
cdef double ROW_TOLERANCE, DRIFT, LEVEL, CLEARLY_NEGATIVE, ROUNDING


@cython.final
cdef class DenseMethod:
    cdef WorkingSet working
    cdef Inertia inertia
    cdef Prices prices
    cdef Variables variables
    cdef RatioTest ratio_test
    cdef Progress progress
    cdef SparseVector direction, residual
    cdef Stall stall
    cdef double[::1] step
    cdef long long check_frequency, most_freedom
    cdef double infinite_step, resolution, descent, terms, unit_length
    cdef bint seeking_feasibility, is_curved, misled
    cdef public int demand, entering, deleted_state
    cdef public double sign
    cdef public bint may_diverge

    cpdef void refresh(self, bint seeking_feasibility, bint is_curved, double tolerance)
    cpdef int run(self, long long pause_at) except -1
    cdef int _iterate(self) except -1 nogil
    cpdef int dimension(self) noexcept nogil
    cdef bint _at_minimizer(self) noexcept nogil
    cdef int _delete(self, int choice) except -1 nogil
    cdef int _find_direction(self, bint has_deleted) except -1 nogil
    @cython.locals(is_bent=bint)
    cdef void _find_length(self, bint has_deleted) noexcept nogil
    cdef bint _is_endless(self) noexcept nogil
    cdef int _judge_ray(self) noexcept nogil
    cdef void _move(self) noexcept nogil
    cdef void _add(self, int j) noexcept nogil
    @cython.locals(has_gained=bint)
    cdef void _take_stock(self) noexcept nogil
