cimport cython

cdef int ABS, ACOS, ACOSH, ADD, ASIN, ASINH, ATAN, ATAN2, BELOW, COS, COSH, DIVIDE, EXP, FLOOR, LOG, LOG10
cdef int MAX, MIN, MULTIPLY, NEGATE, POWER, SIN, SINH, SQRT, SUBTRACT, TAN, TANH, TRUNCATE, WHEN


@cython.final
cdef class Nodes:
    cdef readonly int variables
    cdef long long moves
    cdef readonly int[::1] operation, left, right, degree
    cdef readonly double[::1] value, by_left, by_right, adjoint

    cdef void move_to(self, const double[::1] x) noexcept nogil
    cdef void compute(self, int k) noexcept nogil
    cdef inline void _set(self, int k, double value, double by_left, double by_right) noexcept nogil
    cdef void _arithmetic(self, int k, int kind, double a, double b) noexcept nogil
    cdef void _elementary(self, int k, int kind, double a) noexcept nogil
    cdef void _hyperbolic(self, int k, int kind, double a) noexcept nogil
    cdef void _piecewise(self, int k, int kind, double a, double b) noexcept nogil
