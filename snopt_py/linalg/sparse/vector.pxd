cimport cython


@cython.final
cdef class SparseVector:
    cdef readonly double[::1] value
    cdef readonly int[::1] index
    cdef readonly int count
    cdef bint exact
    cdef double usual_count, placeholder

    cpdef void clear(self) noexcept nogil
    cpdef void put(self, int i, double value) noexcept nogil
    cdef void add(self, int i, double value) noexcept nogil
    cpdef void list_nonzeros(self) noexcept nogil
    cdef double largest(self) noexcept nogil
