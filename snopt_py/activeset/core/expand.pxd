cimport cython

cdef int MOST_RELAPSES, FEW_STEPS, MOST_BRIEF_CYCLES, REMEMBERED_ENDS
cdef double SUM_ROUNDING, TIGHTEST


@cython.final
cdef class ExpandCycles:
    cdef long long began_at
    cdef int relapses, brief, _ended, _size
    cdef double[::1] _ends

    cdef void clear(self) noexcept nogil
    cdef bint begin(self, long long iteration, bint on_suspicion) noexcept nogil
    @cython.locals(is_repeat=bint)
    cdef bint repeats(self, double[::1] value) except -1 nogil
    cdef double final_tolerance(self, double tolerance) noexcept nogil
    cdef bint are_exhausted(self) noexcept nogil
    cdef int _allocate(self, int size) except -1 with gil
