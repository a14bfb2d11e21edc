cimport cython

cdef double DAMPING, MOST_DEVIATION, RESOLVED, LARGEST_PRODUCT, LEAST_FRACTION


cpdef double fraction_to_boundary(double mu) noexcept nogil


@cython.final
cdef class Step:
    cdef readonly double[::1] value, multipliers, dual
    cdef readonly double primal_limit, dual_limit, slope, relative_size


@cython.final
cdef class PrimalDual:
    cdef int size, n, m
    cdef readonly int[::1] variable
    cdef readonly double[::1] sign, bound, dual_residual
    cdef readonly double dual_error, least_product, largest_product, gap, dual_sum
    cdef const int[::1] row
    cdef const double[::1] lower, upper, coefficient, value, slack, dual, gradient, reduced_gradient
    cdef double[::1] damping, sigma, pull
    cdef double shift

    @cython.locals(new_value=double[::1])
    cpdef move(self, const double[::1] value, const double[::1] step, double length)
    @cython.locals(k=Py_ssize_t)
    cpdef residual(self, double[::1] value, double[::1] rows, int resettable)
    @cython.locals(slack=double[::1], k=Py_ssize_t)
    cpdef tuple slacks(
        self, const double[::1] value, const double[::1] old_slack, const double[::1] step, double length
    )
    @cython.locals(new_dual=double[::1], k=Py_ssize_t)
    cpdef move_duals(self, const double[::1] dual, Step step, const double[::1] slack, double mu)
    @cython.locals(k=Py_ssize_t)
    cpdef void take(
        self, const double[::1] value, const double[::1] slack, const double[::1] dual,
        const double[::1] gradient, const double[::1] reduced_gradient
    )
    @cython.locals(diagonal=double[::1], k=Py_ssize_t)
    cpdef diagonal(self, double shift)
    @cython.locals(side=double[::1])
    cpdef right_side(self, const double[::1] residual, double mu)
    @cython.locals(k=Py_ssize_t)
    cpdef Step step(self, const double[::1] solution, double mu, double fraction)
