cimport cython

from snopt_py.control.monitor cimport Monitor
from snopt_py.linalg.sparse.pattern cimport Pattern
from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.kkt_error cimport KktConditions
from snopt_py.qp.program cimport Program

cdef int ABOVE, AT_LOWER, AT_UPPER, BELOW, LARGEST_EXPONENT
cdef double TIGHTEST, STRICTNESS, SLIGHT, STEEPEST, FLATTEST


@cython.final
cdef class Subprogram:
    cdef readonly Program program
    cdef Pattern pattern
    cdef int[::1] position
    cdef double[::1] entries, row_factor
    cdef bint normalizes_rows
    cdef long long jacobian_serial


@cython.final
cdef class Linearization:
    cdef dict __dict__
    cdef readonly object problem
    cdef readonly int n, m
    cdef readonly double objective_unit, tolerance
    cdef double _usual_tolerance
    cdef double[::1] lower, upper, unit, _row_unit, _largest
    cdef unsigned char[::1] nonlinear, constraining
    cdef int[::1] elastic
    cdef readonly bint has_elastic_rows, is_all_nonlinear
    cdef Pattern _pattern
    cdef object _compressed

    @cython.locals(subprogram=Subprogram)
    cdef Subprogram subprogram(self, Point point, hessian, bint may_be_indefinite, bint normalizes_rows)
    @cython.locals(is_new=bint)
    cdef bint write(self, Point point, Subprogram to) noexcept nogil
    cdef void follow(self, double row_unit) noexcept nogil
    cdef double reached(self, int j, int state, double value) noexcept nogil
    @cython.locals(k=Py_ssize_t)
    cdef void _write_matrix(self, Point point, Subprogram to) noexcept nogil
    cdef _compress(self, Pattern pattern)
    cdef void _classify(self, KktConditions conditions)
    @cython.locals(held=int[::1], free=int)
    cdef _choose_units(self, Point point, plan, Monitor monitor)
    @cython.locals(k=Py_ssize_t)
    cdef bint _add_telling_entries(self, Point point, int[::1] position, double[::1] entries) noexcept nogil
