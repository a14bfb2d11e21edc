cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.postsolve_stack cimport PostsolveStack

cdef int AT_LOWER, AT_UPPER, BASIC
cdef double CANCELLATION


@cython.final
cdef class WorkingLp:
    cdef readonly int m, size
    cdef readonly PackedLines columns, rows
    cdef readonly double[::1] lower, upper, cost, right_side
    cdef readonly double constant
    cdef readonly int[::1] state, has_row
    cdef int[::1] changed
    cdef readonly PostsolveStack postsolve_stack
    cdef long long work

    cdef int row_length(self, int i) noexcept
    cdef int column_length(self, int j) noexcept
    cdef int fix(self, int j, int state) except -1
    cdef int force(self, int i, double sign) except -1
    cdef int eliminate(self, int i, int j) except -1
    cdef void tighten_bounds(self, int j, double lower, double upper) noexcept
    cdef int _add_row(self, int source, double factor, int target) except -1
    cdef int _add_entry(self, int i, int j, double value) except -1
    cdef void _drop_row(self, int i) noexcept
    cdef void _drop_column(self, int j, int state) noexcept
    cdef void _remove_entry(self, PackedLines lines, int line, int index) noexcept


cdef double _sum(double a, double b) noexcept
