cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int AT_LOWER, AT_UPPER, BASIC, BETWEEN
cdef double PIVOT_TOLERANCE


@cython.final
cdef class Pushes:
    cdef Basis basis
    cdef ConstraintMatrix matrix
    cdef Variables variables
    cdef readonly double[::1] value, reduced_cost
    cdef double primal_tolerance, dual_tolerance
    cdef SparseVector row, column
    cdef bint is_dual
    cdef int following
    cdef readonly int count, pivots

    cpdef void begin(self, bint is_dual) noexcept nogil
    cpdef StopReason run(self, int most) except <StopReason>-1
    cdef int _push_dual(self, int position) except -1 nogil
    @cython.locals(blocking=int)
    cdef int _blocking_nonbasic(self, double step) noexcept nogil
    cdef inline double _dual_rate(self, int j, double sign) noexcept nogil
    cdef int _push_primal(self, int j) except -1 nogil
    @cython.locals(blocking=int)
    cdef int _blocking_basic(self, double step) noexcept nogil
    cdef inline double _bound_ahead(self, int j, double rate) noexcept nogil
    cdef int _nearer_state(self, int j) noexcept nogil
    cdef double _value_in(self, int j, int state) noexcept nogil
    cdef int _exchange(self, int position, int entering) except -1 nogil
