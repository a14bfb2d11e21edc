cimport cython

from snopt_py.nlp.errors cimport KktErrors
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.hessian.model cimport HessianModel
from snopt_py.nlp.subproblem.direction cimport Direction
from snopt_py.nlp.subproblem.linearization cimport Linearization, Subprogram
from snopt_py.qp.request cimport Changes, Request
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.solver cimport QpSolver
from snopt_py.qp.status cimport QpStatus

cdef int MOST_SHIFTS
cdef double FINEST, LOOSENESS, LARGEST_ERROR


@cython.final
cdef class QpSubproblem:
    cdef Linearization linearization
    cdef Subprogram subprogram
    cdef readonly QpSolver solver
    cdef HessianModel hessian
    cdef readonly QpResult result
    cdef Request request
    cdef Changes changes
    cdef int n, m
    cdef double _final_tolerance, _looseness
    cdef object _start
    cdef double[::1] _target, _guess

    cdef void start_from(self, working_set)
    cdef int solve(self, Point point, double weight, KktErrors errors, Direction direction) except -1 nogil
    cdef void take_over(self, working_set, Point point)
    cdef void tighten(self) noexcept nogil
    @cython.locals(has_new_entries=bint)
    cdef int _load(self, Point point) except -1 nogil
    cdef int _replace_program(self, Point point) except -1 with gil
    @cython.locals(may_conflict=bint)
    cdef QpStatus _interpret(self, QpStatus status) noexcept nogil
    cdef bint _leads_uphill(self, Direction direction) noexcept nogil
    cdef bint _starts_infeasible(self) noexcept nogil
    cdef double _squared_length(self, Direction direction) noexcept nogil
    @cython.locals(was_solved=bint)
    cdef int _find_direction(self, Point point, Direction direction) except -1 nogil
    @cython.locals(flags=int)
    cdef int _flags(self, Direction direction) except -1 nogil
