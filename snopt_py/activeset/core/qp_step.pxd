cimport cython

from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.core.stall cimport Stall
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.vector cimport SparseVector

cdef double RAY_SLOPE, RAY_NOISE_MARGIN, UNIT_ROUNDOFF


@cython.final
cdef class QpStep:
    cdef RatioTest ratio_test
    cdef Variables variables
    cdef Stall stall
    cdef double descent, resolution

    cdef void refresh(self, double norm) noexcept nogil
    cdef double exact_length(self, double curvature, double noise) noexcept nogil
    cdef bint descends_clearly(self, SparseVector direction, double gradient_noise) noexcept nogil
    cdef void update_gradient(self, SparseVector product) noexcept nogil
    @cython.locals(objective_fell=bint)
    cdef void record_progress(self, double norm, bint counts_as_progress) noexcept nogil
