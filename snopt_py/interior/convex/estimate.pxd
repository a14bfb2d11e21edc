cimport cython

from snopt_py.interior.convex.equilibrated_qp cimport EquilibratedQp
from snopt_py.interior.convex.primal_dual cimport Bounds, PrimalDual

cdef int AT_LOWER, AT_UPPER, SUPERBASIC


@cython.final
cdef class Estimate:
    cdef readonly int[::1] state
    cdef readonly PrimalDual point

    cdef void _partition(self, EquilibratedQp qp, Bounds bounds, PrimalDual interior) noexcept nogil
