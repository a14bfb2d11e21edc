cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.working_lp cimport WorkingLp

cdef int ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN, PINCHED, PRESENT
cdef long long FEW, WORK_PER_ENTRY
cdef double MOST_FILL, SMALL_PIVOT, TOLERANCE


@cython.final
cdef class Rules:
    cdef WorkingLp system
    cdef PackedLines rows, columns
    cdef double[::1] least, most, least_multiplier, most_multiplier
    cdef int[::1] infinite_below, infinite_above
    cdef long long most_work

    cpdef void apply(self)
    cdef void _bound_multipliers(self) noexcept
    @cython.locals(may_be_source=bint)
    cdef int _fix_if_dominated(self, int j) except -1
    cdef int _reduce_row(self, int i) except -1
    @cython.locals(is_alone=bint, inherited=int)
    cdef int _merge_pair(self, int i) except -1
    cdef int _eliminate_if_free(self, int j) except -1
    cdef bint _is_free(self, int j) noexcept
    cdef double _term(self, int j, double entry, double sign) noexcept
    cdef double _others(self, int i, int j, double entry, double sign) noexcept
    cdef void _measure(self, int i) noexcept
