cimport cython

from snopt_py.activeset.simplex.dantzig_pricing cimport Pricing
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int BASIC, ERRORS_ALLOWED
cdef double SMALLEST_WEIGHT, WEIGHT_ERROR, NEGLIGIBLE_RATIO


cdef class PrimalSteepestEdge(Pricing):
    cdef readonly double[::1] weight, in_reference
    cdef int[::1] candidate, listed
    cdef SparseVector pivot_row, projection
    cdef int errors

    cdef void restart(self) noexcept nogil
    @cython.locals(weights=double[::1])
    cdef weights(self)
    cdef void take_weights(self, const double[::1] weights) noexcept nogil
    cdef void refresh(self, double tolerance) noexcept nogil
    cdef void _reset(self) noexcept nogil
    cdef int choose(self) noexcept nogil
    cpdef int count_attractive(self)
    cdef void before_pivot(self, int entering, int position, SparseVector column) noexcept nogil
    cdef double _project(self, int entering, SparseVector column) noexcept nogil
    cdef void after_cost_change(self, int j, double change) noexcept nogil
    cdef void after_basic_cost_changes(self, SparseVector changes) noexcept nogil
    @cython.final
    cdef inline void _list_if_attractive(self, int j) noexcept nogil
