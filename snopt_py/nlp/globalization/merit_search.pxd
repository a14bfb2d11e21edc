cimport cython

from snopt_py.nlp.confirmation.horizon cimport Horizon
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.globalization.augmented_lagrangian cimport AugmentedLagrangian
from snopt_py.nlp.globalization.interface cimport StepReport
from snopt_py.nlp.globalization.line_search cimport LineSearch
from snopt_py.nlp.kkt_error cimport KktConditions
from snopt_py.nlp.subproblem.direction cimport Direction

cdef int PATIENCE
cdef double NOISIER, NEGLIGIBLE_RATE


cdef class MeritLineSearch(LineSearch):
    cdef KktConditions conditions
    cdef Horizon horizon
    cdef readonly AugmentedLagrangian merit
    cdef Point point
    cdef Direction direction
    cdef unsigned char[::1] nonlinear
    cdef double[::1] _row_terms
    cdef readonly StepReport report
    cdef double function_precision, precision, step_limit, violation_limit, widest_limit, ceiling, _allowed
    cdef double _allowed_total
    cdef bint may_widen
    cdef int times_limited

    cdef void prepare(self, double weight) noexcept nogil
    @cython.locals(has_found=bint)
    cdef int step(self) except -1 nogil
    cdef void restart(self) noexcept nogil
    cdef void allow_for_noise(self) noexcept nogil
    @cython.locals(is_running_away=bint)
    cdef void _write_report(self, bint is_endless_step) noexcept nogil
    cdef int _move(self, double length, double[::1] x) except -1 nogil
    cdef bint _is_allowed(self, Point sample) except -1 nogil
    cdef double _value(self, Point sample, double length) except? -1 nogil
    cdef double _slope(self, Point point, double length) except? -1 nogil
    cdef double _limit_on_step(self) noexcept nogil
    cdef bint _may_go_on_for_ever(self) noexcept nogil
    cdef void _review_violation_limit(self) noexcept nogil
    cdef double _longest_step(self) noexcept nogil
