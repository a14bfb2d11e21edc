from snopt_py.activeset.curvature cimport Curvature
from snopt_py.linalg.vector cimport SparseVector


cdef class FactoredCurvature(Curvature):
    cdef readonly int[::1] columns
    cdef int[::1] place
    cdef double[::1] root, work

    cdef int multiply(self, int[::1] head, SparseVector direction, double[::1] product) except -1 nogil
    cdef void _apply(self) noexcept nogil


cdef class FullMemory(FactoredCurvature):
    cdef double[:, ::1] factor
    cdef double[::1] image

    cdef void _apply(self) noexcept nogil


cdef class LimitedMemory(FactoredCurvature):
    cdef double[:, ::1] steps, turns

    cdef void _apply(self) noexcept nogil


cdef void _add_row(double[:, ::1] rows, int i, double multiple, double[::1] x) noexcept nogil
