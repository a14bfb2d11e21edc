from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.constraint_matrix cimport ConstraintMatrix
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double MULTIPLIER_ROUNDING, THRESHOLD_SHARE


cdef class Pricing:
    cdef Basis basis
    cdef ConstraintMatrix matrix
    cdef Variables variables
    cdef readonly double[::1] reduced_gradient
    cdef readonly int sections, section
    cdef int best, attractive
    cdef readonly double tolerance
    cdef double threshold, best_gain

    cdef void restart(self) noexcept nogil
    cdef weights(self)
    cdef void take_weights(self, const double[::1] weights) noexcept nogil
    cdef void refresh(self, double tolerance) noexcept nogil
    cdef int choose(self) noexcept nogil
    cdef int search(self) noexcept nogil
    cdef void _search_part(self, int offset, int length, int section) noexcept nogil
    cpdef int count_attractive(self)
    cdef void before_pivot(self, int entering, int position, SparseVector column) noexcept nogil
    cdef void after_cost_change(self, int j, double change) noexcept nogil
    cdef void after_basic_cost_changes(self, SparseVector changes) noexcept nogil
