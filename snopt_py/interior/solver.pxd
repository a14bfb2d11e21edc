cimport cython

from snopt_py.interior.estimate cimport Estimate
from snopt_py.interior.extended_qp cimport ExtendedQp
from snopt_py.interior.inertia_correction cimport InertiaCorrection
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes, Goal, Request
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.solver cimport QpSolver
from snopt_py.qp.status cimport QpStatus

cdef int AT_LOWER, SUPERBASIC
cdef double LARGE_DUALS, ROUGH, FINE, USABLE, MODERATE


cdef class Interior(QpSolver):
    cdef ExtendedQp qp, _plain, _elastic
    cdef InertiaCorrection _inertia
    cdef Goal _goal
    cdef double _tolerance
    cdef int[::1] _state
    cdef double[::1] _multipliers
    cdef bint _has_working_set, _holds_bounds, _has_solution, _is_attached

    cdef void bind(self, Program program, Changes changed)
    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    cdef QpStatus minimize(self, Request request, QpResult out) except <QpStatus>-1 nogil
    @cython.locals(freedom=int)
    cdef int describe(self, QpResult out) except -1 nogil
    cdef double curvature(self, QpResult result) except? -1 nogil
    cdef bint _minimize(self, Request request) except -1 nogil
    @cython.locals(has_started=bint, has_point=bint)
    cdef bint _follow_central_path(self, double dual_scale, bint shifts_for_one_step) except -1 nogil
    cdef bint _change_active_set(self) except -1 nogil
    @cython.locals(form=ExtendedQp)
    cdef bint _attach(self) except -1 with gil
    cdef void _guess(self, Estimate guess) noexcept nogil
    cdef void _keep_working_set(self) noexcept nogil
    cdef void _copy_values(self, double[::1] value) noexcept nogil
