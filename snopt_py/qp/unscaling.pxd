cimport cython

from snopt_py.control.counters cimport Counters
from snopt_py.qp.program cimport Program
from snopt_py.qp.result cimport QpResult

ctypedef const double[::1] ConstReals

cdef int BASIC


@cython.locals(program=Program, value=double[::1], lower=double[::1], upper=double[::1])
@cython.locals(activity=double[::1], product=double[::1], gradient=double[::1], multipliers=double[::1])
@cython.locals(reduced=double[::1], cost=ConstReals, terms=ConstReals)
cpdef unscale(problem, QpResult result, outcome, Counters counters, memory=*)
