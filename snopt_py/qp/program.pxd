cimport cython

from snopt_py.qp.unscaled cimport Unscaled

cdef double GRADIENT_ROUNDING


@cython.final
cdef class Program:
    cdef dict __dict__
    cdef readonly int m, n
    cdef readonly object matrix, hessian
    cdef double[::1] lower, upper, cost, unit
    cdef unsigned char[::1] nonlinear
    cdef int[::1] elastic
    cdef readonly double objective_unit, constant
    cdef readonly bint may_be_indefinite
    cdef readonly Unscaled unscaled

    cpdef double gradient_noise(self, const double[::1] x)
    cpdef double violation_at_zero(self) noexcept nogil
