cimport cython


@cython.locals(values=double[::1], k=Py_ssize_t)
cpdef stacked_values(parts)
@cython.locals(entries=double[::1], first=Py_ssize_t, k=Py_ssize_t, size=Py_ssize_t)
cpdef stacked_jacobians(parts, rows, int columns)
