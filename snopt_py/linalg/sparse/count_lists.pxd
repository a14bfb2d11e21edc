cimport cython


@cython.final
cdef class CountLists:
    cdef int[::1] first, following, preceding, filed_under

    cdef void file(self, int item, int count) noexcept nogil
    cdef void withdraw(self, int item) noexcept nogil
