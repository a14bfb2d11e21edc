# What the kernels infer from the order of the state codes: AT_LOWER is 0, AT_UPPER is 1, and the rest follow.


cdef inline bint is_on_bound(int state) noexcept nogil:
    # Say whether the state is AT_LOWER or AT_UPPER.
    return state <= 1


cdef inline double inward_sign(int state) noexcept nogil:
    # Return the sign of a feasible move from a bound, without a branch: 1 for AT_LOWER and -1 for AT_UPPER.
    return 1.0 - 2.0 * state


cdef inline bint is_nonbasic(int state) noexcept nogil:
    # Say whether the state is neither SUPERBASIC, which is 2, nor BASIC, which is 3.
    return state != 2 and state != 3
