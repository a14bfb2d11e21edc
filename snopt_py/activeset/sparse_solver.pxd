cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.basis.factorize_and_repair cimport Factorizer
from snopt_py.activeset.core.driver cimport ActiveSetSolver
from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.reduced_hessian.early_termination cimport EarlyTermination
from snopt_py.activeset.reduced_hessian.method cimport ReducedHessian
from snopt_py.activeset.simplex.primal cimport PrimalSimplex
from snopt_py.control.monitor cimport Monitor
from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes, Request
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.status cimport QpStatus

cdef int AT_LOWER, AT_UPPER, MOST_WEIGHT_REDUCTIONS
cdef double ROW_TOLERANCE, ZERO_REDUCED_GRADIENT


cdef class SparseActiveSet(ActiveSetSolver):
    cdef readonly Basis basis
    cdef readonly Factorizer factorizer
    cdef PrimalSimplex simplex
    cdef ReducedHessian method
    cdef EarlyTermination termination
    cdef public bint tightens_by_dual
    cdef bint _moves_superbasics, _needs_factors, _expects_few_steps, _has_rechosen_basis
    cdef double _phase_one_weight
    cdef int _weight_reductions
    cdef long long _feasible_at, _dual_weights_at, _measured_before
    cdef object _make_method, _dual_weights, _violations_before

    cdef void _begin_method(self)
    cpdef void restart(self, Program program, Monitor monitor)
    cpdef void prepare_basis(self, int[::1] state, Request request, double swap_tolerance)
    cdef void bind(self, Program program, Changes changed)
    @cython.locals(may_follow=bint)
    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    cdef int describe(self, QpResult out) except -1 nogil
    @cython.locals(level=int, seen=int)
    cdef bint finds_level_edge(self, int most_trials) except -1 nogil
    cdef bint _starts_level(self, int j) noexcept nogil
    cdef bint _stays_level(self, int j) except -1 nogil
    cdef bint _has_level_edge(self, int j, double sign) except -1 nogil
    @cython.locals(was_cut=bint)
    cdef QpStatus _minimize(self, Request request, double tolerance) except <QpStatus>-1 nogil
    cdef int _remove_violations(self) except -1 with gil
    cdef int _take_request(self, Request request, double tolerance) except -1 nogil
    cdef bint _may_end_early(self) noexcept nogil
    cdef StopReason _run(self, long long pause_at) except <StopReason>-1 nogil
    cdef long long _prepare_for_last_step(self, long long pause_at) except -1 nogil
    @cython.locals(is_usual=bint)
    cdef QpStatus _respond(self, StopReason reason) except <QpStatus>-1 nogil
    cdef QpStatus _after_step(self) except <QpStatus>-1 with gil
    cdef int _reduce_phase_one_weight(self) except -1 with gil
    cdef QpStatus _judge_stationary_point(self) except <QpStatus>-1 nogil
    cdef int _rebuild(self, RefactorReason reason) except -1 nogil
    cdef bint _factors_will_do(self) noexcept nogil
    cdef int _price_afresh(self, bint reform) except -1 nogil
    cdef int _price_with_superbasics(self, bint reform) except -1 nogil
    cdef int _note_first_feasible_point(self) except -1 nogil
    cdef bint _has_multipliers(self) noexcept nogil
    cdef QpStatus _failure(self) noexcept nogil
    cdef RefactorReason _refactor_reason(self) except <RefactorReason>-1 nogil
    cdef int _copy_multipliers(self, double[::1] multipliers) except -1 nogil
    @cython.locals(loop=object)
    cdef int _describe_ray(self, QpResult out) except -1 with gil
