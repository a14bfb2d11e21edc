cimport cython

from snopt_py.interior.convex.newton_system cimport NewtonSystem
from snopt_py.interior.convex.primal_dual cimport Bounds, PrimalDual, Residuals

cdef double REGULARIZATION_SHARE, LEAST_REGULARIZATION, MOST_REGULARIZATION, MOST_REBALANCING
cdef double RESIDUAL_SHARE, LONG_STEP, BLOCKING_SHARE, LEAST_SHARE, MOST_SHARE


@cython.final
cdef class Step:
    cdef readonly PrimalDual change
    cdef readonly double primal_length, dual_length
    cdef int blocking_slack, blocking_dual


@cython.final
cdef class PredictorCorrector:
    cdef readonly NewtonSystem system
    cdef readonly Bounds bounds
    cdef readonly Residuals residuals
    cdef readonly PrimalDual point, best
    cdef readonly Step step
    cdef Step trial
    cdef int size, count, most_correctors
    cdef readonly int correctors
    cdef readonly double least_error, balance
    cdef readonly double[::1] target, inverse_slack, inverse_dual

    cpdef int start(self) except -1
    cpdef int advance(self) except -1
    cdef void _measure(self) noexcept nogil
    cdef int _factorize(self) except -1 nogil
    cdef double _predict(self) noexcept nogil
    cdef void _correct(self, double centre) noexcept nogil
    cdef bint _improve_centrality(self, double centre) noexcept nogil
    cdef void _solve(self, Step step, bint refines) noexcept nogil
    cdef double _mean_product(self, Step step) noexcept nogil
    cdef void _shorten(self) noexcept nogil
    cdef void _move(self) noexcept nogil


cdef double _share_of_step(double least, double product) noexcept nogil
