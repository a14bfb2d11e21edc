cimport cython


cpdef reals(Py_ssize_t size, double fill=*)
cpdef integers(Py_ssize_t size, int fill=*)
cpdef mask(Py_ssize_t size)
@cython.locals(listed=int[::1], count=Py_ssize_t)
cpdef marked(unsigned char[::1] chosen)
