cimport cython

cdef int LONG


@cython.locals(k=Py_ssize_t)
cpdef reals(Py_ssize_t size, double fill=*)
@cython.locals(k=Py_ssize_t)
cpdef integers(Py_ssize_t size, int fill=*)
cpdef mask(Py_ssize_t size)
cdef _empty(Py_ssize_t size, int kind)
cdef array_at(void *address, Py_ssize_t size, int entry_size, owner)
@cython.locals(listed=int[::1], count=Py_ssize_t)
cpdef marked(unsigned char[::1] chosen)
