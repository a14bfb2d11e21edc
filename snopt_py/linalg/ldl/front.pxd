cimport cython

cdef double PIVOT_NOISE, REGULARIZED_PIVOT, SMALLEST_PIVOT
cdef Py_ssize_t BLOCK, STRIP, BLAS_WORK


@cython.final
cdef class Front:
    cdef double[::1] value, terms, sign, inverse, coupling
    cdef int[::1] index
    cdef Py_ssize_t height, summed, done, end
    cdef int negatives, zeros
    cdef double threshold

    cdef int clear(self, Py_ssize_t height, Py_ssize_t summed) except -1 nogil
    @cython.locals(candidate=Py_ssize_t, failures=Py_ssize_t)
    cdef double eliminate_block(self, bint is_root) noexcept nogil
    @cython.locals(partner=Py_ssize_t)
    cdef inline bint _try_pivot(self, Py_ssize_t j) noexcept nogil
    cdef bint _is_stable_pair(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil
    cdef inline double _entry(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil
    cdef inline double _largest(self, Py_ssize_t j, Py_ssize_t excluded) noexcept nogil
    cdef inline void _swap(self, Py_ssize_t a, Py_ssize_t b) noexcept nogil
    cdef inline void _exchange(self, Py_ssize_t p, Py_ssize_t q) noexcept nogil
    cdef void _eliminate_zero(self) noexcept nogil
    cdef void _eliminate_one(self) noexcept nogil
    cdef void _eliminate_two(self) noexcept nogil
    cdef inline void _subtract_one(self, Py_ssize_t j, Py_ssize_t k) noexcept nogil
    cdef inline void _subtract_two(self, Py_ssize_t j, Py_ssize_t k) noexcept nogil
    cdef void _update_by_loops(self, Py_ssize_t begin) noexcept nogil
    @cython.locals(rows=int, columns=int, depth=int, stride=int, minus_one=double, one=double)
    cdef void _update_by_blas(self, Py_ssize_t begin) noexcept nogil
