cimport cython

from snopt_py.autodiff.nodes cimport Nodes
from snopt_py.linalg.sparse.pattern cimport Pattern

cdef int CONSTANT


@cython.final
cdef class Tape:
    cdef readonly Nodes nodes
    cdef readonly int[::1] outputs, path, program
    cdef readonly Pattern pattern
    cdef long long[::1] start
    cdef long long _swept_at

    @cython.locals(tape=Tape)
    cpdef Tape on(self, Nodes nodes)
    @cython.locals(visitor=int[::1], stack=int[::1], size=Py_ssize_t, outputs=Py_ssize_t, count=Py_ssize_t)
    cdef void _find_paths(self, double most_nodes)
    cdef int _lengthen_path(self, bint is_too_long) except -1 with gil
    @cython.locals(row=int[::1], column=int[::1], count=Py_ssize_t, p=Py_ssize_t)
    cdef void _list_derivatives(self)
    @cython.locals(end=cython.longlong, depth=int)
    cdef void _trace(self, int i, int[::1] visitor, int[::1] stack) noexcept nogil
    @cython.locals(values=double[::1], derivatives=double[::1])
    cpdef evaluate(self, const double[::1] x)
    cdef void find_values(self, const double[::1] x, double[::1] values) noexcept nogil
    @cython.locals(unfilled=Py_ssize_t)
    cdef void find_derivatives(self, double[::1] derivatives) noexcept nogil
    cdef void weigh(self, const double[::1] x, const double[::1] weights) noexcept nogil
    cdef void _sweep_forward(self, const double[::1] x) noexcept nogil
    cdef inline Py_ssize_t _sweep_reverse(
        self, int i, double[::1] derivatives, Py_ssize_t unfilled
    ) noexcept nogil
    cdef inline void _propagate_adjoint(self, int k) noexcept nogil
