cimport cython

from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.activeset.core.expand cimport ExpandCycles
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.model.phase cimport Phase
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes, Goal, Request
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.solver cimport QpSolver
from snopt_py.qp.status cimport QpStatus

cdef int AT_LOWER, AT_UPPER
cdef double TIGHTEST


cdef class ActiveSetSolver(QpSolver):
    cdef readonly Variables variables
    cdef readonly ConstraintMatrix matrix
    cdef RatioTest ratio_test
    cdef Request request
    cdef Goal goal
    cdef ExpandCycles cycles
    cdef HessianOperator hessian
    cdef QpResult _snapshot
    cdef Phase phase
    cdef bint has_factors, at_minimizer, confirms_afresh
    cdef double[::1] _product
    cdef long long _first_iteration
    cdef double _optimality_tolerance, _phase_one_tolerance

    cdef void _begin(self)
    cdef void bind(self, Program program, Changes changed)
    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    @cython.locals(has_failed=bint)
    cdef QpStatus minimize(self, Request request, QpResult out) except <QpStatus>-1 nogil
    cdef int describe(self, QpResult out) except -1 nogil
    cdef double curvature(self, QpResult result) except? -1 nogil
    cdef QpStatus _minimize(self, Request request, double tolerance) except <QpStatus>-1 nogil
    cdef QpStatus _respond(self, StopReason reason) except <QpStatus>-1 nogil
    cdef QpStatus _judge_stationary_point(self) except <QpStatus>-1 nogil
    cdef QpStatus _judge_infeasibility(self) except <QpStatus>-1 with gil
    cdef int _take_request(self, Request request, double tolerance) except -1 nogil
    cdef void _take_hessian(self)
    cdef void _copy_bounds(self) noexcept nogil
    cdef void _forget_progress(self) noexcept nogil
    cdef void _move_near(self, double[::1] guess) noexcept nogil
    @cython.locals(is_stationary=bint)
    cdef bint _is_going_round(self, StopReason reason) except -1 nogil
    cdef bint _is_fresh(self) noexcept nogil
    @cython.locals(on_suspicion=bint, seemed_optimal=bint, is_first=bint)
    cdef int _begin_cycle(self) except -1 nogil
    @cython.locals(was_infeasible=bint)
    cdef Phase _enter_phase(self, bint is_curved) except <Phase>-1 nogil
    cdef int _tell_of_phase(self) except -1 with gil
    cdef int _copy_point(self, QpResult out) except -1 nogil
    cdef QpResult _take_snapshot(self)
    cdef int _log(self) except -1 nogil
    cdef bint _has_multipliers(self) noexcept nogil
    cdef QpStatus _failure(self) noexcept nogil
    cdef StopReason _run(self, long long pause_at) except <StopReason>-1 nogil
    cdef int _rebuild(self, RefactorReason reason) except -1 nogil
    cdef int _price_afresh(self, bint reform) except -1 nogil
    cdef RefactorReason _refactor_reason(self) except <RefactorReason>-1 nogil
    cdef int _copy_multipliers(self, double[::1] multipliers) except -1 nogil
    cdef int _describe_ray(self, QpResult out) except -1 with gil
