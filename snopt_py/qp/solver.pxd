from snopt_py.control.counters cimport Counters
from snopt_py.control.monitor cimport Monitor
from snopt_py.qp.program cimport Program
from snopt_py.qp.request cimport Changes, Request
from snopt_py.qp.result cimport QpResult
from snopt_py.qp.status cimport QpStatus


cdef class QpSolver:
    cdef readonly Program program
    cdef readonly object settings
    cdef readonly Monitor monitor
    cdef readonly Counters counters
    cdef long long iteration_limit
    cdef bint _is_announced
    cdef QpResult _result

    cpdef void report_to(self, Monitor monitor)
    cpdef QpStatus solve(self, Request request, QpResult out) except <QpStatus>-1
    cdef void bind(self, Program program, Changes changed)
    cdef int reload(self, Changes changed, double[::1] guess) except -1 nogil
    cdef QpStatus minimize(self, Request request, QpResult out) except <QpStatus>-1 nogil
    cdef int describe(self, QpResult out) except -1 nogil
    cdef double curvature(self, QpResult result) except? -1 nogil
    cdef bint finds_level_edge(self, int most_trials) except -1 nogil
    cdef int announce(self) except -1 nogil
