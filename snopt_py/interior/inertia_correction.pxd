cimport cython

from snopt_py.control.monitor cimport Monitor
from snopt_py.interior.kkt_system cimport KktSystem
from snopt_py.qp.status cimport QpStatus

cdef double FIRST_SHIFT, GROWTH, LARGEST_SHIFT


@cython.final
cdef class InertiaCorrection:
    cdef readonly KktSystem kkt
    cdef Monitor monitor
    cdef bint is_convex, is_for_one_step
    cdef double last_needed, objective_unit, constant
    cdef long long _latest
    cdef readonly QpStatus stopped

    cpdef void attach(self, KktSystem kkt, bint is_convex)
    @cython.locals(has_factors=bint)
    cdef bint factorize(self, double[::1] diagonal) except -1 nogil
    @cython.locals(is_new=bint)
    cdef bint wants_record(self) noexcept nogil
    cdef int tell(
        self, double[::1] value, double[::1] primal_residual, double[::1] dual_residual, double step, double mu
    ) except -1 with gil
    @cython.locals(is_spent=bint)
    cdef bint _factorize(self, double[::1] diagonal) except -1 nogil
