cimport cython

from snopt_py.interior.convex.newton_system cimport NewtonSystem
from snopt_py.interior.convex.primal_dual cimport Bounds, PrimalDual, Residuals

cdef double REGULARIZATION, OVERSHOOT, LEAST_SHIFT, FAR


@cython.locals(is_boxed=bint)
cdef int choose_first_point(
    NewtonSystem system, Bounds bounds, Residuals residuals, PrimalDual point, PrimalDual step
) except -1 nogil
cdef void _shift(PrimalDual point, int count, double size) noexcept nogil
