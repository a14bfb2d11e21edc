cimport cython

from snopt_py.control.counters cimport Counters
from snopt_py.qp.program cimport Program
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.unscaled cimport Unscaled

cdef int BASIC


@cython.locals(program=Program, given=Unscaled, value=double[::1], activity=double[::1])
@cython.locals(quadratic=double)
@cython.locals(product=double[::1], gradient=double[::1], multipliers=double[::1], reduced=double[::1])
cpdef unscale(problem, QpResult result, outcome, Counters counters, memory=*)
