cimport cython

from snopt_py.nlp.confirmation.horizon cimport Horizon
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.globalization.line_search cimport LineSearch
from snopt_py.nlp.kkt_error cimport KktConditions
from snopt_py.nlp.subproblem.linearization cimport Linearization

cdef double EPSILON, NEGLIGIBLE_MOVE


cdef class ModifiedLagrangian(LineSearch):
    cdef readonly Linearization linearization
    cdef KktConditions conditions
    cdef Horizon horizon
    cdef readonly object settings, rows
    cdef bint is_augmented, is_new
    cdef readonly Point base, point
    cdef public double precision
    cdef readonly double value, first_violation, violation_limit, reach
    cdef double penalty, _elastic_slope
    cdef public bint met_undefined
    cdef readonly bint met_limit, is_endless
    cdef double[::1] multipliers, gradient, _start, _direction, _work, _slopes, _departure, _shifted

    cpdef void begin(
        self, Point base, double[::1] multipliers, double penalty, double violation_limit, double reach
    )
    cpdef void move_to(self, int[::1] state, double[::1] value)
    cpdef move_along(self, int[::1] state, double[::1] value, line)
    @cython.locals(scaled=double[::1])
    cpdef scaled_gradient(self)
    cpdef double distance(self, int[::1] state, double[::1] value)
    cpdef double change(self, double[::1] x)
    cdef void _find_x(self, int[::1] state, double[::1] value, double[::1] x) noexcept nogil
    @cython.locals(is_moving=bint)
    cdef bint _take_direction(self, double[::1] scaled, double longest) noexcept nogil
    cdef double _relative_room(self) noexcept nogil
    cdef bint _has_moved(self, double[::1] x) noexcept nogil
    cdef void _adopt(self) noexcept nogil
    cdef int _move(self, double length, double[::1] x) except -1 nogil
    cdef bint _is_allowed(self, Point sample) except -1 nogil
    cdef double _value(self, Point sample, double length) except? -1 nogil
    cdef double _slope(self, Point point, double length) except? -1 nogil
    cdef double _lagrangian(self, Point sample) noexcept nogil
    cdef void _find_gradient(self, Point point, double[::1] gradient) noexcept nogil
