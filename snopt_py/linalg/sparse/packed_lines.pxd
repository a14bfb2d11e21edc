cimport cython

cdef int FEW_ENTRIES, WITHIN_A_PAGE


@cython.final
cdef class PackedLines:
    cdef readonly int[::1] start, end, index
    cdef readonly double[::1] value
    cdef int[::1] limit
    cdef readonly int size, compressions
    cdef Py_ssize_t used

    @cython.locals(pointers=int[::1], index=int[::1], value=double[::1], shift=int)
    cpdef tuple compressed(self, const int[::1] chosen)
    cdef void reset(self, int size) noexcept nogil
    cdef int open(self, int line, int room) except -1 nogil
    cdef int make_room(self, int line, int extra) except -1 nogil
    cdef void push(self, int line, int index, double value) noexcept nogil
    cdef int append(self, int line, int index, double value) except -1 nogil
    cdef int find(self, int line, int index) noexcept nogil
    cdef void remove(self, int line, int place) noexcept nogil
    cdef double largest(self, int line) noexcept nogil
    cpdef double largest_of_all(self) noexcept nogil
    cpdef int entries(self) noexcept nogil
    cpdef int transpose(self, PackedLines source, int size, int spare) except -1 nogil
    cdef int _reserve(self, Py_ssize_t room) except -1 nogil
    cdef int _compress(self, Py_ssize_t room) except -1
