from snopt_py.activeset.dense.subspace cimport Subspace


cdef class InertiaControl(Subspace):
    cdef int find_curvature(self, double divisor) except -1 nogil
    cdef int extend(self, int k) except -1 nogil
    cdef void follow_addition(self) noexcept nogil
