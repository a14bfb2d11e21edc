cimport cython

from snopt_py.nlp.barrier.primal_dual cimport PrimalDual, Step


@cython.final
cdef class QualityFunction:
    cdef Py_ssize_t count
    cdef double mean, dual_error, primal_error
    cdef double[::1] product, slack_rate, slack_gain, dual_rate, dual_gain

    cdef void _take(self, PrimalDual vectors, Step affine, Step central, const double[::1] residual)
    @cython.locals(multiples=double[::1])
    cpdef double best_mu(self, double least, double most)
    cpdef double value(self, double mu) noexcept nogil


@cython.locals(k=Py_ssize_t)
cdef double _mean_square(const double[::1] vector) noexcept
