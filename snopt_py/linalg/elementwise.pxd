cimport cython


@cython.locals(result=double[::1])
cpdef products(const double[::1] one, const double[::1] other, double divisor=*)
@cython.locals(result=double[::1])
cpdef combination(double first, const double[::1] one, double second, const double[::1] other)
cpdef double largest_size(const double[::1] vector)
cpdef double total_size(const double[::1] vector)
