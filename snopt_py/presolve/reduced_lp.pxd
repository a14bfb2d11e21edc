cimport cython

from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.working_lp cimport WorkingLp
from snopt_py.qp.program cimport Program

ctypedef const double[::1] ConstReals
ctypedef const int[::1] ConstIntegers

cdef int AT_LOWER, AT_UPPER, BASIC, PRESENT


@cython.final
cdef class ReducedLp:
    cdef readonly Program program
    cdef readonly object origin
    cdef WorkingLp _lp
    cdef int[::1] _rows, _place_of_row, _slacks
    cdef unsigned char[::1] _has_slack
    cdef double[::1] _slack_entry, _multiplier_offset

    @cython.locals(lp=WorkingLp, m=Py_ssize_t)
    cdef void _choose_slacks(self, int n)
    @cython.locals(is_column=cython.uchar[::1])
    cdef _columns(self)
    @cython.locals(lp=WorkingLp, n=Py_ssize_t, m=Py_ssize_t, row=int[::1], lower=double[::1])
    @cython.locals(upper=double[::1], cost=double[::1], offset=double)
    cdef void _write_out(self, Program whole, int[::1] columns)
    @cython.locals(lp=WorkingLp, program=Program, origin=int[::1], given=int[::1], state=int[::1])
    @cython.locals(point=double[::1], value=double[::1], pi=double[::1], all_multipliers=double[::1])
    @cython.locals(reduced=double[::1], reduced_costs=double[::1], own=int)
    cpdef restore(self, start, multipliers)


@cython.locals(start=ConstIntegers, row=ConstIntegers, value=ConstReals, columns=PackedLines)
@cython.locals(cost=double[::1])
cdef WorkingLp _with_slack_columns(Program program)
