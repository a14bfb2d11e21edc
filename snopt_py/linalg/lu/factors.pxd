cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines


@cython.final
cdef class Pivots:
    cdef readonly int[::1] row, column, row_step, column_step
    cdef readonly double[::1] diagonal
    cdef readonly PackedLines lower, upper
    cdef readonly int rank
    cdef double[::1] too_small
    cdef bint check_row, check_all
    cdef double threshold, singularity, density

    cdef void reset(self, PackedLines matrix) noexcept nogil
    cdef int begin(self, int row, int column, double pivot, int in_column, int in_row) except -1 nogil
