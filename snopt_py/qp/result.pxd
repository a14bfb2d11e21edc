cimport cython

from snopt_py.model.phase cimport Phase
from snopt_py.qp.cut cimport Cut
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Goal


@cython.final
cdef class QpStatistics:
    cdef readonly long long superbasics, factor_nonzeros, swaps, hessian_products
    cdef readonly double condition


@cython.final
cdef class QpResult:
    cdef dict __dict__
    cdef readonly Program program
    cdef readonly Goal goal
    cdef readonly Phase phase
    cdef double[::1] value, multipliers, gradient, phase_gradient, violation, first_feasible
    cdef int[::1] state
    cdef unsigned char[::1] is_relaxed
    cdef readonly bint has_basis, holds_bounds, has_ray, ray_is_nonlinear
    cdef public double objective_weight
    cdef readonly double elastic_weight, feasibility_tolerance, shift
    cdef readonly Cut cut
    cdef readonly QpStatistics statistics

    cdef int refer_to(self, Program program) except -1 with gil
    @cython.locals(count=int)
    cpdef infeasibilities(self)
    @cython.locals(program=Program)
    cpdef double objective(self)
    @cython.locals(value=double[::1], state=int[::1])
    cpdef checkpoint(self, long long iteration, memory=*)
