cimport cython

from snopt_py.activeset.basis cimport Basis
from snopt_py.activeset.matrix cimport Matrix
from snopt_py.linalg.lines cimport Lines
from snopt_py.linalg.vector cimport SparseVector

cdef int PRODUCTS_PER_LOOK
cdef double CURVATURE_NOISE, DIRECTION_NOISE


@cython.final
cdef class NullSpace:
    cdef readonly Basis basis
    cdef readonly Matrix matrix
    cdef bint explicit, must_stop
    cdef Lines columns
    cdef double[::1] diagonal
    cdef object operator, watch
    cdef readonly SparseVector direction, product
    cdef SparseVector work
    cdef public long long products
    cdef double curvature, noise, stretch

    cdef void expand(self, double[::1] step) noexcept nogil
    cdef void expand_unit(self, int k) noexcept nogil
    cdef void _solve_for_basics(self) noexcept nogil
    cdef int curve(self) except -1 nogil
    @cython.locals(terms=double, stiffest=double, largest=double)
    cdef void _multiply(self) noexcept nogil
    cdef int _apply_operator(self) except -1
    cdef void reduce(self, double[::1] result) noexcept nogil
