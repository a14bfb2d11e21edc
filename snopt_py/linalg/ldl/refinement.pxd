cimport cython

cdef int MOST_STEPS, STALL_STEPS


cdef class RefinedSystem:
    cdef readonly int size
    cdef double[::1] _residual, _pairs, _errors

    cpdef void multiply(self, double[::1] x, double[::1] product)
    cpdef void precondition(self, double[::1] right_side, double[::1] x)
    @cython.locals(x=double[::1])
    cpdef solve(self, double[::1] right_side, double[::1] weights, double tolerance, double[::1] guess=*)
    cdef double solve_into(
        self, double[::1] right_side, double[::1] weights, double tolerance, double[::1] x
    ) except? -1 nogil
    @cython.locals(steps=int)
    cdef double refine(
        self, double[::1] right_side, double[::1] weights, double tolerance, double[::1] x
    ) except? -1 nogil
    cdef bint _find_pair(self, int number, double[::1] weights) except -1 nogil
    cdef double[::1] _vector(self, Py_ssize_t k) noexcept nogil
    cdef int apply_matrix(self, double[::1] x, double[::1] product) except -1 nogil
    cdef int apply_inverse(self, double[::1] right_side, double[::1] x) except -1 nogil
