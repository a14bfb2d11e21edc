cimport cython

from snopt_py.activeset.reduced_hessian.cholesky cimport Cholesky

cdef double LEAST_CURVATURE, TRIANGLE_SHARE, LEAST_KEPT


cdef class PartialR(Cholesky):
    cdef long long dimension
    cdef int count
    cdef bint rescales
    cdef double[::1] diagonal
    cdef double default_diagonal
    cdef readonly bint is_fresh, updated

    @cython.locals(is_known=bint)
    cdef int add(self) except -1 nogil
    cdef void remove(self, int k) noexcept nogil
    cdef int _extend_triangle(self) except -1 nogil
    cdef void exchange(self, int k, double[::1] pivot_row) noexcept nogil
    cdef int solve(self, double[::1] gradient, double[::1] step) except -1 nogil
    cdef void update(self, double[::1] step, double best_length) noexcept nogil
    cdef double _squared_length(self, double[::1] step) noexcept nogil
    cdef double _modelled_curvature(self, double[::1] step) noexcept nogil
    cdef void _scale(self, double factor) noexcept nogil
