cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int SECTION
cdef double SMALLEST_WEIGHT, WEIGHT_ERROR


@cython.final
cdef class DualSteepestEdge:
    cdef Basis basis
    cdef Variables variables
    cdef double tolerance
    cdef readonly double[::1] weight, violation
    cdef int[::1] candidate, listed
    cdef int count, cursor, searched
    cdef SparseVector row, tau

    cdef void refresh(self) noexcept nogil
    cdef void after_move(self, SparseVector direction) noexcept nogil
    cdef int choose(self) noexcept nogil
    cdef void before_pivot(self, int position, SparseVector column) noexcept nogil
    @cython.locals(best=int, k=int, seen=int)
    cdef int _steepest(self) noexcept nogil
    cdef void _update_violation(self, int position) noexcept nogil
