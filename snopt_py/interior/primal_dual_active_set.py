"""A primal-dual active-set method for the QP of `kkt_system` (Hintermueller, Ito and Kunisch 2002).

Each iteration fixes the active variables among v = (x, w) on their bounds, and solves the equality QP in the
others. That gives v, the multipliers y and the reduced gradient g = (Hx + c - A'y, y). Then every
violation of the optimality conditions changes the active set at once:

    an inactive v_j that is outside its bounds becomes active on the bound that it violates;
    an active v_j becomes inactive if g_j < 0 on its lower bound, or g_j > 0 on its upper one.

Invariant: each iterate is complementary, and satisfies the equations if the equality QP has a solution.
It is neither primal nor dual feasible until the last.

This is a semismooth Newton method with no line search. It ends in a few iterations from a good guess, but
may cycle from a poor one, so it gives up when the number of violations stops falling.
"""

from collections.abc import Callable

import numpy as np

from snopt_py.interior.kkt_system import FIXED, REGULARIZATION, KktSystem
from snopt_py.interior.predictor_corrector import Estimate
from snopt_py.linalg.sparse.arrays import Mask, Reals, largest
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

# The method tries at most this many active sets.
MOST_ITERATIONS = 12
# It gives up once this many iterations have failed to lower the least number of violations.
MOST_FAILURES = 2
# An equality QP gets at most this many solves with the same factors.
MOST_SOLVES = 3
# Each solve is refined to this relative residual.
SOLVE_TOLERANCE = 1e-11
# A solve is worth repeating only if its relative residual was below this.
CONTRACTION = 0.5


def primal_dual_active_set(
    kkt: KktSystem, factorize: Callable[[Reals], bool], guess: Estimate, tolerance: float
) -> Estimate | None:
    """Return a point that satisfies the KKT conditions to within the tolerance, or None.

    Where the solution is not unique, the one returned is near the guess. `factorize` factorizes `kkt` for a
    diagonal D, and returns False if the run must end.
    """
    lower, upper = kkt.qp.lower, kkt.qp.upper
    value, multipliers, state = guess
    fewest, failures, kkt.regularization = np.inf, 0, REGULARIZATION
    for _ in range(MOST_ITERATIONS):
        bound = np.where(state == AT_LOWER, lower, upper)
        is_active = ((state <= AT_UPPER) & np.isfinite(bound)) | (lower == upper)
        state = np.where(is_active, np.minimum(state, AT_UPPER), SUPERBASIC).astype(np.intc)
        if not factorize(FIXED * is_active):
            return None
        value, multipliers = np.where(is_active, bound, value), multipliers * is_active[kkt.n :]
        value, multipliers, gradient, primal_residual = _solve_equality_qp(kkt, is_active, value, multipliers)
        primal_tolerance = tolerance + SUM_ROUNDING * largest(value)
        dual_tolerance = tolerance + SUM_ROUNDING * max(largest(gradient), largest(kkt.qp.cost))
        is_below, is_above = value < lower - primal_tolerance, value > upper + primal_tolerance
        descent = np.where(state == AT_LOWER, -gradient, gradient)
        has_wrong_sign = is_active & (lower < upper) & (descent > dual_tolerance)
        violations = int(np.count_nonzero(is_below | is_above | has_wrong_sign))
        if not violations:
            is_feasible = largest(primal_residual) <= primal_tolerance
            is_stationary = largest(gradient[~is_active]) <= dual_tolerance
            return Estimate(value, multipliers, state) if is_feasible and is_stationary else None
        fewest, failures = min(violations, fewest), failures + (violations >= fewest)
        if failures >= MOST_FAILURES:
            return None
        state = np.select([is_below, is_above, has_wrong_sign], [AT_LOWER, AT_UPPER, SUPERBASIC], state)
    return None


def _solve_equality_qp(
    kkt: KktSystem, is_active: Mask, value: Reals, multipliers: Reals
) -> tuple[Reals, Reals, Reals, Reals]:
    """Return v, y, g and Ax - w. The Newton step is repeated while Ax - w is above rounding error."""
    gradient, primal_residual = kkt.residuals(value, multipliers)
    for _ in range(MOST_SOLVES):
        step, multiplier_step, error = kkt.solve(-gradient * ~is_active, -primal_residual, SOLVE_TOLERANCE)
        value, multipliers = value + step * ~is_active, (multipliers + multiplier_step) * is_active[kkt.n :]
        gradient, primal_residual = kkt.residuals(value, multipliers)
        if not (error < CONTRACTION and largest(primal_residual) > 0.1 * SUM_ROUNDING * largest(value)):
            break
    return value, multipliers, gradient, primal_residual
