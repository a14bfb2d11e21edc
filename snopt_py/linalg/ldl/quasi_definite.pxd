cimport cython

from snopt_py.linalg.ldl.numeric cimport SparseLdl
from snopt_py.linalg.ldl.thin_columns cimport ThinColumns


@cython.final
cdef class QuasiDefiniteLdl:
    cdef ThinColumns thin
    cdef SparseLdl core
    cdef int positives
    cdef readonly int zeros
    cdef double terms
    cdef int[::1] core_order
    cdef double[::1] entries, value, inverse, row, core_vector, core_terms

    cpdef int factorize(self, const double[::1] diagonal) except -1 nogil
    cdef inline double _eliminate_in_row(self, int k, double diagonal) noexcept nogil
    cpdef void solve(self, double[::1] x) noexcept nogil
