cimport cython

from snopt_py.activeset.dense.solver cimport DenseActiveSet
from snopt_py.activeset.dense.tq_factors cimport TqFactors
from snopt_py.model.outcome cimport Outcome
from snopt_py.nlp.hessian.bfgs cimport Bfgs
from snopt_py.nlp.line_search_sqp.iteration cimport LineSearchSqp


cdef class DenseSqp(LineSearchSqp):
    cdef DenseActiveSet dense
    cdef object _gauss_newton, _damped
    cdef bint _is_first
    cdef double tolerance, _gradient_norm, _violation
    cdef double[::1] _gradient, _reduced

    @cython.locals(is_gaining=bint, is_fitting=bint, is_improving=bint)
    cdef Outcome _verdict(self) except <Outcome>-1 nogil
    cdef bint _has_converged(self) noexcept nogil
    @cython.locals(direction=double, size=double)
    cdef bint _has_short_step(self) noexcept nogil
    @cython.locals(free=double)
    cdef bint _has_small_gradient(self) noexcept nogil
    @cython.locals(square=double, largest=double)
    cdef bint _has_small_violation(self) noexcept nogil
    cdef Bfgs _new_bfgs(self, nonlinear, unit)
