cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.subproblem.direction cimport Direction
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.qp.request cimport RankTwoUpdate


@cython.final
cdef class AcceptedStep:
    cdef readonly Point old, reached
    cdef readonly Direction direction
    cdef readonly double[::1] multipliers
    cdef readonly double length


cdef class HessianModel:
    cdef readonly bint may_be_indefinite, is_trusted
    cdef readonly double damping
    cdef readonly HessianOperator operator
    cdef readonly object entries
    cdef readonly RankTwoUpdate change

    cdef bint find_entries(self, Point point) except -1 nogil
    cdef int update(self, AcceptedStep accepted) except -1 nogil
    cpdef int reset(self, bint wholly) except -1 with gil
