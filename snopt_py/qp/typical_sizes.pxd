cimport cython

@cython.locals(total=double, count=Py_ssize_t)
cpdef double typical(const double[:] values) noexcept
cpdef double largest_finite(const double[:] values) noexcept
cpdef double nearest_power(double size, double most_places) noexcept nogil
@cython.locals(powers=double[::1])
cpdef nearest_powers(const double[:] sizes, double most_places)
