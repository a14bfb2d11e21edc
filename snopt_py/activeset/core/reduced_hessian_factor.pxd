from snopt_py.linalg.dense.givens_cholesky cimport GivensCholesky

cdef double NEWTON_STEP_ERROR


cdef class ReducedHessianFactor:
    cdef readonly GivensCholesky factor
    cdef readonly bint singular
    cdef readonly double last_pivot
    cdef double rank_tolerance

    cdef int append(self, double[::1] column, double curvature, double noise) except -1 nogil
    cdef void set_last_pivot(self, double pivot, double noise) noexcept nogil
    cdef void mark_definite(self) noexcept nogil
    cdef void solve(self, double[::1] step) noexcept nogil
    cdef bint has_drifted(self, double best_length) noexcept nogil
