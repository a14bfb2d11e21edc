from snopt_py.activeset.reduced_hessian.cholesky cimport Cholesky

cdef double LEAST_CURVATURE


cdef class QuasiNewton(Cholesky):
    cdef int add(self) except -1 nogil
    cdef void update(self, double[::1] step, double best_length) noexcept nogil
