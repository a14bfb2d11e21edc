cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double PLACEHOLDER, SUM_ROUNDING


@cython.final
cdef class ConstraintMatrix:
    cdef readonly int m, n, size
    cdef readonly PackedLines columns, rows
    cdef int[::1] shown, in_rows, in_columns, _next_place
    cdef const int[::1] _pointers, _index
    cdef const double[::1] _value
    cdef Py_ssize_t _room
    cdef long long loads
    cdef double[::1] terms
    cdef readonly double pass_work, visits

    cpdef void bind(self, matrix)
    @cython.locals(count=int)
    cdef int reload(self) except -1 nogil
    cdef int show_all(self) except -1 nogil
    cdef void _pair_entries(self) noexcept nogil
    cdef void show(self, int j, bint shown) noexcept nogil
    cpdef int gather(self, int[::1] chosen, PackedLines target) except -1 nogil
    cdef void add_column(self, int j, double factor, SparseVector target) noexcept nogil
    cdef void combine_rows(self, SparseVector weights, SparseVector result) noexcept nogil
    cdef void _combine_densely(self, SparseVector weights, SparseVector result) noexcept nogil
    cdef double residual(self, const double[::1] value, SparseVector result) noexcept nogil
