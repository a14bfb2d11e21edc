cimport cython

cdef double OUTLIER, ACCURATE
cdef int PASSES, MOST_ITERATIONS


@cython.final
cdef class LogFit:
    cdef const int[::1] first, second
    cdef const double[::1] power, target, weight
    cdef double lenience
    cdef double[::1] robust_weight, diagonal, descent, direction, product

    cpdef void improve(self, double[::1] u)
    cdef void _form_normal_equations(self, double[::1] u, bint is_robust) noexcept
    @cython.locals(norm=double, before=double, length=double)
    cdef void _minimize(self, double[::1] u) noexcept
    cdef double _preconditioned(self, Py_ssize_t i) noexcept
    @cython.locals(curvature=double)
    cdef double _multiply(self) noexcept
