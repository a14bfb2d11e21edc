cimport cython


@cython.final
cdef class DenseFactor:
    cdef readonly double[:, ::1] entry
    cdef readonly int size

    cpdef int append(self, double[::1] column, double diagonal) except -1 nogil
    cpdef void remove(self, int k) noexcept nogil
    cpdef void add_outer_product(self, double[::1] u, double[::1] v, int last) noexcept nogil
    cdef void _annihilate(self, int i, int below) noexcept nogil
    cdef void _rotate(self, int first, int second, int start, double cosine, double sine) noexcept nogil
    cpdef void solve(self, double[::1] x, int size) noexcept nogil
    cpdef void solve_transposed(self, double[::1] x, int size) noexcept nogil
    @cython.locals(a=double, b=double, c=double, d=double)
    cdef double row_times(self, int i, double[::1] x, int start, int stop) noexcept nogil
    cpdef double condition(self) noexcept nogil
