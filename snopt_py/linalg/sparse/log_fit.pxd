cimport cython

cdef double OUTLIER, ACCURATE
cdef int PASSES, MOST_ITERATIONS


@cython.final
cdef class LogFit:
    cdef double lenience
    cdef Py_ssize_t terms, first_value, room
    cdef int[::1] first, second
    cdef double[::1] power, target, weight, robust_weight
    cdef double[::1] u, descent, direction, product, diagonal, value_weight

    cpdef int add_value(self, int i, double value, double weight) except -1 nogil
    cpdef int add_term(self, int i, double factor, int j, double power, double weight) except -1 nogil
    cpdef solve(self)
    cdef int _require_room(self) except -1 nogil
    @cython.locals(residual=double, weight=double)
    cdef void _form_normal_equations(self, bint is_robust) noexcept nogil
    @cython.locals(norm=double, before=double, length=double, kept=double)
    cdef int _minimize(self) noexcept nogil
    @cython.locals(curvature=double)
    cdef double _multiply(self) noexcept nogil


cdef double _huber(double residual) noexcept nogil
