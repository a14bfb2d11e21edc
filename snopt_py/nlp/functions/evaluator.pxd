cimport cython

from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.function cimport Function
from snopt_py.nlp.functions.point cimport Layout, Point
from snopt_py.nlp.functions.units cimport Units
from snopt_py.qp.hessian_operator cimport HessianOperator


@cython.final
cdef class Evaluator:
    cdef dict __dict__
    cdef readonly object original, problem, differences, error
    cdef public object on_error
    cdef readonly Units units
    cdef public Units typical, first_typical
    cdef readonly Function objective, constraints
    cdef readonly double sense, precision
    cdef public double first_objective, most_variation
    cdef readonly long long evaluations, gradients
    cdef double[::1] origin, first_activity
    cdef int[::1] nonlinear_rows
    cdef readonly bint uses_differences, uses_central_differences, uses_finest_differences
    cdef readonly Layout layout
    cdef Pattern linear_pattern
    cdef double[::1] linear_entries, _cost, _users_cost, _users_x, lower, upper
    cdef double _constant
    cdef HessianOperator _hessian
    cdef long long _serial
    cdef bint _has_routines, _has_deferred

    cpdef void change_units(self, Units units)
    cpdef void begin_at(self, Point point)
    cpdef bint can_refine_differences(self) noexcept nogil
    @cython.locals(point=Point)
    cpdef Point at(self, double[::1] x)
    @cython.locals(point=Point)
    cpdef Point sample(self, double[::1] x, bint with_constraints=*)
    @cython.locals(point=Point)
    cpdef Point trial(self, double[::1] x)
    @cython.locals(point=Point)
    cpdef Point differentiate(self, Point sample)
    @cython.locals(other=Point)
    cpdef Point with_sense(self, Point point, double sense)
    @cython.locals(point=Point)
    cpdef Point for_differences(self, double[::1] x)
    cpdef Point completed(self, Point point)
    cpdef output(self, Point point, Function function)
    cdef bint evaluate(self, Point point, bint with_constraints) except -1 nogil
    @cython.locals(is_defined=bint)
    cdef bint evaluate_values(self, Point point, bint with_constraints) except -1 nogil
    cdef void _defer(self, bint is_deferring) noexcept nogil
    @cython.locals(with_constraints=bint)
    cdef bint add_derivatives(self, Point point) except -1 nogil
    cdef bint _add_derivatives(self, Point point) except -1 nogil
    @cython.locals(point=Point)
    cdef Point _new_point(self, double[::1] x)
    cdef Point _if_defined(self, Point point, bint is_defined)
    cdef bint _find_values(self, Point point, bint with_constraints) except -1 nogil
    cdef void _unscale(self, Point point) noexcept nogil
    cdef int _keep_constraints(self, Function function, Point point) except -1 nogil
    cdef void _keep_objective(self, Function function, Point point) noexcept nogil
    @cython.locals(lacks_gradient=bint, lacks_jacobian=bint)
    cdef bint _lacks_derivatives(self, Point point) noexcept nogil
    cdef bint _fail(self, Function function) except -1 with gil
    @cython.locals(row=int[::1], column=int[::1], places=Pattern, k=Py_ssize_t, linear=Py_ssize_t)
    cdef int _lay_out(self) except -1 with gil
    cdef bint _estimate_derivatives(self, Point point) except -1 with gil
    @cython.locals(k=Py_ssize_t, linear=Py_ssize_t)
    cdef void _assemble(
        self, Point point, double[::1] of_objective, double[::1] of_constraints
    ) noexcept nogil
