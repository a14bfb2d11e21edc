cimport cython

from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.second_derivatives cimport Hessians
from snopt_py.nlp.hessian.model cimport AcceptedStep, HessianModel

cdef int TRUST
cdef double FIRST_DAMPING, LEAST_DAMPING, RELAXATION, FULL, SHORT, SHORTEST


cdef class ExactHessian(HessianModel):
    cdef Hessians hessians
    cdef Evaluator evaluator
    cdef double[::1] unit, multipliers, _values
    cdef Pattern _pattern
    cdef int full_steps
    cdef long long _serial

    @cython.locals(k=Py_ssize_t)
    cdef bint find_entries(self, Point point) except -1 nogil
    cdef int update(self, AcceptedStep accepted) except -1 nogil
    cpdef int reset(self, bint wholly) except -1 with gil
    cdef int _make_entries(self, Point point) except -1 with gil
