cimport cython

from snopt_py.autodiff.second_order cimport HessianTape
from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.function cimport Function
from snopt_py.nlp.functions.point cimport Point

cdef double CHEAP


@cython.final
cdef class Hessians:
    cdef readonly Evaluator evaluator
    cdef readonly object problem
    cdef readonly long long evaluations
    cdef HessianTape _of_constraints, _of_objective
    cdef double _factor
    cdef object _estimated, _add
    cdef Pattern _pattern
    cdef double[::1] _quadratic, _users_x, _weights

    cpdef bint are_fixed(self)
    cpdef if_sparse(self, Point point, double[::1] multipliers)
    @cython.locals(entries=double[::1])
    cpdef lower_triangle(self, Point point, double[::1] multipliers, double weight)
    @cython.locals(row=int[::1], column=int[::1], part=Pattern, count=Py_ssize_t)
    cpdef Pattern fixed_pattern(self)
    @cython.locals(k=Py_ssize_t, done=Py_ssize_t)
    cdef void write(
        self, Point point, double[::1] multipliers, double weight, double[::1] entries
    ) noexcept nogil
    cdef void _find_sources(self)
    cdef bint _take_tape(self, Function function)
    @cython.locals(whole=Pattern, row=int[::1], column=int[::1], value=double[::1], count=Py_ssize_t)
    cdef Pattern _take_quadratic(self)
    cdef double _most_products(self) noexcept nogil
