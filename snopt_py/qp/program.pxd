cimport cython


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

    cpdef double violation_at_zero(self) noexcept nogil
