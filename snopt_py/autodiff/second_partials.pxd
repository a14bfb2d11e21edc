from snopt_py.autodiff.nodes cimport Nodes

cdef int ACOS, ACOSH, ASIN, ASINH, ATAN, ATAN2, ATANH, COS, DIVIDE, LOG, LOG10, MULTIPLY, POWER, SIN, SQRT, TAN, TANH

cdef double by_left_twice(Nodes nodes, int k) noexcept nogil
cdef double by_both(Nodes nodes, int k) noexcept nogil
cdef double by_right_twice(Nodes nodes, int k) noexcept nogil
