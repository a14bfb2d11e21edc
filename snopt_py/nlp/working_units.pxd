cimport cython

from snopt_py.nlp.functions.evaluator cimport Evaluator
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.functions.second_derivatives cimport Hessians
from snopt_py.nlp.functions.typical_sizes cimport Linearized
from snopt_py.nlp.functions.units cimport Units
from snopt_py.nlp.kkt_error cimport KktConditions

cdef int EXTREME, PLACES_BELOW, COLUMN_PLACES, ROW_PLACES, OBJECTIVE_PLACES, FEW
cdef double LEAST_OBJECTIVE, LARGEST_OBJECTIVE, FLATTEST


@cython.final
cdef class UnitChooser:
    cdef Hessians hessians
    cdef Evaluator evaluator
    cdef object problem
    cdef Linearized model
    cdef readonly Units users
    cdef double[::1] x0, first_values, largest, _least, _values, _x
    cdef bint may_scale
    cdef int changes_left, n, m
    cdef double linear_tolerance
    cdef readonly double first_curvature

    @cython.locals(seen=double[:, ::1], typical=Units, in_rows=double[::1], known=double[::1], k=Py_ssize_t)
    @cython.locals(is_in_rows=cython.uchar[::1], is_given=bint)
    cpdef Units before_evaluating(self)
    @cython.locals(units=Units)
    cpdef Units at_first(self, Point point)
    @cython.locals(present=Units, units=Units, is_on_its_way=bint)
    cpdef Units better_units(self, KktConditions conditions, bint is_early)
    @cython.locals(own=Point, seen=double[:, ::1], curvature=double[::1])
    cdef void _update_sizes(self, Point point, bint is_first)
    @cython.locals(cost=double[::1])
    cdef void _find_origins(self, Point own, double[::1] curvature)
    @cython.locals(row=int[::1], column=int[::1], value=double[::1], k=Py_ssize_t)
    cdef void _find_curvature(self, Point point, double[::1] curvature)
    @cython.locals(column=double[::1], row=double[::1], sizes=double[::1], terms=double[::1])
    cdef Units _suited_units(self, Units old, double[::1] typical)


@cython.locals(misfits=int)
cdef bint _suit(double[::1] sizes, double[::1] units, int places_above) noexcept nogil
cdef bint _fits(double size, double unit, double count, int places_above) noexcept nogil
