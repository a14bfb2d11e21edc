cimport cython

from snopt_py.linalg.lu.markowitz cimport ActiveMatrix
from snopt_py.linalg.lu.factors cimport Pivots

cdef double DENSE


@cython.final
cdef class SymmetricElimination:
    cdef readonly Pivots pivots
    cdef readonly ActiveMatrix active
    cdef readonly bint positive

    cpdef int advance(self, double work) except -1 nogil
    cdef double _diagonal(self, int j) noexcept nogil
