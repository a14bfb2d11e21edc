cimport cython

from snopt_py.qp.result cimport QpResult

ctypedef const double[::1] ConstReals
ctypedef const int[::1] ConstIntegers

cdef int BASIC, BETWEEN


@cython.final
cdef class ProximalProblem:
    cdef readonly object problem
    cdef int[::1] split
    cdef double[::1] origin
    cdef int n, falls

    @cython.locals(cost=double[::1], lower=double[::1], upper=double[::1])
    cdef void _write_out(self, whole, x0, int norm)
    @cython.locals(start=ConstIntegers, row=ConstIntegers, value=ConstReals, new_start=int[::1])
    @cython.locals(new_row=int[::1], new_value=double[::1], q=int, j=int)
    cdef _with_falls(self, matrix)
    @cython.locals(given=ConstIntegers, point=ConstReals, state=int[::1], change=double[::1], j=int)
    @cython.locals(here=int)
    cpdef working_set(self, start, double[::1] unit)
    @cython.locals(state=int[::1], value=double[::1], j=int)
    cpdef start(self, QpResult result)
