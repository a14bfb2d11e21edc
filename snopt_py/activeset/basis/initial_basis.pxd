cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.basis.crash cimport Crash
from snopt_py.activeset.basis.factorize_and_repair cimport Factorizer
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.qp.program cimport Program

cdef int AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC
cdef double FAR


@cython.locals(state=int[::1])
cpdef default_start(Program program)
@cython.locals(basis=Basis, given=int[::1], released=cython.uchar[::1], state=int[::1])
cdef void choose_first_basis(Factorizer factorizer, start, settings)
@cython.locals(is_listed=cython.uchar[::1], count=int)
cdef bint take_order(Basis basis, const int[::1] head)
@cython.locals(state=int[::1], count=int)
cdef void _take_basis(Basis basis, Program program)
@cython.locals(state=int[::1])
cdef void _take_slacks(Basis basis, Program program)
@cython.locals(basis=Basis, program=Program, crash=Crash, first=int[::1], rows=int[::1], count=int)
cdef void _crash(Factorizer factorizer, const int[::1] given, int option, double tolerance)
@cython.locals(rows=int[::1], activity=double[::1], variables=Variables, columns=PackedLines, count=int)
cdef _offered_rows(Basis basis, bint with_equalities, bint with_violated)
