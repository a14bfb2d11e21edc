cimport cython

cdef double CLEARLY_LOWER, CLEARLY_HIGHER


@cython.final
cdef class Stall:
    cdef int idle_steps
    cdef double best_norm, noise

    cpdef void clear(self) noexcept nogil
    cdef void note_step(self, double norm, bint objective_fell) noexcept nogil
    cdef void note_recomputed(self, double norm) noexcept nogil
