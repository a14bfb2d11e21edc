cimport cython

@cython.locals(result=double[::1], k=Py_ssize_t)
cpdef product(const int[:] row, const int[:] column, const double[:] value, const double[:] x, int rows)
@cython.locals(result=double[::1], total=double, j=Py_ssize_t, p=Py_ssize_t)
cpdef transposed_product(const int[:] pointers, const int[:] row, const double[:] value, const double[:] y)
