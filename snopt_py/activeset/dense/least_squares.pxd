cimport cython

from snopt_py.activeset.dense.orthogonal_subspace cimport OrthogonalSubspace
from snopt_py.activeset.dense.solver cimport DenseActiveSet
from snopt_py.activeset.dense.subspace cimport Subspace
from snopt_py.qp.hessian_operator cimport HessianOperator
from snopt_py.qp.request cimport Changes


cdef class LeastSquaresActiveSet(DenseActiveSet):
    cdef OrthogonalSubspace _orthogonal

    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    cdef bint finds_level_edge(self, int most_trials) except -1 with gil
    @cython.locals(is_held=bint)
    cdef bint _may_be_weak(self) noexcept nogil
    cdef Subspace _new_subspace(self, HessianOperator hessian)
    cdef bint _starts_at_vertex(self)
