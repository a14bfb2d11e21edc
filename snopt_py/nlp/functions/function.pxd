cimport cython

from snopt_py.control.watch cimport Watch
from snopt_py.linalg.sparse.pattern cimport Pattern


cdef class Function:
    cdef dict __dict__
    cdef readonly object problem, name, shape, error
    cdef readonly bint is_objective, all_known, has_lacked
    cdef int[::1] rows
    cdef unsigned char[::1] columns
    cdef double[::1] value, entry
    cdef readonly Pattern places
    cdef Watch watch
    cdef bint may_lack, is_deferring
    cdef long long _calls
    cdef object _counts
    cdef double _seconds

    @cython.locals(row=int[::1], column=int[::1], start=int[::1], index=int[::1], count=Py_ssize_t)
    cpdef Pattern whole_pattern(self)
    cdef bint evaluate(self, double[::1] x) except -1 nogil
    cpdef values(self, double[::1] x, purpose)
    cpdef output(self, double[::1] x, purpose)
    cpdef row_name(self, int k)
    cdef void call_aside(self, double[::1] x, purpose, bint wants_derivatives)
    @cython.locals(count=Py_ssize_t)
    cdef Py_ssize_t _count_columns(self) noexcept nogil
    cdef bint _compute(self, double[::1] x, bint wants_derivatives) except -1 nogil
    cdef void _take_places(self, Pattern places)
    cdef bint _has_finite_values(self) except -1 nogil
    @cython.locals(k=Py_ssize_t)
    cdef bint _has_usable_derivatives(self) except -1 nogil
    cdef bint _excuse(self, Py_ssize_t k) except -1 with gil
