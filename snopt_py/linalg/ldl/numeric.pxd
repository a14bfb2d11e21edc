cimport cython

from snopt_py.linalg.ldl.symbolic cimport Supernodes

cdef double PIVOT_NOISE, REGULARIZED_PIVOT, SMALLEST_PIVOT


@cython.final
cdef class SparseLdl:
    cdef int size, positives, negatives
    cdef readonly long long nonzeros
    cdef int[::1] row, column, order, relative, first_waiting, next_waiting, reached
    cdef long long[::1] place
    cdef public double[::1] entries
    cdef double[::1] value, terms, work, vector
    cdef readonly double[::1] pivot
    cdef readonly Supernodes panels

    cdef void _locate(self, int[::1] later, int[::1] earlier) noexcept nogil
    cpdef int factorize(self, const double[::1] diagonal, int positives) except -1
    cpdef void load(self, const double[::1] diagonal, int positives)
    cpdef void eliminate(self, int start, int stop)
    cpdef void form_schur_complement(self, int start, int stop, double[:, ::1] result)
    cdef void _apply_earlier_panels(self, int s) noexcept nogil
    cdef inline void _form_update(self, int s, int width, int r) noexcept nogil
    cdef void _factorize_panel(self, int s) noexcept nogil
    cdef inline void _queue(self, int s, int r) noexcept nogil
    @cython.locals(result=double[::1])
    cpdef solve(self, const double[::1] right_side)
    cdef void _solve_forwards(self) noexcept nogil
    cdef void _solve_backwards(self) noexcept nogil
    @cython.locals(result=double[::1])
    cpdef multiply(self, const double[::1] diagonal, const double[::1] x)


cdef inline void combine_columns(
    double[::1] columns, long long offset, long long height, long long start, double[::1] weights, int count,
    double[::1] result
) noexcept nogil
