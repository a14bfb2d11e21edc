cimport cython

from snopt_py.autodiff.nodes cimport Nodes
from snopt_py.autodiff.tape cimport Tape
from snopt_py.linalg.sparse.pattern cimport Pattern

cdef int ATAN2, ATANH, DIVIDE, MULTIPLY, POWER, SQRT, MOST_NODES


@cython.final
cdef class HessianTape:
    cdef Tape tape, inner
    cdef Nodes nodes
    cdef readonly double products
    cdef int[::1] lefts, mixed, rights, place, d_start, d_column
    cdef int[::1] g_start, g_row, g_column, g_place, occurs, occurrence, column
    cdef long long[::1] start
    cdef double[::1] d_value, g_value, slopes, dense
    cdef Pattern _pattern

    @cython.locals(row=int[::1], listed_for=int[::1], p=cython.longlong)
    cpdef Pattern pattern(self)
    cdef void form(self, double[::1] x, double[::1] weights, double[::1] entries) noexcept nogil
    @cython.locals(lefts=Py_ssize_t, mixed=Py_ssize_t, rights=Py_ssize_t, by_left=bint, by_right=bint)
    @cython.locals(is_power=bint)
    cdef void _find_terms(self)
    @cython.locals(first=int[::1], second=int[::1], number=int[::1], arguments=int[::1], size=Py_ssize_t)
    @cython.locals(done=Py_ssize_t)
    cdef _find_d(self)
    cdef void _find_g(self, arguments)
    cdef inline int _g_length(self, int i) noexcept nogil
    @cython.locals(p=Py_ssize_t)
    cdef void _form_d(self) noexcept nogil
    cdef inline void _add_term(self, Py_ssize_t term, int k, double partial) noexcept nogil
    cdef void _form_g(self, double[::1] derivatives) noexcept nogil
    @cython.locals(end=Py_ssize_t)
    cdef int _list_columns(self, int[::1] listed_for) except -1 nogil
    cdef void _multiply(self, double[::1] entries) noexcept nogil
