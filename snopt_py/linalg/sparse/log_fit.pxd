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

    cpdef void add_values(self, int first, const double[::1] value, double weight)
    cpdef void add_terms(
        self, const int[::1] first, const double[::1] factor, const int[::1] second, double power,
        const double[::1] share,
    )
    cpdef solve(self)
    cdef void _require_room(self, Py_ssize_t more)
    @cython.locals(residual=double, weight=double)
    cdef void _form_normal_equations(self, bint is_robust) noexcept
    @cython.locals(norm=double, before=double, length=double, kept=double)
    cdef int _minimize(self) noexcept
    @cython.locals(curvature=double)
    cdef double _multiply(self) noexcept


cdef double _huber(double residual) noexcept
