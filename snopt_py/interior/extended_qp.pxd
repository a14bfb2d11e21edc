cimport cython

from snopt_py.interior.estimate cimport Estimate
from snopt_py.interior.kkt_system cimport KktSystem
from snopt_py.interior.predictor_corrector cimport PredictorCorrector
from snopt_py.interior.primal_dual_active_set cimport PrimalDualActiveSet
from snopt_py.qp.program cimport Program


@cython.final
cdef class ExtendedQp:
    cdef KktSystem kkt
    cdef Program program
    cdef int[::1] rows
    cdef int n, extra
    cdef double[::1] entries, _source
    cdef Estimate best, trial, spare
    cdef PrimalDualActiveSet active_set
    cdef PredictorCorrector central_path
    cdef object _indices, _places
    cdef bint is_bound

    @cython.locals(shiftable=double[::1])
    cdef void bind(self, Program program)
    cdef void reload(self, double weight) noexcept nogil
    cdef int place(self, int j) noexcept nogil
