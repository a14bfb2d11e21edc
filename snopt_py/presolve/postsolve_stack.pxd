cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines

cdef int ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, BETWEEN
cdef int ELIMINATED, FIXED, FORCING, MERGED, REDUNDANT, ROW_ADDED


@cython.final
cdef class PostsolveStack:
    cdef readonly int steps
    cdef int[::1] kind, row, variable, partner, inherited, state
    cdef double[::1] cost, pivot, right_side, partner_entry, lower, upper, value, multipliers, reduced_costs
    cdef PackedLines columns, rows

    cdef int record_fixed(self, int j, double value, double cost, PackedLines columns) except -1 nogil
    cdef int record_forcing(self, int i, double sign, PackedLines rows) except -1 nogil
    cdef int record_eliminated(self, int i, int j, double pivot, double right_side, double cost, PackedLines rows, PackedLines columns) except -1 nogil
    cdef void record_merged(self, int j, int partner, double ratio, double lower, double upper) noexcept nogil
    cdef void record_row_added(self, int source, double factor, int target) noexcept nogil
    cdef void record_redundant(self, int i, int slack) noexcept nogil
    cdef void name_partner(self, int j, double entry, int inherited) noexcept nogil
    cpdef void undo(self, int[::1] state, double[::1] value, double[::1] multipliers, double[::1] reduced_costs, double[::1] lower, double[::1] upper)
    cdef int _push(self, int kind, int i, int j, double pivot) noexcept nogil
    cdef void _restore_eliminated(self, int k)
    cdef void _split(self, int k, double lower, double upper) noexcept
    cdef double _reduced_cost(self, int k) noexcept
    cdef void _restore_forcing_row(self, int k) noexcept
    @cython.locals(move_together=bint)
    cdef void _restore_doubleton_bounds(self, int k)


cdef int _copy_line(PackedLines source, int line, PackedLines target, int k) except -1 nogil
