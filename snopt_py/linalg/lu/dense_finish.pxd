cimport cython

from snopt_py.linalg.lu.markowitz cimport ActiveMatrix
from snopt_py.linalg.lu.factors cimport Pivots
from snopt_py.linalg.stop_check cimport StopCheck

cdef double DENSE_VISIT


@cython.final
cdef class DenseFinish:
    cdef Pivots pivots
    cdef double[::1] value
    cdef int[::1] row, column, place
    cdef int rows, columns
    cdef Py_ssize_t stride

    cdef int run(self, ActiveMatrix active, StopCheck check) except -1 nogil
    cdef int _load(self, ActiveMatrix active) except -1 nogil
    cdef int _row_of_largest(self, int j) noexcept nogil
    cdef int _column_of_largest(self) noexcept nogil
    cdef void _swap_to_last_column(self, int j) noexcept nogil
    cdef void _swap_to_last_row(self, int i) noexcept nogil
    cdef void _swap(self, Py_ssize_t p, Py_ssize_t q) noexcept nogil
    cdef int _eliminate(self) except -1 nogil
