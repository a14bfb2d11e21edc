cimport cython

cdef double MOST_ALLOWANCE, TERMS_SHARE, MOST_CANCELLATION, SUM_ROUNDING


@cython.final
cdef class Complementarity:
    cdef int n, m
    cdef const double[:] lower, upper, x, multipliers
    cdef double[::1] row_terms, row_norm, column_terms, weighted_rows

    cpdef void take(
        self, const int[:] row, const int[:] column, const double[:] entry, const double[:] x, const double[:] multipliers
    )
    cpdef void make_relative(self, double[::1] violations)
    @cython.locals(i=int, j=int, most=double, terms=double, relative=double, gain=double, worst=double, row_norm=double)
    cpdef double optimality(self, double objective, const double[:] gradient, const double[:] activity)


cdef double _largest(const double[:] vector) noexcept
