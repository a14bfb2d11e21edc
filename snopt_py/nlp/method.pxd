cimport cython

from snopt_py.control.monitor cimport Monitor
from snopt_py.model.outcome cimport Outcome
from snopt_py.nlp.confirmation.horizon cimport Horizon
from snopt_py.nlp.functions.second_derivatives cimport Hessians
from snopt_py.nlp.reporter cimport MajorReporter
from snopt_py.nlp.state cimport State

cdef double TRAP_SHARE


cdef class Method(State):
    cdef readonly object start, plan, problem
    cdef object _report
    cdef readonly Monitor monitor
    cdef readonly Horizon horizon
    cdef readonly Hessians hessians
    cdef readonly MajorReporter reporter
    cdef readonly bint is_handed_over, is_minimizer
    cdef public long long major
    cdef readonly double step_length
    cdef public int flags
    cdef readonly Outcome reached_limit
    cdef long long _major_limit, _reported_major, _idle_iterations, _patience
    cdef double _least_error
    cdef bint _is_warm, _is_feasibility_given

    @cython.locals(is_stuck=bint)
    cdef Outcome _test(self) except <Outcome>-1 nogil
    cdef Outcome _verdict(self) except <Outcome>-1 with gil
    cdef Outcome _limit(self) except <Outcome>-1 with gil
    cdef Outcome _usual_limit(self) except <Outcome>-1 nogil
    cdef bint _observe(self) except -1 nogil
    cdef void _begin_major(self, double step_length, int flags) noexcept nogil
    cdef bint _may_excuse_violations(self) noexcept nogil
    @cython.locals(is_excused=bint)
    cdef bint _is_feasible(self) noexcept nogil
    cdef bint _is_idle(self) noexcept nogil
    cdef double _violation_ceiling(self) noexcept nogil
    @cython.locals(passes_one=bint, is_warm=bint)
    cdef void _count_idle_iterations(self) noexcept nogil
