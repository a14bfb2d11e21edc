cimport cython

from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.function cimport Function


cdef class UserFunction(Function):
    cdef object _function, _marks_missing, _strays, _wanted_shape
    cdef bint _is_whole
    cdef int[::1] _start

    cdef void _take_places(self, Pattern places)
    cdef bint _compute(self, double[::1] x, bint wants_derivatives) except -1 with gil
    cdef _call(self, double[::1] x, bint wants_derivatives)
    cdef void _take_values(self, given)
    cdef _miscount(self, count)
    cdef void _take_derivatives(self, given)
    cdef _of_right_shape(self, given)
    cdef bint _place(self, matrix)
    cdef void _place_dense(self, const double[::1] by_rows)
    cdef void _place_sparse(self, const int[::1] row, const int[::1] column, const double[::1] value)
    @cython.locals(first=int, last=int, middle=int)
    cdef void _add(self, int i, int j, double value)
    @cython.locals(row=int[::1], column=int[::1], strays=int[::1], old=Py_ssize_t)
    cdef void _extend_places(self)
    cdef _numbers(self, given, what)
