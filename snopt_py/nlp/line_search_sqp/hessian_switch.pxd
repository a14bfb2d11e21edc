cimport cython

cdef int SLOW, MOST_SHIFTED


@cython.final
cdef class HessianSwitch:
    cdef readonly bint is_exact, is_interior, may_switch
    cdef public bint has_untried_exact
    cdef public long long shifted_steps

    @cython.locals(is_slow=bint)
    cpdef bint is_due(self, long long major) noexcept nogil
