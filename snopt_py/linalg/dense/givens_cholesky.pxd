cimport cython

cdef double LARGEST_TANH


@cython.final
cdef class GivensCholesky:
    cdef public double[:, ::1] entry
    cdef public int size
    cdef double row_cosine, row_sine

    cpdef int append(self, double[::1] column, double diagonal) except -1 nogil
    cpdef void remove(self, int k) noexcept nogil
    cpdef void add_outer_product(self, double[::1] u, double[::1] v, int last) noexcept nogil
    cpdef void rotate_columns(self, int k, double cosine, double sine) noexcept nogil
    cpdef bint downdate(self, double[::1] u) noexcept nogil
    cdef void conjugate(self, double[::1] x) noexcept nogil
    cdef void _annihilate(self, int i, int below) noexcept nogil
    cdef void _rotate(self, int first, int second, int start, double cosine, double sine) noexcept nogil
    cpdef void solve(self, double[::1] x, int size) noexcept nogil
    cpdef void solve_transposed(self, double[::1] x, int size) noexcept nogil
    @cython.locals(sbs=double, sy=double)
    cpdef void update(self, double[::1] s, double[::1] y, double[::1] work) noexcept nogil
    cpdef double condition(self) noexcept nogil
