cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines

cdef double DAMPING


@cython.final
cdef class GeometricScaling:
    cdef PackedLines columns
    cdef int[::1] held
    cdef readonly double[::1] row, column
    cdef double[::1] row_least, row_most
    cdef readonly double smallest, largest, ratio
    cdef double least, most

    cpdef void measure(self) noexcept nogil
    cpdef void scale_rows(self, bint by_largest) noexcept nogil
    cpdef void scale_columns(self, bint by_largest) noexcept nogil
    cdef void _count_column(self, int j) noexcept nogil
    cdef void _measure_column(self, int j) noexcept nogil


cdef double _geometric_mean(double least, double most) noexcept nogil
