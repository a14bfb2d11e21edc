cimport cython

from snopt_py.linalg.lu.refactor_reason cimport RefactorReason
from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.linalg.lu.forrest_tomlin cimport SparseLU
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int BASIC, FEWEST_UPDATES, MOST_UPDATES, MOST_REFINEMENTS
cdef double RENEWAL_PASSES, ROW_TOLERANCE, SMALL_RESIDUAL, PIVOT_MISMATCH


@cython.final
cdef class Basis:
    cdef readonly ConstraintMatrix matrix
    cdef readonly Variables variables
    cdef readonly int m, steps
    cdef public int superbasics
    cdef public RefactorReason refactor_reason
    cdef readonly int[::1] head
    cdef readonly PackedLines columns
    cdef readonly SparseLU lu
    cdef readonly long long frequency, check_frequency
    cdef readonly double row_error
    cdef readonly SparseVector inverse_row, multipliers
    cdef SparseVector correction
    cdef int[::1] _fresh_head
    cdef long long _fresh_for

    cpdef bint is_due(self) noexcept nogil
    cdef void list_basic_variables(self) noexcept nogil
    @cython.locals(changes=int)
    cpdef int factorize(self) except -1 nogil
    cdef void forget_factors(self) noexcept nogil
    cdef void restart(self) noexcept nogil
    cpdef double compute_values(self, bint afresh) noexcept nogil
    cpdef void compute_multipliers(self) noexcept nogil
    cdef double reduced_gradient(self, int j) noexcept nogil
    cdef void ftran_column(self, int j, SparseVector result) noexcept nogil
    cdef void btran_row(self, int position) noexcept nogil
    cdef bint confirms(self, int j, double pivot) noexcept nogil
    cdef int replace(self, int position, int j, double pivot) except -1 nogil
    cdef bint _updates_cost_more(self) noexcept nogil
    cdef void move(self, SparseVector direction, double length) noexcept nogil
