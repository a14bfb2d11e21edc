cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point

cdef double CONVINCING


@cython.final
cdef class Horizon:
    cdef Evaluator evaluator
    cdef double step, fall
    cdef bint is_step_given, is_fall_given, counts_from_start
    cdef int inquiries

    cpdef double least_objective(self) noexcept nogil
    cpdef double longest(self, double[::1] direction) noexcept nogil
    cpdef bint is_far(self, Point point, Point first) noexcept nogil
