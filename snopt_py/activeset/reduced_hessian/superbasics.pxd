cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.reduced_hessian.direction cimport DirectionSolver
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int SUPERBASIC
cdef double PIVOT_THRESHOLD


@cython.final
cdef class Superbasics:
    cdef Basis basis
    cdef Variables variables
    cdef readonly DirectionSolver direction_solver
    cdef double[::1] gradient, pivot_row
    cdef SparseVector column
    cdef readonly double norm
    cdef double pivot

    cpdef int restore(self, int j) except -1 nogil
    cpdef void measure(self) noexcept nogil
    cpdef int find_direction(self, double[::1] step) except -1 nogil
    cpdef int add(self, int j, double sign) except -1 nogil
    cpdef void remove(self, int k) noexcept nogil
    cpdef int make_basic(self, int position) except -1 nogil
    cpdef int swap_with_basic(self, int position) except -1 nogil
    cdef int _enter_basis(self, int position) except -1 nogil
    cdef int _choose_pivot(self, int position) noexcept nogil
