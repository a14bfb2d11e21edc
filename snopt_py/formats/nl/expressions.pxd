cimport cython

from snopt_py.autodiff.graph cimport Graph
from snopt_py.formats.nl.tokens cimport Tokens

cdef int CODES


@cython.final
cdef class ExpressionReader:
    cdef Tokens tokens
    cdef Graph graph
    cdef readonly dict defined
    cdef dict _composites
    cdef int[::1] _operation, _arity, _arguments, _code, _first
    cdef long long[::1] _end

    @cython.locals(waiting=int, count=int, letter=int, node=int)
    cpdef int read(self)
    @cython.locals(number=cython.longlong)
    cpdef int variable(self)
    @cython.locals(code=cython.longlong, count=cython.longlong)
    cdef void _open_operator(self, int k, int first)
    @cython.locals(node=int)
    cdef int _build(self, int code, int first, int end)
    cdef int _leaf(self, int letter)
