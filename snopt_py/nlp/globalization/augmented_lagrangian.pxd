cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.subproblem.direction cimport Direction

cdef double LARGEST_PENALTY, LEAST_DAMPING


@cython.final
cdef class AugmentedLagrangian:
    cdef dict __dict__
    cdef int[::1] rows
    cdef double[::1] lower, upper, multipliers, multiplier_step, slacks, slack_step, penalties, _descent
    cdef double[::1] _rate, step
    cdef readonly double first_value, first_slope
    cdef double first_penalty, elastic_term, elastic_slope, _damping, _trend
    cdef bint _has_multipliers, _may_fall

    cpdef void restart(self) noexcept nogil
    cpdef void prepare(self, Point point, Direction direction, double weight) noexcept nogil
    cpdef void advance(self, double length) noexcept nogil
    cpdef double value(self, Point sample, double length) noexcept nogil
    cpdef double slope(self, Point point, double length) noexcept nogil
    cdef double size_of_terms(self, Point point) noexcept nogil
    cdef double _slope(
        self, Point point, double objective_slope, double[::1] row_rate, double length
    ) noexcept nogil
    cdef inline double _multiplier(self, int k, double length) noexcept nogil
    cdef inline double _residual(self, Point sample, int k, double length) noexcept nogil
    cdef double _best_slack(self, int k, double activity, double weight) noexcept nogil
    cdef inline double _minimizer(self, int k, double activity, double slope) noexcept nogil
    @cython.locals(is_needed=bint, falls=bint)
    cdef void _update_penalties(self, double shortfall) noexcept nogil
