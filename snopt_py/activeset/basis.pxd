cimport cython

from snopt_py.activeset.matrix cimport Matrix
from snopt_py.activeset.variables cimport Variables
from snopt_py.linalg.lines cimport Lines
from snopt_py.linalg.lu cimport SparseLU
from snopt_py.linalg.vector cimport SparseVector

cdef int BASIC, FILL, FREQUENCY, INCONSISTENCY, ROW_RESIDUALS, STORAGE, MOST_UPDATES
cdef double ROW_TOLERANCE, SETTLED, PIVOT_MISMATCH


@cython.final
cdef class Basis:
    cdef readonly Matrix matrix
    cdef readonly Variables variables
    cdef readonly int m, steps
    cdef public int superbasics, demand
    cdef readonly int[::1] head
    cdef readonly Lines columns
    cdef readonly SparseLU lu
    cdef long long frequency, check_frequency
    cdef readonly SparseVector inverse_row, multipliers
    cdef SparseVector correction

    cpdef int factorize(self) except -1 nogil
    cpdef double compute_values(self, bint afresh) noexcept nogil
    cpdef void compute_multipliers(self) noexcept nogil
    cdef double reduced_gradient(self, int j) noexcept nogil
    cdef void solve_column(self, int j, SparseVector result) noexcept nogil
    cdef void solve_row(self, int position) noexcept nogil
    cdef bint confirms(self, int j, double pivot) noexcept nogil
    cdef int replace(self, int position, int j, double pivot) except -1 nogil
    @cython.locals(due=bint)
    cdef void move(self, SparseVector direction, double length) noexcept nogil
