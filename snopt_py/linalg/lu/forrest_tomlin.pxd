cimport cython

from snopt_py.linalg.lu.factorize cimport Elimination
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.lu.factors cimport Pivots
from snopt_py.linalg.lu.triangular_solve cimport TriangularSolver
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double DROP_TOLERANCE, DENSE_RESULT, PIVOT_MISMATCH, MULTIPLIER_ALLOWANCE, VISITS_PER_ROW, VISITS_PER_ENTRY
cdef int FEW_ETA_ENTRIES


@cython.final
cdef class SparseLU:
    cdef readonly int size, most_updates, updates, nonzeros, lower_nonzeros, fresh_nonzeros
    cdef readonly Elimination elimination
    cdef readonly Pivots pivots
    cdef readonly PackedLines lower_columns, lower_rows, upper_columns, upper_rows, row_etas
    cdef int[::1] replaced_slot, slot_of_column, column_of_slot
    cdef double[::1] reciprocal, ones
    cdef TriangularSolver work
    cdef SparseVector spike, inverse_row
    cdef PackedLines eta_columns
    cdef int eta_entries, indexed_etas
    cdef readonly double factorization_work, work_of_updates
    cdef double largest_multiplier, visits_before

    cpdef int factorize(self, PackedLines matrix) except -1 nogil
    cpdef double visits(self) noexcept nogil
    cpdef void ftran(self, SparseVector vector, bint entering) noexcept nogil
    cpdef void btran(self, SparseVector vector, bint leaving) noexcept nogil
    cpdef int replace(self, int column, double pivot) except -1 nogil
    cdef void _prepare(self, SparseVector vector) noexcept nogil
    cdef void _apply_etas_by_rows(self) noexcept nogil
    cdef void _apply_etas_by_columns(self) noexcept nogil
    cdef int _spread(self, int slot, int live) noexcept nogil
    cdef int _index_etas(self) except -1 nogil
    cdef void _apply_etas_transposed(self) noexcept nogil
    cdef void _save(self, SparseVector copy) noexcept nogil
    cdef void _deliver(self, int slot, SparseVector vector, int k, int i) noexcept nogil
    cdef void _finish(self, SparseVector vector) noexcept nogil
    cdef int _count_live(self, PackedLines lines, int line) noexcept nogil
