cimport cython

from snopt_py.qp.kkt_errors cimport KktErrors
from snopt_py.qp.program cimport Program
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.unscaled cimport Unscaled

ctypedef const double[::1] ConstReals

cdef double UNIT_ROUNDOFF, LEAST_ALLOWANCE, SOUGHT_SHARE, CANCELLED, SMALL_OBJECTIVE, USUAL_TOLERANCE


cpdef double objective_allowance(double objective, settings, double floor=*)
@cython.locals(program=Program, given=Unscaled, errors=KktErrors, value=double[::1], terms=double[::1])
@cython.locals(scaled=double[::1], unit=double[::1], x=ConstReals, pi=ConstReals, gradient=ConstReals)
@cython.locals(cost=ConstReals, feasibility=double, optimality=double, noise=double, size=double)
@cython.locals(is_exact_fit=bint)
cpdef measure_accuracy(problem, solution, QpResult result, settings)
