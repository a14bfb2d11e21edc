cimport cython

from snopt_py.nlp.functions.point cimport Point
from snopt_py.nlp.hessian.bfgs_factors cimport BfgsFactors
from snopt_py.nlp.hessian.model cimport AcceptedStep, HessianModel
from snopt_py.nlp.hessian.modified_secant cimport Secant

cdef int MOST_SKIPS
cdef double LEAST_SCALE, LARGEST_SCALE


cdef class Bfgs(HessianModel):
    cdef readonly BfgsFactors factors
    cdef readonly Secant secant
    cdef int[::1] columns
    cdef double[::1] unit, s, y, q
    cdef long long most_updates, flush_frequency, since_flush
    cdef int skips
    cdef bint keeps_diagonal_when_full, scales_itself

    @cython.locals(diagonal=double[::1], steps=double[:, :], changes=double[:, :])
    cpdef memory(self)
    cdef int update(self, AcceptedStep accepted) except -1 nogil
    cpdef int reset(self, bint wholly) except -1 with gil
    @cython.locals(flags=int, was_reset=bint)
    cdef int _update_with(self, double[::1] step, double[::1] gradient_change) except -1 nogil
    cdef void _reset(self, bint wholly) noexcept nogil
    cdef double _first_scale(self, double measured, double modelled) noexcept nogil
    cdef int _skip(self) noexcept nogil
    cdef bint _make_room(self) noexcept nogil


cdef class FullBfgs(Bfgs):
    cdef bint find_entries(self, Point point) except -1 with gil


cdef class LimitedBfgs(Bfgs):
    cdef bint find_entries(self, Point point) except -1 with gil
    cdef double _first_scale(self, double measured, double modelled) noexcept nogil
