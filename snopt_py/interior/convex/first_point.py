"""The first point of the interior method, after Mehrotra (1992).

One factorization with D = I gives two least-squares estimates. The first is the v that satisfies the rows and
is nearest to the point of the bounds that is nearest to zero. The second is the y that leaves the smallest
reduced gradient. Their slacks and duals are then shifted, first to be positive and then to balance S z.
"""

from cython.cimports.libc.math import INFINITY

from snopt_py.interior.convex.newton_system import NewtonSystem
from snopt_py.interior.convex.primal_dual import Bounds, PrimalDual, Residuals

REGULARIZATION = 1e-8
OVERSHOOT = 1.5  # The first shift is this multiple of the least that would do,
LEAST_SHIFT = 1e-2  # plus this.
FAR = 1e4  # A slack this much larger than v is a bound that will never act. It must not inflate the shifts.


def choose_first_point(
    system: NewtonSystem, bounds: Bounds, residuals: Residuals, point: PrimalDual, step: PrimalDual
) -> int:
    """Return False if the factorization was stopped. The step is only storage."""
    for j in range(system.size):
        point.value[j], point.multipliers[j] = min(max(0.0, system.qp.lower[j]), system.qp.upper[j]), 0.0
        system.barrier[j] = INFINITY if system.qp.lower[j] == system.qp.upper[j] else 1.0
    if not system.factorize(REGULARIZATION, REGULARIZATION):
        return False

    residuals.of_equations(point)
    for j in range(system.size):
        system.dual_side[j], system.primal_side[j] = 0.0, -residuals.primal[j]
    system.solve(step.value, step.multipliers, INFINITY, INFINITY)
    for j in range(system.size):
        point.value[j] += step.value[j]

    residuals.of_equations(point)
    for j in range(system.size):
        system.dual_side[j], system.primal_side[j] = -residuals.gradient[j], 0.0
    system.solve(step.value, point.multipliers, INFINITY, INFINITY)
    residuals.of_equations(point)

    for k in range(bounds.count):
        j, sign = bounds.variable[k], bounds.sign[k]
        point.slack[k] = sign * (point.value[j] - bounds.bound[k])
        is_boxed = system.qp.upper[j] - system.qp.lower[j] < INFINITY
        point.dual[k] = sign * residuals.gradient[j] * (0.5 if is_boxed else 1.0)
    _shift(point, bounds.count, residuals.primal_size)
    return True


def _shift(point: PrimalDual, count: int, size: float) -> None:
    slack_shift, dual_shift = 0.0, 0.0
    for k in range(count):
        slack_shift, dual_shift = max(slack_shift, -point.slack[k]), max(dual_shift, -point.dual[k])
    slack_shift, dual_shift = OVERSHOOT * slack_shift + LEAST_SHIFT, OVERSHOOT * dual_shift + LEAST_SHIFT
    far = FAR * (size + slack_shift)
    products, slacks, duals = 0.0, 0.0, 0.0
    for k in range(count):
        slack, dual = min(point.slack[k] + slack_shift, far), point.dual[k] + dual_shift
        products, slacks, duals = products + slack * dual, slacks + slack, duals + dual
    if count:
        slack_shift += 0.5 * products / duals
        dual_shift += 0.5 * products / slacks
    for k in range(count):
        point.slack[k] += slack_shift
        point.dual[k] = (point.dual[k] + dual_shift) * min(far / point.slack[k], 1.0)
