cimport cython


@cython.final
cdef class MajorReporter:
    cdef readonly object listener, callback
    cdef readonly bint is_heard
    cdef readonly long long next_number
    cdef readonly object latest

    cpdef void skip(self, long long number) noexcept nogil
