cimport cython

ctypedef const double[::1] ConstReals
ctypedef const int[::1] ConstIntegers

cdef int AT_LOWER, AT_UPPER


@cython.locals(state=ConstIntegers, value=ConstReals, lower=ConstReals, upper=ConstReals, x=double[::1])
cpdef given_point(problem, start)
@cython.locals(activity=ConstReals, lower=ConstReals, upper=ConstReals, is_free=cython.uchar[::1])
cpdef bint satisfies_linear_rows(problem, x, double tolerance)
