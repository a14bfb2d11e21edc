cimport cython

from snopt_py.nlp.confirmation.hessian_products cimport Products
from snopt_py.nlp.confirmation.tangent_space cimport TangentSpace


@cython.final
cdef class ReducedModel:
    cdef dict __dict__
    cdef double[:, ::1] directions, duals
    cdef double[::1] slopes, curvatures, newton_step, flat_slope
    cdef readonly double steepest, newton_curvature
    cdef readonly bint is_complete, is_curved
    cdef readonly int count

    @cython.locals(hessian=double[:, ::1], vectors=double[:, ::1], scale=double[::1], curvatures=double[::1])
    cdef void _diagonalize(self, double[:, ::1] basis, double[:, ::1] images, double accuracy)
    cdef void _take_slopes(self, double[::1] gradient, double[::1] noise) noexcept nogil


@cython.locals(vector=double[::1])
cpdef irregular(Py_ssize_t size)
@cython.locals(basis=double[:, ::1], images=double[:, ::1], model=ReducedModel, is_whole=bint)
cpdef ReducedModel reduced_model(
    TangentSpace space, double[::1] gradient, double[::1] noise, Products products,
    unsigned char[::1] is_unexplored
)
@cython.locals(least=double[::1], largest=double[::1], nonzeros=Py_ssize_t)
cdef _least_diagonal(double[:, ::1] basis, double[:, ::1] images, double accuracy)
cdef double _finite(double value) noexcept nogil
