cimport cython

from snopt_py.control.watch cimport Watch
from snopt_py.interior.inertia cimport Inertia
from snopt_py.linalg.ldl.numeric cimport SparseLdl
from snopt_py.linalg.ldl.refinement cimport RefinedSystem


cdef class KktMatrix(RefinedSystem):
    cdef readonly SparseLdl factors
    cdef Watch watch
    cdef public double most_work
    cdef object scale, pairs, low_rank, _given, _low_rank_columns, _reduced, _divided, _inverse_capacitance
    cdef readonly long long factorizations
    cdef readonly int n
    cdef int[::1] _row, _column, _place
    cdef double[::1] _factor, _hessian_values, _matrix_values, hessian_diagonal, _diagonal

    cdef long long count_nonzeros(self) noexcept nogil
    cpdef void load(self, hessian, matrix, low_rank=*)
    @cython.locals(k=Py_ssize_t, first=Py_ssize_t)
    cdef void reload(self) noexcept nogil
    cpdef Inertia factorize(
        self, double[::1] diagonal, double threshold, double[::1] regularization=*, bint is_convex=*
    ) except <Inertia>-1
    @cython.locals(is_singular=bint)
    cdef Inertia eliminate(
        self, double[::1] diagonal, double threshold, double[::1] regularization, bint is_convex
    ) except <Inertia>-1 nogil
    @cython.locals(x=double[::1])
    cpdef solve_roughly(self, double[::1] right_side)
    cdef int times(self, double[::1] x, double[::1] product) except -1 nogil
    cdef int apply_matrix(self, double[::1] x, double[::1] product) except -1 nogil
    cdef int apply_inverse(self, double[::1] right_side, double[::1] x) except -1 nogil
    @cython.locals(row=int[::1], column=int[::1], place=int[::1], scale=double[::1], k=Py_ssize_t)
    @cython.locals(first=Py_ssize_t, below=Py_ssize_t, i=int, j=int)
    cdef void _locate(self, int[::1] h_row, int[::1] h_column, int[::1] a_row, int[::1] a_column)
    cdef int _factorize_low_rank(self) except -1 with gil
    cdef int _add_low_rank_term(self, double[::1] x, double[::1] product) except -1 with gil
    cdef int _correct_for_low_rank(self) except -1 with gil
