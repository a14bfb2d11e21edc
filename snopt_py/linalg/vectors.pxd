# Operations on dense vectors. They are inlined, since the vectors of a small problem have few entries.
from libc.math cimport fabs, isnan


cdef inline void copy(const double[::1] source, double[::1] target) noexcept nogil:
    # Fill the leading entries of the target.
    cdef Py_ssize_t k
    for k in range(source.shape[0]):
        target[k] = source[k]


cdef inline void copy_integers(const int[::1] source, int[::1] target) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(source.shape[0]):
        target[k] = source[k]


cdef inline void fill(double[::1] target, double value) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(target.shape[0]):
        target[k] = value


cdef inline void add_multiple(double[::1] target, double factor, const double[::1] x) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(x.shape[0]):
        target[k] += factor * x[k]


cdef inline void multiply_by(double[::1] target, double factor) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(target.shape[0]):
        target[k] *= factor


cdef inline double inner(const double[::1] x, const double[::1] y) noexcept nogil:
    # Only as many entries of y count as x has. Four partial sums let the processor overlap the additions.
    cdef double a = 0.0, b = 0.0, c = 0.0, d = 0.0
    cdef Py_ssize_t k, whole = x.shape[0] // 4 * 4
    for k in range(0, whole, 4):
        a += x[k] * y[k]
        b += x[k + 1] * y[k + 1]
        c += x[k + 2] * y[k + 2]
        d += x[k + 3] * y[k + 3]
    for k in range(whole, x.shape[0]):
        a += x[k] * y[k]
    return (a + b) + (c + d)


cdef inline double larger_size(double size, double value) noexcept nogil:
    # Return max(size, |value|), or NaN if either is NaN.
    return fabs(value) if fabs(value) > size or isnan(value) else size


cdef inline double max_norm(const double[::1] x) noexcept nogil:
    cdef double norm = 0.0
    cdef Py_ssize_t k
    for k in range(x.shape[0]):
        norm = larger_size(norm, x[k])
    return norm


cdef inline double clipped(double value, double least, double most) noexcept nogil:
    # NaN stays NaN.
    value = least if value < least else value
    return most if value > most else value


cdef inline double excess(double value, double lower, double upper) noexcept nogil:
    # Return the distance outside the bounds.
    return max(lower - value, value - upper, 0.0)
