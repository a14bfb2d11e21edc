cimport cython

from snopt_py.interior.convex.equilibrated_qp cimport EquilibratedQp


@cython.final
cdef class Bounds:
    cdef readonly int count
    cdef readonly int[::1] variable
    cdef readonly double[::1] sign, bound

    cdef void _list(self, EquilibratedQp qp) noexcept nogil
    cdef inline void _append(self, int j, double sign, double bound) noexcept nogil


@cython.final
cdef class PrimalDual:
    cdef readonly double[::1] value, multipliers, slack, dual

    cdef void copy(self, PrimalDual other) noexcept nogil


@cython.final
cdef class Residuals:
    cdef EquilibratedQp qp
    cdef Bounds bounds
    cdef readonly double[::1] gradient, dual, primal, bound
    cdef readonly double objective, mu, primal_error, dual_error, gap, error
    cdef readonly double primal_size, dual_size, primal_norm, dual_norm, primal_effect, effect
    cdef readonly double primal_slop, dual_slop

    cdef void of_equations(self, PrimalDual point) noexcept nogil
    cpdef void update(self, PrimalDual point) noexcept nogil


cdef double _slop(double residual, double harmless, double size) noexcept nogil
