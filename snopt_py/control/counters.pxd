cimport cython


@cython.final
cdef class Counters:
    cdef public long long limit, iterations, degenerate_steps, factorizations, offered
    cdef readonly int entering, left_superbasics, left_basis
    cdef readonly double reduced_gradient, length, pivot

    cpdef void begin(self, int entering, double reduced_gradient) noexcept nogil
    cpdef void count(self, double length, bint degenerate) noexcept nogil
