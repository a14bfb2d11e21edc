cimport cython

from snopt_py.linalg.ldl.equilibration cimport Equilibration
from snopt_py.linalg.ldl.factors cimport Factors
from snopt_py.linalg.ldl.front cimport Front
from snopt_py.linalg.ldl.static_pivoting cimport StaticPivoting
from snopt_py.linalg.ldl.symbolic cimport AssemblyTree

cdef double WORK_PER_CHECK


@cython.final
cdef class SparseLdl:
    cdef int size, depth
    cdef Py_ssize_t stacked
    cdef int[::1] row, column, waiting, position, relative
    cdef public double[::1] entries
    cdef readonly double[::1] scale
    cdef double[::1] scaled, diagonal, stack
    cdef readonly AssemblyTree tree
    cdef Equilibration equilibration
    cdef Front front
    cdef StaticPivoting static_pivoting
    cdef Factors factors
    cdef object should_stop

    cpdef int factorize(
        self, const double[::1] diagonal, double threshold, int most_negatives, object should_stop
    ) except -1
    cdef int eliminate(self, const double[::1] diagonal, double threshold, int most_negatives) except -1 nogil
    cdef void _load(self, const double[::1] diagonal, bint is_scaled) noexcept nogil
    @cython.locals(delayed=Py_ssize_t, i=Py_ssize_t, h=Py_ssize_t)
    cdef int _assemble(self, int s) except -1 nogil
    cdef inline Py_ssize_t _take_delayed(self, int child, Py_ssize_t count) noexcept nogil
    cdef inline void _pop_update(self, int child) noexcept nogil
    cdef int _push_update(self, int s) except -1 nogil
    cdef long long count_nonzeros(self) noexcept nogil
    @cython.locals(result=double[::1])
    cpdef solve(self, const double[::1] right_side)
    cdef void solve_into(self, const double[::1] right_side, double[::1] result) noexcept nogil
    cdef void solve_forwards(self, const double[::1] right_side) noexcept nogil
    cdef void solve_backwards(self, double[::1] result) noexcept nogil
    @cython.locals(block=double[:, ::1], divided=double[:, ::1], c=Py_ssize_t)
    cpdef tuple solve_many_forwards(self, const double[:, ::1] columns)
    cpdef void multiply(self, const double[::1] diagonal, const double[::1] x, double[::1] result) noexcept nogil
