cimport cython

from snopt_py.activeset.core.variables cimport Variables
from snopt_py.qp.result cimport QpResult


@cython.locals(has_sides=bint)
cdef void copy_variables(Variables variables, QpResult out) noexcept nogil
