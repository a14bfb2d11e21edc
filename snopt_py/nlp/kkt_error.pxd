cimport cython

from snopt_py.nlp.complementarity cimport Complementarity
from snopt_py.nlp.errors cimport KktErrors
from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.units cimport Units
from snopt_py.nlp.row_errors cimport RowErrors

cdef double NEARLY, CURVATURE_SHARE, HELD_SHARE, LEAST_SHARE, MOST_CANCELLATION, SHORTEST_SECANT
cdef double SHORTEST_ESTIMATED_SECANT


@cython.final
cdef class KktConditions:
    cdef dict __dict__
    cdef readonly Evaluator evaluator
    cdef readonly object tolerances
    cdef Units _units
    cdef readonly int n, m
    cdef double[::1] lower, upper, row_tolerances, typical, origin, row_curvature, _weights, _step, _rate
    cdef double[::1] _old_rate
    cdef unsigned char[::1] is_nonlinear
    cdef readonly bint has_nonlinear_rows
    cdef public double optimality_tolerance, curvature
    cdef readonly double objective_scale, least_scale, noise, variation
    cdef double stated_tolerance, nonlinear_tolerance
    cdef readonly Complementarity parts
    cdef readonly RowErrors rows

    cpdef void adopt_sizes(self) noexcept nogil
    @cython.locals(result=double[::1])
    cpdef violations(self, double[::1] activity)
    cdef double violation(self, double[::1] activity, int i) noexcept nogil
    cpdef double total_violation(self, Point sample) noexcept nogil
    cdef double largest_violation(self, Point sample) noexcept nogil
    @cython.locals(is_near=bint)
    cdef bint is_surely_feasible(self, Point point, KktErrors errors) noexcept nogil
    cpdef bint are_nearly_met(self, KktErrors errors) noexcept nogil
    cpdef void note_step(self, Point old, Point new) noexcept nogil
    @cython.locals(errors=KktErrors)
    cpdef KktErrors measure(self, Point point, double[::1] multipliers, double weight)
    cdef void find_errors(
        self, Point point, double[::1] multipliers, double weight, KktErrors errors
    ) noexcept nogil
    cpdef void find_weighted_errors(
        self, Point point, double[::1] multipliers, double[::1] weights, KktErrors errors
    ) noexcept nogil
    cdef void _find_errors(
        self, Point point, double[::1] multipliers, bint is_elastic, KktErrors errors
    ) noexcept nogil
    @cython.locals(is_held=bint)
    cdef bint _surely_hold(self, double[::1] activity, bint with_nonlinear) noexcept nogil
    cdef inline bint _is_violated(self, int i) noexcept nogil
    cdef double _objective_scale(self, Point point) noexcept nogil
    cdef double _violation_scale(self, double[::1] multipliers) noexcept nogil
