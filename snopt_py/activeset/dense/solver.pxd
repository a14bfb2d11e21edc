cimport cython

from snopt_py.activeset.core.driver cimport ActiveSetSolver
from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.dense.subspace cimport Subspace
from snopt_py.activeset.dense.iteration cimport DenseIteration
from snopt_py.activeset.dense.multipliers cimport Multipliers
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.model.phase cimport Phase
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.status cimport QpStatus

cdef int BASIC, BETWEEN, LONGER_CYCLE
cdef double APART


cdef class DenseActiveSet(ActiveSetSolver):
    cdef TqFactors tq
    cdef Subspace subspace
    cdef Multipliers multipliers
    cdef DenseIteration loop
    cdef object _spent, _curved_ray
    cdef bint _is_in_phase_two, _has_current_factors

    cdef Subspace _new_subspace(self, HessianOperator hessian)
    cdef void bind(self, Program program, Changes changed)
    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    cdef int describe(self, QpResult out) except -1 nogil
    cdef bint finds_level_edge(self, int most_trials) except -1 with gil
    cdef bint _starts_at_vertex(self)
    @cython.locals(j=int)
    cdef void _make_vertex(self)
    @cython.locals(free=int[::1], count=int, is_inequality=int, is_due=bint)
    cdef void _factorize(self, double least_share)
    cdef StopReason _run(self, long long pause_at) except <StopReason>-1 nogil
    @cython.locals(afresh=bint)
    cdef int _rebuild(self, RefactorReason reason) except -1 with gil
    cdef int _price_afresh(self, bint reform) except -1 with gil
    cdef Phase _enter_phase(self, bint is_curved) except <Phase>-1 with gil
    cdef QpStatus _judge_stationary_point(self) except <QpStatus>-1 with gil
    cdef RefactorReason _refactor_reason(self) except <RefactorReason>-1 nogil
    cdef int _copy_multipliers(self, double[::1] multipliers) except -1 nogil
    cdef int _describe_ray(self, QpResult out) except -1 with gil
