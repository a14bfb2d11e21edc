cimport cython

from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef int BASIC
cdef double GRADIENT_ROUNDING


@cython.final
cdef class Multipliers:
    cdef TqFactors tq
    cdef Variables variables
    cdef readonly double[::1] gradient, reduced, multiplier
    cdef readonly SparseVector row_multipliers
    cdef readonly int nonoptimal
    cdef public double tolerance
    cdef double best_gain

    cpdef void measure(self) noexcept nogil
    cpdef double norm(self, int size) noexcept nogil
    cdef void _start_multipliers(self) noexcept nogil
    cpdef void compute_multipliers(self) noexcept nogil
    cdef int choose(self, int first_artificial) noexcept nogil
