cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.working_lp cimport WorkingLp

cdef int ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN, FIXED_PARTNER, PRESENT
cdef long long VARIABLES_PER_REDUCTION, WORK_PER_ENTRY
cdef double MOST_FILL, PIVOT_THRESHOLD, TOLERANCE


@cython.final
cdef class Rules:
    cdef WorkingLp lp
    cdef PackedLines rows, columns
    cdef double[::1] min_activity, max_activity, min_multiplier, max_multiplier
    cdef int[::1] infinite_below, infinite_above
    cdef long long most_work

    cpdef void apply(self)
    cdef void _bound_multipliers(self) noexcept
    @cython.locals(may_bound_multiplier=bint)
    cdef int _fix_if_dominated(self, int j) except -1
    cdef int _reduce_row(self, int i) except -1
    @cython.locals(is_singleton=bint, inherited=int)
    cdef int _eliminate_doubleton(self, int i) except -1
    cdef int _eliminate_if_implied_free(self, int j) except -1
    cdef bint _is_implied_free(self, int j) noexcept
    cdef double _extreme_term(self, int j, double entry, double sign) noexcept
    cdef double _residual_activity(self, int i, int j, double entry, double sign) noexcept
    cdef void _update_activity(self, int i) noexcept
