cimport cython

from snopt_py.linalg.lu.dense_finish cimport DenseFinish
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.lu.markowitz cimport ActiveMatrix
from snopt_py.linalg.lu.factors cimport Pivots
from snopt_py.linalg.stop_check cimport StopCheck

cdef double FAIRLY_DENSE


@cython.final
cdef class Elimination:
    cdef readonly Pivots pivots
    cdef readonly ActiveMatrix active
    cdef readonly PackedLines by_row
    cdef readonly int column_singletons, row_singletons, fairly_dense_columns, dense_columns
    cdef readonly StopCheck check
    cdef DenseFinish dense
    cdef int[::1] count, queue

    cpdef void run(self, PackedLines matrix)
    cpdef int factorize(self, PackedLines matrix) except -1 nogil
    cdef int _take_column_singletons(self, PackedLines matrix) except -1 nogil
    cdef int _take_row_singletons(self, PackedLines matrix) except -1 nogil
