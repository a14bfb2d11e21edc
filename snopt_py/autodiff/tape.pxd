cimport cython

from snopt_py.autodiff.nodes cimport Nodes

cdef int CONSTANT


@cython.final
cdef class Tape:
    cdef readonly Nodes nodes
    cdef readonly int[::1] outputs, path, program
    cdef readonly object row, column
    cdef long long[::1] start
    cdef long long _swept_at
    cdef int[::1] _visitor, _stack

    cdef void _trace(self, int i) noexcept nogil
    cpdef tuple evaluate(self, const double[::1] x)
    @cython.locals(derivatives=double[::1], unfilled=Py_ssize_t, i=Py_ssize_t)
    cpdef derivatives(self)
    cdef inline Py_ssize_t _sweep_reverse(self, int i, double[::1] derivatives, Py_ssize_t unfilled) noexcept nogil
    @cython.locals(i=Py_ssize_t, p=Py_ssize_t)
    cpdef void weigh(self, const double[::1] x, const double[::1] weights)
    cdef int _sweep_forward(self, const double[::1] x) except -1
    cdef inline void _propagate_adjoint(self, int k) noexcept nogil
