cimport cython

ctypedef const double[::1] ConstReals
ctypedef const int[::1] ConstIntegers


@cython.locals(count=int)
cpdef bint has_nan(const double[::1] values)
cpdef bint are_finite(const double[::1] values)
@cython.locals(count=int)
cpdef bint has_huge(const double[::1] values, double limit)
@cython.locals(count=int)
cpdef bint are_below(const int[::1] values, int stop)
@cython.locals(count=int)
cpdef bint are_crossed(const double[::1] lower, const double[::1] upper)
@cython.locals(before=int)
cpdef bint is_canonical(const int[::1] start, const int[::1] row, const double[::1] value, int rows)
@cython.locals(start=ConstIntegers, row=ConstIntegers, value=ConstReals, cursor=int[::1])
cpdef bint is_symmetric(matrix)
@cython.locals(start=ConstIntegers, row=ConstIntegers, value=ConstReals)
cpdef bint row_equals(matrix, int i, const double[::1] entries)
cpdef texts(given)
@cython.locals(is_taken=cython.uchar[::1])
cpdef bint are_different_below(long long[::1] values, Py_ssize_t stop)
