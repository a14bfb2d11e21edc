cimport cython

from snopt_py.linalg.lu.factorize cimport Elimination
from snopt_py.linalg.sparse.packed_lines cimport PackedLines
from snopt_py.presolve.working_lp cimport WorkingLp


@cython.locals(is_candidate=cython.uchar[::1], rows=int[::1], entries=Py_ssize_t, equations=PackedLines)
@cython.locals(elimination=Elimination)
cpdef void remove_dependent_equations(WorkingLp lp, should_stop)
