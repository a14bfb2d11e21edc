cimport cython

from snopt_py.qp.kkt_errors cimport KktErrors
from snopt_py.qp.program cimport Program
from snopt_py.qp.result cimport QpResult

ctypedef const double[::1] ConstReals

cdef double UNIT_ROUNDOFF, LEAST_ALLOWANCE, SOUGHT_SHARE, CANCELLED, SMALL_OBJECTIVE, USUAL_TOLERANCE


cpdef double objective_allowance(double objective, settings, double floor=*)
@cython.locals(program=Program, errors=KktErrors, value=double[::1], terms=double[::1], x=ConstReals)
@cython.locals(unit=ConstReals, pi=ConstReals, gradient=ConstReals, cost=ConstReals, activity=ConstReals)
@cython.locals(row_terms=ConstReals, column_terms=ConstReals, feasibility=double, optimality=double)
@cython.locals(noise=double, size=double)
cpdef measure_accuracy(problem, solution, QpResult result, settings)
