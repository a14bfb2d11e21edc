from snopt_py.activeset.reduced_gradient.iteration cimport ReducedGradientIteration
from snopt_py.activeset.reduced_hessian.method cimport ReducedHessian
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes


cdef class ReducedGradient(ReducedHessian):
    cdef ReducedGradientIteration descent

    cdef int reload(self, Changes changed) except -1 with gil
    cdef int take_gradient(self, Program program) except -1 with gil
    cdef int form(self, bint expects_few_steps) except -1 with gil
    cdef int finish(self) except -1 with gil
