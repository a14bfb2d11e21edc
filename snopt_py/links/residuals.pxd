cimport cython


@cython.locals(multipliers=double[::1], rest=double[::1], is_held=bint)
cpdef tuple split_gradient(double[::1] reduced, double[::1] x, double[::1] lower, double[::1] upper)
cpdef double largest_violation(double[::1] activity, double[::1] lower, double[::1] upper)
