cimport cython

@cython.locals(result=double[::1], k=Py_ssize_t)
cpdef product(const int[:] row, const int[:] column, const double[:] value, const double[:] x, int rows)
