cimport cython

from snopt_py.autodiff.nodes cimport Nodes
from snopt_py.autodiff.tape cimport Tape


@cython.final
cdef class HessianTape:
    cdef Tape tape, inner
    cdef Nodes nodes
    cdef readonly double products
    cdef int[::1] lefts, mixed, rights, place, d_start, d_column
    cdef int[::1] g_start, g_row, g_column, g_place, occurs, occurrence, column
    cdef long long[::1] start
    cdef double[::1] d_value, g_value, dense
    cdef object _pattern

    @cython.locals(p=Py_ssize_t)
    cdef void _form_d(self) noexcept nogil
    cdef inline void _add_term(self, Py_ssize_t term, int k, double partial) noexcept nogil
    cdef void _form_g(self, const double[::1] derivatives) noexcept nogil
    @cython.locals(end=Py_ssize_t)
    cdef int _list_columns(self, int[::1] listed_for) except -1
    cdef void _multiply(self, double[::1] entries) noexcept nogil
