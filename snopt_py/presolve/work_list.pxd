cimport cython


@cython.final
cdef class WorkList:
    cdef int[::1] item, is_listed
    cdef readonly int count

    cdef void add(self, int k) noexcept nogil
    cpdef object take(self)
