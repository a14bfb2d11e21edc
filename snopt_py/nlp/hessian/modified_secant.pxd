cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.hessian.model cimport AcceptedStep
from snopt_py.qp.hessian_operator cimport HessianOperator

cdef double POSITIVE, ENOUGH, DAMPED, DISTINCT, SHORT, SHORTEST, LARGEST_WEIGHT


@cython.final
cdef class Secant:
    cdef dict __dict__
    cdef Evaluator evaluator
    cdef HessianOperator hessian
    cdef double[::1] unit, s, y, _hs, _work, _pi, _departure, _gain
    cdef readonly int flags
    cdef Point _between

    @cython.locals(is_constrained=bint, is_short=bint)
    cpdef bint find(self, AcceptedStep accepted) except -1 nogil
    cdef void _take_pair(self, Point old, Point new) noexcept nogil
    cdef double _modelled_curvature(self) except? -1 nogil
    cdef void _mix(self, double of_y, double of_hs) noexcept nogil
    cdef bint _keep_within_constraints(
        self, AcceptedStep accepted, double modelled, double needed
    ) except -1 nogil
    cdef bint _augment(self, Point old, Point new, double target) noexcept nogil
