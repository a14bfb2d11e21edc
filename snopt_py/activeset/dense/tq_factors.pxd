cimport cython

from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.linalg.sparse.vector cimport SparseVector


@cython.final
cdef class TqFactors:
    cdef readonly ConstraintMatrix matrix
    cdef readonly int free, rows, nullity
    cdef readonly int[::1] column, row, place
    cdef readonly double[:, ::1] q, t
    cdef double[::1] cosine, sine, normal, work

    cpdef void reset(self, const int[::1] columns) noexcept nogil
    cpdef bint add(self, int j, double least_share) noexcept nogil
    @cython.locals(square=double)
    cdef double _transform(self, int j) noexcept nogil
    cdef void _sweep(self, int last) noexcept nogil
    cpdef void delete(self, int j) noexcept nogil
    cdef void _givens(self, int k, double first, double second) noexcept nogil
    cpdef double condition(self) noexcept nogil
    cdef void swap(self, int k, int other) noexcept nogil
    cdef void project(self, double[::1] vector, int start, int stop, double[::1] result) noexcept nogil
    cdef void combine(self, double[::1] weights, int start, int stop, SparseVector result) noexcept nogil
    cdef void extend_to_rows(self, SparseVector direction) noexcept nogil
    cdef void add_multipliers(self, double[::1] gradient, SparseVector multipliers) noexcept nogil
    cpdef void satisfy(self, double[::1] value, SparseVector scratch) noexcept nogil
