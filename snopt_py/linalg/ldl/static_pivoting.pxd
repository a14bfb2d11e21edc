cimport cython

from snopt_py.linalg.ldl.front cimport Front

cdef Py_ssize_t BLOCK, NARROW, STRIP, WIDE_STRIP, BLAS_WORK


@cython.final
cdef class StaticPivoting:
    cdef Front front
    cdef double[::1] unscaled
    cdef Py_ssize_t begin

    cdef double eliminate_block(self) except -1 nogil
    cdef void _factorize(self, Py_ssize_t first, Py_ssize_t end) noexcept nogil
    cdef inline void _eliminate(self, Py_ssize_t k) noexcept nogil
    @cython.locals(h=int, rows=int, columns=int, depth=int, minus_one=double, one=double, j=Py_ssize_t)
    cdef void _update(self, Py_ssize_t first, Py_ssize_t end, Py_ssize_t last) noexcept nogil
    cdef inline void _update_by_loops(self, Py_ssize_t first, Py_ssize_t end, Py_ssize_t last) noexcept nogil
