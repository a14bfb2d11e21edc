cimport cython

from snopt_py.interior.kkt_matrix cimport KktMatrix

cdef double DEPENDENT


@cython.final
cdef class TangentSpace:
    cdef dict __dict__
    cdef readonly object basis
    cdef unsigned char[::1] is_free
    cdef int[::1] _free
    cdef KktMatrix _kkt

    @cython.locals(place=int[::1], new_row=int[::1], new_column=int[::1], norms=double[::1])
    @cython.locals(value=double[::1], k=Py_ssize_t, count=Py_ssize_t, rows=int)
    cdef _normalized(self, int[::1] row, int[::1] column, double[::1] entry, unsigned char[::1] is_held)
    @cython.locals(row=int[::1], column=int[::1], value=double[::1], dense=double[:, ::1])
    @cython.locals(last=double[:, ::1], basis=double[:, ::1], m=int, n=int, rank=int)
    cdef _null_space(self, matrix)
