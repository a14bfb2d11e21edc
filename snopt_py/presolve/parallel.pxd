cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.working_lp cimport WorkingLp

cdef int AT_LOWER, AT_UPPER, PRESENT
cdef double EXTREME_RATIO, SAME, SAME_KEY


@cython.final
cdef class ParallelLines:
    cdef WorkingLp lp
    cdef double[::1] weight, key, first, scattered

    cdef void _find_keys(self, PackedLines lines, bint are_rows)
    @cython.locals(order=int[::1], shared=int[::1], count=int, is_listed=bint)
    cdef _sorted(self, int size, tie_breaker)
    cdef void _compare_neighbours(self, PackedLines lines, bint are_rows, int[::1] order)
    @cython.locals(is_shorter=bint)
    cdef double _ratio(self, PackedLines lines, bint are_rows, int j, int k) noexcept nogil
    cdef int _reduce_pair(self, int j, int k, double ratio) except -1 nogil
    cdef int _fix_if_dominated(self, int k, int j, double excess, double ratio) except -1 nogil
    cdef bint _is_ignored(self, int index, bint are_rows) noexcept nogil
