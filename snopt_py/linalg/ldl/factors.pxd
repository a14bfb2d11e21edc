cimport cython

from snopt_py.linalg.ldl.front cimport Front

cdef Py_ssize_t LONG


@cython.final
cdef class Factors:
    cdef int fronts
    cdef int[::1] first, index
    cdef long long[::1] top, offset
    cdef double[::1] value, inverse, coupling, vector, dense

    cdef int store(self, int s, Front front) except -1 nogil
    cdef void solve_forwards(self) noexcept nogil
    cdef void solve_backwards(self) noexcept nogil
    cdef void solve_many_forwards(self, double[:, ::1] block, double[:, ::1] divided) noexcept nogil
    @cython.locals(k=Py_ssize_t, i=Py_ssize_t, p=Py_ssize_t)
    cdef inline void _solve_forwards(self, int s) noexcept nogil
    @cython.locals(k=Py_ssize_t, i=Py_ssize_t, p=Py_ssize_t)
    cdef inline void _solve_backwards(self, int s) noexcept nogil
    @cython.locals(length=int, stride=int)
    cdef inline void _subtract_column(self, int first, int end, Py_ssize_t offset, double factor) noexcept nogil
    @cython.locals(length=int, stride=int)
    cdef inline double _column_times_vector(self, int first, int end, Py_ssize_t offset) noexcept nogil


cdef void _add_row(double[:, ::1] target, int i, double weight, double[:, ::1] source, int j) noexcept nogil
