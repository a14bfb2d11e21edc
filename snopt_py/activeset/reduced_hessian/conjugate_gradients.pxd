from snopt_py.activeset.reduced_hessian.direction cimport DirectionSolver


cdef class ConjugateGradients(DirectionSolver):
    cdef double tolerance, last_square
    cdef long long most_iterations
    cdef readonly int iterations
    cdef double[::1] diagonal, residual, search, trial

    cdef void clear(self) noexcept nogil
    cdef int add(self) except -1 nogil
    cdef int _estimate_diagonal(self) except -1 nogil
    cdef void remove(self, int k) noexcept nogil
    cdef void exchange(self, int k, double[::1] pivot_row) noexcept nogil
    cdef int solve(self, double[::1] gradient, double[::1] step) except -1 nogil
    cdef double _next_search_direction(self) noexcept nogil
    cdef bint _passes_bound(self, double length) noexcept nogil
