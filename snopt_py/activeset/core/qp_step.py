"""A step along a direction p on a quadratic objective, as the sparse and the dense method both take it.

With the rate of descent -g'p >= 0 and the curvature p'Hp,

    f(x + alpha p) = f(x) - alpha descent + alpha^2 curvature / 2,        g(x + alpha p) = g(x) + alpha H p.

The minimizer is at  alpha = descent / curvature,  or at infinity unless the curvature is clearly positive.
The ratio test then shortens the step to the nearest bound. If nothing ends it, p is a ray.

Invariant: the gradient and the phase's costs are updated together, so they always belong to the same point.
"""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stall import Stall
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import UNIT_ROUNDOFF

# A ray proves unboundedness only if its descent exceeds this, relative to the sum of the terms of g'p.
RAY_SLOPE = 1e-9
# A ray's descent must also be this many times the rounding error in the gradient.
RAY_NOISE_MARGIN = 1e3


class QpStep:
    """The caller sets `descent` for each direction, and the ratio test holds the length of the step."""

    def __init__(self, ratio_test: RatioTest) -> None:
        self.ratio_test = ratio_test
        self.variables = self.ratio_test.variables
        self.stall = Stall()
        self.descent = 0.0
        self.resolution = 0.0  # A change in the objective that is no larger than this is rounding error.

    def refresh(self, norm: float) -> None:
        """Start again from a gradient that was computed afresh, and whose reduced gradient has this norm."""
        self.resolution = 0.0
        for j in range(self.variables.size):
            self.resolution += UNIT_ROUNDOFF * fabs(self.variables.cost[j] * self.variables.value[j])
        self.stall.record_recomputed(norm)

    def exact_length(self, curvature: float, noise: float) -> float:
        """Return the step to the minimizer along p. A curvature within its `noise` counts as zero."""
        return self.descent / curvature if curvature > noise else INFINITY

    def descends_clearly(self, direction: SparseVector, gradient_noise: float) -> bool:
        """Say whether the descent along a ray is too large to be rounding error."""
        terms = 0.0
        for k in range(direction.count):
            position = direction.index[k]
            terms += fabs(self.variables.cost[self.ratio_test.head[position]] * direction.value[position])
        return self.descent > max(RAY_SLOPE * max(terms, 1.0), RAY_NOISE_MARGIN * gradient_noise)

    def update_gradient(self, product: SparseVector) -> None:
        """Add alpha times the `product` H p, which is indexed by variable."""
        length = self.ratio_test.length
        for k in range(product.count):
            j = product.index[k]
            self.variables.gradient[j] += length * product.value[j]
            self.variables.cost[j] += length * product.value[j]

    def record_progress(self, norm: float, counts_as_progress: bool) -> None:
        """Tell the stall test of the step just taken, and of the norm of the new reduced gradient.

        A step that `counts_as_progress`, such as a blocked one, does so however little the objective fell.
        """
        objective_fell = self.descent * self.ratio_test.length > self.resolution
        self.stall.record_step(norm, objective_fell or counts_as_progress)
