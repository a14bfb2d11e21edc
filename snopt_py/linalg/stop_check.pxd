cimport cython

cdef double WORK_PER_CHECK


@cython.final
cdef class StopCheck:
    cdef public object should_stop
    cdef readonly double work
    cdef double next_check
    cdef readonly bint stopped

    cpdef void restart(self) noexcept nogil
    cpdef int spend(self, double work) except -1 nogil
