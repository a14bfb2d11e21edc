cimport cython


@cython.locals(k=Py_ssize_t, parts=list, are_numbers=bint)
cpdef stacked_values(list functions, x)
@cython.locals(k=Py_ssize_t, parts=list, is_dense=bint)
cpdef stacked_jacobians(list functions, list rows, x)
