cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.postsolve_stack cimport PostsolveStack
from snopt_py.presolve.work_list cimport WorkList

cdef int AT_LOWER, AT_UPPER, BASIC
cdef double CANCELLATION


@cython.final
cdef class WorkingLp:
    cdef readonly int m, size
    cdef readonly PackedLines columns, rows
    cdef readonly double[::1] lower, upper, cost, right_side
    cdef readonly double constant
    cdef readonly int[::1] state, has_row, is_kept
    cdef int[::1] changed
    cdef readonly PostsolveStack postsolve_stack
    cdef readonly WorkList rows_to_visit, columns_to_visit
    cdef public long long work

    cdef int row_length(self, int i) noexcept nogil
    cdef int column_length(self, int j) noexcept nogil
    cdef int fix(self, int j, int state) except -1 nogil
    cdef int force(self, int i, double sign) except -1 nogil
    cdef int eliminate(self, int i, int j) except -1 nogil
    cdef int merge(self, int j, int k, double ratio) except -1 nogil
    cdef int add_row(self, int source, double factor, int target) except -1 nogil
    cpdef void remove_redundant(self, int i) noexcept nogil
    cdef void change_bounds(self, int j, double lower, double upper) noexcept nogil
    cdef int _combine(self, int source, double factor, int target) except -1 nogil
    cdef int _add_entry(self, int i, int j, double value) except -1 nogil
    cdef void _drop_row(self, int i) noexcept nogil
    cdef void _drop_column(self, int j, int state) noexcept nogil
    cdef void _touch_row(self, int i) noexcept nogil
    cdef void _touch_column(self, int j) noexcept nogil
    cdef void _remove_entry(self, PackedLines lines, int line, int index) noexcept nogil


cdef double _sum(double a, double b) noexcept nogil
