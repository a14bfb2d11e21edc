cimport cython

from snopt_py.autodiff.tape cimport Tape
from snopt_py.nlp.functions.function cimport Function


cdef class TapedFunction(Function):
    cdef readonly Tape tape
    cdef readonly double factor

    @cython.locals(start=int[::1], index=int[::1], place=int[::1], k=Py_ssize_t)
    cpdef bint fits(self)
    cdef bint _compute(self, double[::1] x, bint wants_derivatives) except -1 nogil
