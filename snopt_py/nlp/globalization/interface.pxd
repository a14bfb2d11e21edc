cimport cython


@cython.final
cdef class StepReport:
    cdef readonly double length
    cdef readonly int trials, flags
    cdef readonly bint is_clear_gain, is_endless, met_undefined

    cdef void clear(self) noexcept nogil
