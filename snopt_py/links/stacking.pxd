cimport cython


@cython.locals(values=double[::1], k=Py_ssize_t, parts=list)
cpdef stacked_values(functions, x)
@cython.locals(entries=double[::1], first=Py_ssize_t, k=Py_ssize_t, size=Py_ssize_t, columns=Py_ssize_t)
@cython.locals(parts=list)
cpdef stacked_jacobians(functions, rows, x)
