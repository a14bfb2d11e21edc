cimport cython

from snopt_py.formats.nl.tokens cimport Tokens


@cython.final
cdef class Entries:
    cdef readonly Py_ssize_t count
    cdef int _rows, _segments
    cdef int[::1] _row, _column, _given_in
    cdef double[::1] _value

    @cython.locals(length=Py_ssize_t, more=Py_ssize_t, j=int, value=double)
    cpdef void read_row(self, Tokens tokens, int i)
    @cython.locals(vector=double[::1], k=Py_ssize_t)
    cpdef row(self, int i)


@cython.locals(bounds=double[:, ::1], letter=int, kind=int)
cpdef read_bounds(Tokens tokens, int count)
