cimport cython

from snopt_py.activeset.curvature cimport Curvature
from snopt_py.activeset.dense.working_set cimport WorkingSet
from snopt_py.linalg.dense_factor cimport DenseFactor
from snopt_py.linalg.vector cimport SparseVector


@cython.final
cdef class Inertia:
    cdef WorkingSet working
    cdef public Curvature hessian
    cdef readonly DenseFactor factor
    cdef readonly SparseVector direction, product
    cdef readonly int[::1] identity
    cdef double[::1] work
    cdef readonly bint singular
    cdef readonly double last_pivot
    cdef readonly long long products
    cdef double rank_tolerance, curvature

    cdef int curve(self) except -1 nogil
    cdef int extend(self, int k) except -1 nogil
    cdef void follow_addition(self) noexcept nogil
    cdef void shrink(self) noexcept nogil
    cdef void set_last_pivot(self, double square, double noise) noexcept nogil
