cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines

cdef int ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW


@cython.final
cdef class PostsolveStack:
    cdef readonly int steps
    cdef int[::1] row, variable, partner, inherited, state
    cdef double[::1] cost, pivot, partner_entry, multipliers, reduced_costs
    cdef PackedLines entries

    cdef int record(self, int i, int j, double cost, double pivot, PackedLines source, int line) except -1
    cdef void name_partner(self, int j, double entry, int inherited) noexcept
    cpdef void undo(self, int[::1] state, double[::1] multipliers, double[::1] reduced_costs)
    cdef double _reduced_cost(self, int k) noexcept
    cdef void _restore_forcing_row(self, int k) noexcept
    @cython.locals(move_together=bint)
    cdef void _restore_doubleton_bounds(self, int k)
