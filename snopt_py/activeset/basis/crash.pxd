cimport cython

from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.count_lists cimport CountLists

cdef int OPEN, CLOSED
cdef double PIVOT_THRESHOLD, MOST_GROWTH, BOUND_PENALTY


@cython.final
cdef class Crash:
    cdef ConstraintMatrix matrix
    cdef Variables variables
    cdef double tolerance
    cdef readonly int[::1] owner
    cdef int[::1] row_count
    cdef double[::1] column_max, rhs_bound
    cdef CountLists open_rows
    cdef int fewest

    cdef void _find_column_maxima(self) noexcept nogil
    cpdef void run(self, const int[::1] rows, const int[::1] first_columns) noexcept nogil
    cdef bint _is_significant(self, int j, double value) noexcept nogil
    cdef bint _can_pivot(self, int i, int j, double value) noexcept nogil
    @cython.locals(usable=bint)
    cdef void _pivot_in_column(self, int j) noexcept nogil
    cdef void _pivot_in_row(self, int i) noexcept nogil
    cdef void _pivot(self, int i, int j) noexcept nogil
    cdef void _retire(self, int j) noexcept nogil
    cdef void _close(self, int i) noexcept nogil
