cimport cython

cdef int NEWTON_STEPS, INEXACT_STEPS
cdef double CLEARLY_LOWER, CLEARLY_HIGHER


@cython.final
cdef class Stall:
    cdef int steps_without_progress
    cdef double least_norm, recomputed_norm

    cpdef void clear(self) noexcept nogil
    cdef void record_step(self, double norm, bint objective_fell) noexcept nogil
    cdef void record_recomputed(self, double norm) noexcept nogil
    cdef void declare(self) noexcept nogil
    cdef bint has_stalled(self, bint steps_are_exact) noexcept nogil
