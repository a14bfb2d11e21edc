cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int AT_LOWER, AT_UPPER, BASIC
cdef double LEAST_RATE


@cython.final
cdef class RatioTests:
    cdef Basis basis
    cdef Variables variables
    cdef double[::1] reduced_cost
    cdef SparseVector row, column
    cdef readonly double down, up
    cdef readonly int blocks_down, blocks_up

    cpdef void vary_cost(self, int position) noexcept nogil
    cpdef void vary_bound(self, int nonbasic) noexcept nogil
    cdef void _begin(self) noexcept nogil
    cdef void _limit(self, int j, double rate, double may_fall, double may_rise) noexcept nogil
