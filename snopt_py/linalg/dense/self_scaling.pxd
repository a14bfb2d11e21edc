cdef double OVERESTIMATE, SMALLEST_FACTOR

cpdef double self_scaling_factor(double ratio) noexcept nogil
