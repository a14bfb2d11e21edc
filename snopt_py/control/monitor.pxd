cimport cython

from snopt_py.control.counters cimport Counters
from snopt_py.control.watch cimport Watch

cdef int LONGEST_STRIDE
cdef double STRIDE_SECONDS


@cython.final
cdef class Monitor:
    cdef readonly object listener
    cdef readonly Watch watch
    cdef public Counters counters
    cdef readonly bint wants_progress, wants_phases, wants_factorizations
    cdef long long[::1] _log_frequencies
    cdef int _logs
    cdef long long _save_frequency, _stride, _stride_end, _subproblem_start
    cdef double _paused_at
    cdef object _announced

    cpdef void begin_subproblem(self) noexcept nogil
    @cython.locals(is_quick=bint)
    cpdef long long next_pause(self) noexcept nogil
    cdef bint has_logs(self) noexcept nogil
    @cython.locals(due=int)
    cpdef bint log_is_due(self) noexcept nogil
    cpdef bint save_is_due(self) noexcept nogil
    cdef bint wants_offer(self) noexcept nogil
    cpdef void tell(self, record)
    cdef long long _number(self) noexcept nogil
