cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int ABOVE, BELOW
cdef double PIVOT_THRESHOLD, RAY_PIVOT_TOLERANCE, ZERO_SLOPE


@cython.final
cdef class RatioTest:
    cdef int[::1] head
    cdef Variables variables
    cdef double pivot_tolerance
    cdef readonly double tolerance, increment
    cdef public long long frequency
    cdef readonly long long steps_left
    cdef int[::1] candidate
    cdef double[::1] ratio
    cdef readonly int position
    cdef readonly double length, pivot, largest
    cdef readonly bint degenerate

    cpdef void restart(self, double final_tolerance) noexcept nogil
    cpdef void expand(self) noexcept nogil
    cpdef void find_block(self, SparseVector direction, double sign, double limit) noexcept nogil
    cdef void _harris(self, SparseVector direction, double sign, double limit, double smallest_pivot) noexcept nogil
    cpdef void find_long_step(self, SparseVector direction, double sign, double limit, double descent) noexcept nogil
    cdef void _block(self, int k, SparseVector direction, double limit) noexcept nogil
    cdef int _list_breakpoints(self, SparseVector direction, double sign) noexcept nogil
    cdef void _sift_down(self, int parent, int count) noexcept nogil
    cdef void _swap(self, int a, int b) noexcept nogil
