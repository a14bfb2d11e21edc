cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.stop_check cimport StopCheck
from snopt_py.presolve.working_lp cimport WorkingLp

cdef int ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN, FIXED_PARTNER, PRESENT
cdef long long WORK_PER_ENTRY, WORK_PER_ROUND
cdef double MOST_FILL, PIVOT_THRESHOLD, TOLERANCE


@cython.final
cdef class Rules:
    cdef WorkingLp lp
    cdef StopCheck check
    cdef PackedLines rows, columns
    cdef double[::1] min_activity, max_activity, min_multiplier, max_multiplier
    cdef int[::1] infinite_below, infinite_above
    cdef long long most_work

    cpdef int apply(self) except -1
    cdef void _survey(self, WorkingLp lp, int[::1] rows)
    cdef void _visit(self, WorkingLp lp, int[::1] rows, int[::1] columns)
    cdef int _may_go_on(self) except -1 nogil
    cdef int _may_remove(self, int j) except -1 nogil
    cdef void _bound_multiplier(self, WorkingLp lp, int i) noexcept nogil
    cdef bint _has_kept(self, int i) noexcept nogil
    @cython.locals(may_bound_multiplier=bint)
    cdef int _fix_if_dominated(self, WorkingLp lp, int j) except -1 nogil
    cdef int _reduce_row(self, WorkingLp lp, int i) except -1 nogil
    @cython.locals(is_longer=bint, is_singleton=bint, inherited=int)
    cdef int _eliminate_doubleton(self, WorkingLp lp, int i) except -1 nogil
    cdef int _eliminate_if_implied_free(self, WorkingLp lp, int j) except -1 nogil
    cdef bint _is_implied_free(self, int j) noexcept nogil
    cdef double _extreme_term(self, int j, double entry, double sign) noexcept nogil
    cdef double _residual_activity(self, int i, int j, double entry, double sign) noexcept nogil
    cdef void _update_activity(self, int i) noexcept nogil
