from snopt_py.activeset.core.stop_reason cimport StopReason
from snopt_py.activeset.basis.basis cimport Basis
from snopt_py.activeset.reduced_hessian.null_space cimport NullSpace
from snopt_py.activeset.simplex.dantzig_pricing cimport Pricing
from snopt_py.control.counters cimport Counters
from snopt_py.activeset.core.qp_step cimport QpStep
from snopt_py.activeset.core.ratio_test cimport RatioTest
from snopt_py.activeset.core.stall cimport Stall
from snopt_py.activeset.reduced_hessian.superbasics cimport Superbasics
from snopt_py.activeset.core.variables cimport Variables

cdef int BETWEEN
cdef double NONCONVEXITY_MARGIN, INFINITE_STEP, ZERO_GRADIENT, MOST_Z_GROWTH, BULK_SHARE


cdef class ReducedHessianIteration:
    cdef readonly NullSpace space
    cdef Basis basis
    cdef Variables variables
    cdef readonly Superbasics superbasics
    cdef readonly Pricing pricing
    cdef RatioTest ratio_test
    cdef QpStep qp_step
    cdef Counters counters
    cdef double[::1] step
    cdef int[::1] returned_to_bound
    cdef public long long superbasics_limit, fewest, most
    cdef public bint adds_several
    cdef bint was_unblocked, uses_solver, must_step
    cdef readonly Stall stall
    cdef readonly double target
    cdef double subspace_tolerance, gradient_noise, solver_length
    cdef readonly int entering
    cdef readonly double sign

    cdef void begin(self) noexcept nogil
    cdef void refresh(self, double tolerance, double gradient_noise) noexcept nogil
    cdef StopReason run(self, long long pause_at) except <StopReason>-1 nogil
    cdef StopReason _iterate(self) except <StopReason>-1 nogil
    cdef bint _at_minimizer(self) noexcept nogil
    cdef int _price(self) noexcept nogil
    cdef bint _is_near_minimizer(self) noexcept nogil
    cdef void _tighten_target(self) noexcept nogil
    cdef int _add_superbasic(self, int entering) except -1 nogil
    cdef int _add_more_superbasics(self) except -1 nogil
    cdef int _find_direction(self, int entering) except -1 nogil
    cdef int _find_length(self) except -1 nogil
    cdef StopReason _judge_ray(self) noexcept nogil
    cdef void _move(self) noexcept nogil
    cdef int _update_active_set(self) except -1 nogil
    cdef int _improve_basis(self) except -1 nogil
    cdef void _update_reduced_gradient(self) noexcept nogil
    cdef int has_level_edge(self, int j, double sign) except -1 nogil
