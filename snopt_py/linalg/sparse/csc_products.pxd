cimport cython

ctypedef const int[:] Indices
ctypedef const double[:] Values

cpdef tuple csc_arrays(matrix)
@cython.locals(start=Indices, row=Indices, value=Values, result=double[::1], term=double)
cpdef combined_columns(matrix, const double[:] x, bint sizes=*)
@cython.locals(start=Indices, row=Indices, value=Values, result=double[::1], term=double, total=double)
cpdef combined_rows(matrix, const double[:] y, bint sizes=*)
@cython.locals(start=Indices, row=Indices, value=Values, result=double[::1])
cpdef csc_diagonal(matrix)
cdef int _checked_shape(matrix, int axis, int length) except -1
@cython.locals(start=int[::1], column=int[::1])
cpdef csc_pattern(matrix)
@cython.locals(start=int[::1])
cpdef void mark_columns(matrix, unsigned char[::1] marks, bint is_filled, bint mark)
@cython.locals(start=int[::1], row=int[::1], value=double[::1], count=Py_ssize_t)
cpdef csc_of_dense(const double[:, :] dense)
@cython.locals(start=Indices, row=Indices, value=Values, count=Py_ssize_t)
@cython.locals(other_start=Indices, other_row=Indices, other_value=Values)
cpdef bint are_equal(one, other)
