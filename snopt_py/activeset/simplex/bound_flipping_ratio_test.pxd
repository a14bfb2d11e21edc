cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int AT_LOWER, AT_UPPER
cdef double PIVOT_SHARE


@cython.final
cdef class BoundFlippingRatioTest:
    cdef Variables variables
    cdef double[::1] reduced_cost, room, rate
    cdef int[::1] variable, group_end
    cdef double tolerance
    cdef int count, passed

    cdef int choose(self, SparseVector row, double sign, double violation, double least_pivot) noexcept nogil
    cdef double _collect(self, SparseVector row, double sign, double least_pivot) noexcept nogil
    cdef void _keep_nearest(self, double reach, double violation) noexcept nogil
    cdef int _form_groups(self, double violation) noexcept nogil
    cdef int _pick(self, int groups) noexcept nogil
    cdef double _take(self, int k, int place) noexcept nogil
