cimport cython

from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.activeset.dense.subspace cimport Subspace
from snopt_py.activeset.dense.multipliers cimport Multipliers
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.qp_step cimport QpStep
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.core.stall cimport Stall
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int BASIC
cdef double ROW_TOLERANCE, NEGATIVE_CURVATURE_MARGIN


@cython.final
cdef class DenseIteration:
    cdef TqFactors tq
    cdef Subspace subspace
    cdef Multipliers multipliers
    cdef Variables variables
    cdef RatioTest ratio_test
    cdef Counters counters
    cdef SparseVector direction, residual
    cdef QpStep qp_step
    cdef Stall stall
    cdef double[::1] step
    cdef long long check_frequency, most_dimensions, cut_at
    cdef double infinite_step, unit_length
    cdef bint seeking_feasibility, is_curved, has_drifted, was_cut
    cdef public RefactorReason refactor_reason
    cdef public int entering, deleted_state
    cdef public double sign
    cdef public bint may_diverge

    cpdef void refresh(self, bint seeking_feasibility, bint is_curved, double tolerance) noexcept nogil
    cpdef StopReason run(self, long long pause_at) except <StopReason>-1 nogil
    cdef StopReason _iterate(self) except <StopReason>-1 nogil
    cpdef int dimension(self) noexcept nogil
    cdef bint _at_minimizer(self) noexcept nogil
    cdef int _delete(self, int choice) except -1 nogil
    cdef int _find_direction(self, bint has_deleted) except -1 nogil
    @cython.locals(slope=double)
    cdef double _steepest_descent(self, bint has_deleted) noexcept nogil
    cdef void _find_length(self, bint has_deleted) noexcept nogil
    cdef bint _is_ray(self) noexcept nogil
    @cython.locals(may_be_unbounded=bint)
    cdef StopReason _judge_ray(self) noexcept nogil
    cdef void _move(self) noexcept nogil
    cdef void _add(self, int j) noexcept nogil
    @cython.locals(was_blocked=bint)
    cdef void _update_reduced_gradient(self) noexcept nogil
    cdef void _check_rows(self) noexcept nogil
