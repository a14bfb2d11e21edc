cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.globalization.wolfe_search cimport Trial, WolfeSearch

cdef double EPSILON


cdef class LineSearch(WolfeSearch):
    cdef readonly Evaluator evaluator
    cdef Point sample, found
    cdef double unbounded_below, length
    cdef bint wants_slopes, needs_constraints
    cdef int trials, obstacles, last_obstacle

    cdef bint search_line(self) except -1 nogil
    @cython.locals(is_cheap=bint)
    cdef int _evaluate(self, Trial trial) except -1 nogil
    cdef int _keep(self) except -1 nogil
    cdef int _note(self, int obstacle) noexcept nogil
    cdef int _move(self, double length, double[::1] x) except -1 nogil
    cdef bint _is_allowed(self, Point sample) except -1 nogil
    cdef double _value(self, Point sample, double length) except? -1 nogil
    cdef double _slope(self, Point point, double length) except? -1 nogil


cdef double shortest_step(double[::1] x, double[::1] direction) noexcept nogil
