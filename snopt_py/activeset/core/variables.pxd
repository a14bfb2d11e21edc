cimport cython

cdef int AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, BELOW, ABOVE


@cython.final
cdef class Variables:
    cdef readonly int size, violated
    cdef readonly double[::1] lower, upper, unit, value, gradient, cost, floor, ceiling, up_threshold, down_threshold
    cdef readonly int[::1] state, side, elastic, frozen
    cdef public double tolerance
    cdef readonly double objective_weight, elastic_weight
    cdef bint may_pass, any_elastic

    cdef void restart(self, double tolerance) noexcept nogil
    cpdef void set_phase_costs(self, double objective_weight, double elastic_weight, bint may_pass) noexcept nogil
    cpdef int count_violated(self) noexcept nogil
    cpdef void mark_sides(self) noexcept nogil
    cdef int find_side(self, int j) noexcept nogil
    cdef double put_on_side(self, int j, int side) noexcept nogil
    cdef void set_cost(self, int j) noexcept nogil
    cdef double penalty(self, int j, int side) noexcept nogil
    cdef double next_bound(self, int j, double sign) noexcept nogil
    cdef int side_entered(self, int j, double sign) noexcept nogil
    cdef void set_thresholds(self, int j) noexcept nogil
    cdef double _threshold(self, int j, double sign) noexcept nogil
    cdef bint is_fixed(self, int j) noexcept nogil
    @cython.locals(count=int)
    cdef bint has_superbasics(self) noexcept nogil
    cdef bint may_enter(self, int j) noexcept nogil
    cpdef void reject(self, int j) noexcept nogil
    cdef void release(self, int j, double sign, int state) noexcept nogil
    @cython.locals(nearer_lower=bint)
    cdef double make_nonbasic(self, int j) noexcept nogil
    cpdef void hold(self, int j) noexcept nogil
    cpdef int reset_to_bounds(self) noexcept nogil
    cpdef void hold_superbasics(self) noexcept nogil


cdef inline double gain(Variables variables, int j, double reduced_gradient) noexcept nogil:
    # The rate at which moving a nonbasic variable the better way improves the phase's objective.
    return max(-reduced_gradient - variables.up_threshold[j], reduced_gradient - variables.down_threshold[j])
