cimport cython

from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.finite_differences cimport Differences
from snopt_py.nlp.functions.function cimport Function
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.units cimport Units

cdef double DOUBTFUL, WRONG, SIGNIFICANCE


@cython.final
cdef class Verifier:
    cdef readonly Function function
    cdef Differences differences
    cdef Units units
    cdef Pattern places
    cdef bint is_of_residuals
    cdef double tolerance, precision
    cdef double[::1] x, values, entries, steps, derivative, estimate, uncertainty, unit

    @cython.locals(j=int)
    cpdef void verify(self, columns, listener)
    cdef void _take_output(self, Function function, Point sample)
    @cython.locals(is_checked=cython.uchar[::1], k=Py_ssize_t)
    cdef _checked_columns(self)
    @cython.locals(step=double[::1], other=double[::1], is_larger=bint, worst=int)
    cdef _along(self, int[::1] columns)
    @cython.locals(step=double[::1], forward=double[::1], is_missing=cython.uchar[::1], p=Py_ssize_t)
    cdef _column(self, int j)
    @cython.locals(p=Py_ssize_t)
    cdef void _begin_comparison(self, double[::1] step, double interval, double column_unit) noexcept nogil
    @cython.locals(moved=double[::1])
    cdef void _difference(self, double[::1] step, double multiple, double interval, double[::1] estimate)
    cdef void _add_disagreement(self, double[::1] other) noexcept nogil
    @cython.locals(count=int)
    cdef bint _has_large_error(self, unsigned char[::1] is_left_out) noexcept nogil
    cdef double _error(self, int k) noexcept nogil
    @cython.locals(is_reliable=bint, is_significant=bint)
    cdef bint _is_doubtful(self, int k) noexcept nogil
    cdef _comparison(self, int k, int column, double x, double interval)
