cimport cython

from snopt_py.model.outcome cimport Outcome
from snopt_py.nlp.globalization.interface cimport StepReport
from snopt_py.nlp.globalization.merit_search cimport MeritLineSearch
from snopt_py.nlp.hessian.bfgs cimport Bfgs
from snopt_py.nlp.hessian.model cimport AcceptedStep, HessianModel
from snopt_py.nlp.line_search_sqp.hessian_switch cimport HessianSwitch
from snopt_py.nlp.line_search_sqp.recovery cimport Snapshot, StallHistory
from snopt_py.nlp.line_search_sqp.remedy cimport Remedy
from snopt_py.nlp.method cimport Method
from snopt_py.nlp.subproblem.direction cimport Direction
from snopt_py.nlp.subproblem.linearization cimport Subprogram
from snopt_py.nlp.subproblem.qp_subproblem cimport QpSubproblem
from snopt_py.qp.solver cimport QpSolver

cdef double CHEAP


cdef class LineSearchSqp(Method):
    cdef object settings
    cdef Bfgs bfgs
    cdef HessianModel hessian
    cdef QpSubproblem subproblem, active_set
    cdef Direction direction
    cdef MeritLineSearch search
    cdef StepReport step
    cdef AcceptedStep accepted
    cdef HessianSwitch switcher
    cdef StallHistory history
    cdef Snapshot now
    cdef long long _swaps_reported
    cdef bint _needs_no_qp, _has_begun, _may_leave_elastic

    cdef Bfgs _new_bfgs(self, nonlinear, unit)
    cdef Outcome _run(self, double age, double least_scale) except <Outcome>-1
    @cython.locals(is_stalled=bint)
    cdef Outcome _iterate(self) except <Outcome>-1 nogil
    @cython.locals(is_least=bint)
    cdef Outcome _verdict(self) except <Outcome>-1 nogil
    cdef Outcome _limit(self) except <Outcome>-1 nogil
    cdef int _remeasure(self) except -1 nogil
    cdef Outcome _begin(self) except <Outcome>-1
    cdef int _solve_subproblem(self) except -1 nogil
    cdef int _update_hessian(self) except -1 nogil
    cdef int _apply(self, Remedy remedy) except -1 with gil
    cdef int _leave_elastic_mode(self) except -1 with gil
    cdef Outcome _recover(self) except <Outcome>-1 with gil
    cdef int _switch(self) except -1 with gil
    @cython.locals(hessian=HessianModel)
    cdef bint _switch_to(self, strategy, working_set)
    cdef QpSubproblem _new_subproblem(self, Subprogram subprogram, QpSolver solver, HessianModel hessian)
    cdef int _take_snapshot(self) except -1 nogil
