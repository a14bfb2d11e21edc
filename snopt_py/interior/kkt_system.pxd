cimport cython

from snopt_py.interior.inertia cimport Inertia
from snopt_py.interior.kkt_matrix cimport KktMatrix

cdef double FIXED, REGULARIZATION, SLIGHT_REGULARIZATION, PIVOT_THRESHOLD


@cython.final
cdef class KktSystem:
    cdef readonly KktMatrix matrix
    cdef readonly object qp
    cdef readonly int n, size
    cdef public double shift
    cdef double dual_unit, regularization
    cdef bint _needs_pivoting
    cdef double[::1] cost, lower, upper, shiftable, _row_inverse, _weights, _added, _regularizations
    cdef double[::1] _vector, _product

    cpdef void load(self, qp, double[::1] shiftable)
    cdef void reload(self) noexcept nogil
    cdef int find_residuals(
        self, double[::1] value, double[::1] multipliers, double[::1] gradient, double[::1] primal_residual
    ) except -1 nogil
    cpdef double curvature(self, double[::1] value) except? -1 nogil
    cpdef Inertia factorize(self, double[::1] diagonal, bint is_convex) except <Inertia>-1 nogil
    cdef void sharpen(self) noexcept nogil
    cdef void regularize_as_usual(self) noexcept nogil
    @cython.locals(has_inactive_rows=bint)
    cpdef double solve(
        self, double[::1] dual_side, double[::1] primal_side, double tolerance, double[::1] step,
        double[::1] multiplier_step
    ) except? -1 nogil
    cdef void _begin(self) noexcept nogil
