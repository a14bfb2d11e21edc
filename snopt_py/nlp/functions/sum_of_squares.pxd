cimport cython

from snopt_py.nlp.functions.finite_differences cimport Differences
from snopt_py.nlp.functions.function cimport Function
from snopt_py.nlp.functions.user_function cimport UserFunction


cdef class ResidualFunction(UserFunction):
    cdef bint _is_sized

    cpdef row_name(self, int k)
    cdef _call(self, double[::1] x, bint wants_derivatives)
    cdef void _take_size(self, int count, bint is_sparse)


cdef class SumOfSquares(Function):
    cdef readonly ResidualFunction residuals
    cdef object loss, _outputs

    cpdef residuals_at(self, double[::1] x)
    @cython.locals(residuals=ResidualFunction)
    cdef bint _compute(self, double[::1] x, bint wants_derivatives) except -1 with gil


cdef class ResidualDifferences(Differences):
    cdef SumOfSquares squares
    cdef object _completed

    cpdef complete(self, double[::1] x, output, bint central)
    cpdef residuals_at(self, double[::1] x, bint central)
    cdef _estimate_all(self, double[::1] x, bint central)


cdef _remember(outputs, double[::1] x, output)
