cimport cython


@cython.final
cdef class Estimate:
    cdef dict __dict__
    cdef double[::1] value, multipliers
    cdef int[::1] state

    cpdef void become(self, Estimate other) noexcept nogil
