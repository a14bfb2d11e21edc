cimport cython

cdef int BLOCK, SHORT


@cython.final
cdef class _Blocks:
    cdef double[::1] reals
    cdef int[::1] integers
    cdef Py_ssize_t free_reals, free_integers
    cdef long thread

    cdef void reserve_for_this_thread(self) noexcept


cdef _Blocks _BLOCKS

cdef double[::1] work_reals(Py_ssize_t size, double fill=*)
cdef int[::1] work_integers(Py_ssize_t size, int fill=*)
@cython.locals(view=double[::1])
cdef double[::1] shared_reals(owner, name, Py_ssize_t size, double fill=*)
