cimport cython

from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.units cimport Units


@cython.final
cdef class Layout:
    cdef readonly Pattern pattern, of_constraints, of_objective
    cdef readonly int n, m, nonlinear_rows, products
    cdef readonly Py_ssize_t linear_count


@cython.final
cdef class Point:
    cdef readonly Layout layout
    cdef readonly Pattern pattern
    cdef double[::1] block, values, x, activity, gradient, entries, hessian_product, given_rows
    cdef double[::1] given_jacobian, given_gradient
    cdef readonly double objective, nonlinear_term
    cdef double given_objective
    cdef readonly bint has_objective, has_constraints, has_derivatives, lacks_derivatives
    cdef readonly long long place, serial
    cdef object _whole

    cdef _entries(self)
    cpdef long long jacobian_serial(self) noexcept nogil
    @cython.locals(reduced=double[::1])
    cpdef reduced_gradient(self, double[::1] multipliers)
    cdef void find_reduced_gradient(self, double[::1] multipliers, double[::1] reduced) noexcept nogil
    @cython.locals(other=Point)
    cpdef Point copy(self)
    @cython.locals(other=Point, k=Py_ssize_t)
    cpdef Point scaled(self, Units units)
    @cython.locals(other=Point)
    cpdef Point without_objective(self)
    cdef int become(self, Point other) except -1 nogil
    @cython.locals(values=double[::1], given_gradient=double[::1])
    cdef int change_layout(self, Layout layout) except -1 with gil
    @cython.locals(size=Py_ssize_t, entries_end=Py_ssize_t, rows_end=Py_ssize_t, end=Py_ssize_t)
    cdef int _allocate(self, Layout layout) except -1 with gil
