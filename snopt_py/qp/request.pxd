cimport cython


@cython.final
cdef class Goal:
    cdef readonly bint objective, is_elastic
    cdef readonly double weight

    @cython.locals(is_new=bint)
    cdef bint become(self, Goal other) noexcept nogil


@cython.final
cdef class RankTwoUpdate:
    cdef readonly double scale
    cdef readonly double[::1] added, removed
    cdef readonly bint is_known


@cython.final
cdef class Changes:
    cdef readonly bint bounds, cost, matrix, hessian
    cdef readonly RankTwoUpdate update


@cython.final
cdef class Allowance:
    cdef readonly long long iterations, new_superbasics


@cython.final
cdef class Request:
    cdef readonly double feasibility_tolerance, optimality_tolerance, loose_tolerance, reduction, least_shift
    cdef readonly Goal goal
    cdef readonly long long iteration_limit
    cdef readonly Allowance allowance
    cdef readonly object after_step
    cdef readonly bint trusts_hessian, wants_huge_multipliers
