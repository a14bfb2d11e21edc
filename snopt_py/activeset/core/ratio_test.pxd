cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int ABOVE, BELOW
cdef double GOOD_SHARE, RAY_TOLERANCE


@cython.final
cdef class RatioTest:
    cdef int[::1] head
    cdef Variables variables
    cdef double pivot_tolerance, tolerance, growth
    cdef public long long frequency
    cdef readonly long long steps_left
    cdef int[::1] candidate
    cdef double[::1] ratio
    cdef int position
    cdef double length, pivot, largest
    cdef bint degenerate

    cdef void expand(self) noexcept nogil
    cdef void find_block(self, SparseVector direction, double sign, double limit) noexcept nogil
    cdef void _two_passes(self, SparseVector direction, double sign, double limit, double smallest_pivot) noexcept nogil
    cdef void find_turn(self, SparseVector direction, double sign, double limit, double gain) noexcept nogil
    cdef void _block(self, int k, SparseVector direction, double limit) noexcept nogil
    cdef int _list_breakpoints(self, SparseVector direction, double sign) noexcept nogil
    cdef void _sift(self, int parent, int count) noexcept nogil
    cdef void _swap(self, int a, int b) noexcept nogil
