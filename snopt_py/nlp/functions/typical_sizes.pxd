cimport cython

from snopt_py.linalg.sparse.log_fit cimport LogFit
from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.units cimport Units

cdef int EXTREME
cdef double DERIVATIVES, CONSTANT, BOUNDS, GIVEN, USERS_UNIT, LENIENCE, NEGLIGIBLE, SLIGHT, NOISE
cdef double INCREDIBLE, OFFSET


@cython.final
cdef class Linearized:
    cdef int n, m
    cdef Py_ssize_t count
    cdef int[::1] row, column
    cdef double[::1] term, constants, curvature, lower, upper, row_lower, row_upper
    cdef readonly object problem

    @cython.locals(sizes=double[::1], k=Py_ssize_t)
    cpdef void take(
        self, double[::1] x, double[::1] values, double[::1] gradient, Pattern pattern, double[::1] entries
    )
    cdef bint moves(self, int j) noexcept nogil
    @cython.locals(k=Py_ssize_t)
    cdef void find_row_sizes(
        self, double[::1] column, double[::1] otherwise, double[::1] sizes
    ) noexcept nogil
    cdef double _nearest_bound(self, int i, double value) noexcept nogil
    cdef void _append(self, int i, int j, double entry) noexcept nogil


cdef double span(double x, double level, double slope, double curvature) noexcept nogil
cdef double objective_level(double objective, double[::1] gradient, double[::1] x) noexcept nogil
@cython.locals(sizes=double[::1], column=double[::1], row=double[::1], cost=double[::1], start=int[::1])
@cython.locals(is_seen=bint)
cpdef Units fit_sizes(Linearized model, double[:, ::1] seen, double[::1] before)
@cython.locals(k=Py_ssize_t, j=Py_ssize_t, largest=double)
cdef void _drop_noise(double[:, ::1] seen, double[::1] before) noexcept nogil
@cython.locals(fit=LogFit, shares=double[::1], sizes=double[::1], given=double[::1], k=Py_ssize_t)
cdef _best_fit(Linearized model, double[:, ::1] seen)
@cython.locals(row=double[::1], steepest=double[::1], parts=int[::1], k=Py_ssize_t)
cdef void _raise_if_negligible(
    Linearized model, double[::1] column, double[::1] fitted_row, double[::1] before
)
