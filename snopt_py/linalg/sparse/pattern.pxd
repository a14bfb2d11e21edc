cimport cython


@cython.final
cdef class Pattern:
    cdef dict __dict__
    cdef int[::1] row, column
    cdef readonly Py_ssize_t count
    cdef readonly object shape

    @cython.locals(k=Py_ssize_t)
    cdef void multiply(self, double[::1] entries, double[::1] x, double[::1] product) noexcept nogil
    @cython.locals(k=Py_ssize_t)
    cdef void multiply_sizes(self, double[::1] entries, double[::1] x, double[::1] product) noexcept nogil
    @cython.locals(k=Py_ssize_t)
    cdef void multiply_transposed(
        self, double[::1] entries, double[::1] y, double[::1] product
    ) noexcept nogil
