cimport cython

cdef int ADD, CONSTANT, DIVIDE, MULTIPLY, NEGATE, POWER, SUBTRACT, NONLINEAR
cdef long long MIXER


@cython.final
cdef class Graph:
    cdef readonly int variables, size
    cdef int[::1] operation, left, right, degree, _known
    cdef double[::1] value
    cdef dict _constants

    cpdef int constant(self, double value)
    cpdef int unary(self, int operation, int argument)
    @cython.locals(place=Py_ssize_t, one=int, other=int, degree=int)
    cpdef int binary(self, int operation, int left, int right)
    cdef int _append(self, int operation, int left, int right, int degree)
    @cython.locals(key=cython.ulonglong, place=Py_ssize_t)
    cdef Py_ssize_t _place(self, int operation, int left, int right) noexcept nogil
    @cython.locals(room=Py_ssize_t)
    cdef void _rehash(self)
