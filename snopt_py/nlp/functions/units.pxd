cimport cython


@cython.final
cdef class Units:
    cdef dict __dict__
    cdef double[::1] column, row, values
    cdef readonly double objective
    cdef readonly bint are_ones
    cdef object _inverse

    cpdef Units over(self, Units other)


@cython.locals(result=double[::1])
cdef _quotients(double numerator, double[::1] divisors)
@cython.locals(result=double[::1])
cdef _divided(double[::1] values, double[::1] divisors)
