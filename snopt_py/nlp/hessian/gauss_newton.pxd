cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.hessian.bfgs cimport FullBfgs
from snopt_py.nlp.hessian.model cimport AcceptedStep


cdef class GaussNewton(FullBfgs):
    cdef Evaluator evaluator
    cdef object damped
    cdef long long frequency, age

    @cython.locals(is_due=bint)
    cdef int update(self, AcceptedStep accepted) except -1 with gil
