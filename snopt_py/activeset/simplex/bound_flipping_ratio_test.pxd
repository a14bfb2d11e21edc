cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double PIVOT_THRESHOLD, SHORTEST_STEP


@cython.final
cdef class BoundFlippingRatioTest:
    cdef Variables variables
    cdef double[::1] reduced_cost, slack, rate
    cdef readonly int[::1] variable
    cdef int[::1] group_end
    cdef double tolerance
    cdef int count
    cdef readonly int flip_count

    cpdef int choose(self, SparseVector row, double sign, double slope, double pivot_tolerance) noexcept nogil
    cdef double _list_breakpoints(self, SparseVector row, double sign, double pivot_tolerance) noexcept nogil
    cdef void _keep_nearest(self, double relaxed, double slope) noexcept nogil
    cdef int _form_groups(self, double slope) noexcept nogil
    cdef int _choose_pivot(self, int groups) noexcept nogil
    cdef double _pass_breakpoint(self, int k, int place) noexcept nogil
