cimport cython

from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.core.variables cimport Variables
from snopt_py.activeset.reduced_hessian.cholesky cimport Cholesky
from snopt_py.activeset.reduced_hessian.iteration cimport ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space cimport NullSpace
from snopt_py.control.monitor cimport Monitor
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes, RankTwoUpdate

cdef int SUPERBASIC, FEW
cdef double RETURN_SHARE


cdef class ReducedHessian:
    cdef readonly ReducedHessianIteration iteration
    cdef readonly NullSpace space
    cdef readonly Basis basis
    cdef readonly Variables variables
    cdef readonly object settings
    cdef readonly Monitor monitor
    cdef Cholesky _factor
    cdef int[::1] _members
    cdef long long superbasics_limit, _dimension
    cdef bint _wants_iterative

    cdef int reload(self, Changes changed) except -1 nogil
    cdef bint follow(self, RankTwoUpdate update) noexcept nogil
    cdef int take_gradient(self, Program program) except -1 nogil
    @cython.locals(is_iterative=bint, was_iterative=bint)
    cdef int form(self, bint expects_few_steps) except -1 nogil
    cdef int finish(self) except -1 nogil
    cdef double largest_reduced_gradient(self) noexcept nogil
    cdef bint has_stalled(self) noexcept nogil
    cdef bint has_drifted(self) noexcept nogil
    cdef double condition(self) noexcept nogil
    @cython.locals(count=int)
    cdef int _list_members(self) noexcept nogil
    cdef int _change_solver(self, bint is_iterative, int superbasics) except -1 with gil
