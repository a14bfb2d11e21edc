cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double VISITS_PER_NONZERO


@cython.final
cdef class TriangularSolver:
    cdef double[::1] value
    cdef int[::1] found, is_touched
    cdef unsigned long long[::1] pending
    cdef int count
    cdef bint dense
    cdef double drop_tolerance, visits

    cdef void add(self, int k, double value) noexcept nogil
    cdef void mark(self, int k) noexcept nogil
    cdef void load(self, SparseVector vector, int[::1] place) noexcept nogil
    cdef void add_line(self, PackedLines lines, int line, double factor) noexcept nogil
    cdef void resume(self) noexcept nogil
    cdef void sweep(self, PackedLines triangle, const double[::1] reciprocal, int size, bint forward) noexcept nogil
    cdef void _sweep_all(self, PackedLines triangle, const double[::1] reciprocal, int size, bint forward) noexcept nogil
    cdef void _sweep_words(self, PackedLines triangle, const double[::1] reciprocal, int first, int end, bint forward) noexcept nogil
