from snopt_py.nlp.errors cimport KktErrors
from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.kkt_error cimport KktConditions
from snopt_py.nlp.subproblem.elastic_weight cimport ElasticWeight
from snopt_py.nlp.subproblem.linearization cimport Linearization


cdef class State:
    cdef readonly Evaluator evaluator
    cdef readonly KktConditions conditions
    cdef readonly Linearization linearization
    cdef readonly KktErrors errors
    cdef public ElasticWeight elastic
    cdef readonly Point first
    cdef Point current, before, feasible, _point
    cdef double[::1] pi
    cdef object _seen
    cdef bint has_objective
    cdef double _trap_violation

    cdef double _weight(self) noexcept nogil
    cdef int _move_to(self, Point point) except -1 nogil
    cdef int _remeasure(self) except -1 with gil
    cdef void _measure(self) noexcept nogil
