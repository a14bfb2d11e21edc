cimport cython

cdef int SHORT, LONG


@cython.locals(k=Py_ssize_t, entries=double[::1])
cpdef reals(Py_ssize_t size, double fill=*)
@cython.locals(k=Py_ssize_t, entries=int[::1])
cpdef integers(Py_ssize_t size, int fill=*)
cpdef mask(Py_ssize_t size)
@cython.locals(listed=int[::1], count=Py_ssize_t)
cpdef marked(unsigned char[::1] chosen)
