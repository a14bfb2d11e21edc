"""A primal-dual active-set method: solve on a working set, and then mend every wrong guess at once.

It is exact and quick from a good guess, but need not converge from a poor one.
"""

from collections.abc import Callable

import numpy as np

from snopt_py.interior.kkt_system import FIXED, KktSystem
from snopt_py.interior.predictor_corrector import Estimate
from snopt_py.linalg.sparse.arrays import Mask, Reals, largest
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

MOST_ROUNDS = 12
MOST_SETBACKS = 2  # rounds that leave no fewer wrong guesses than the best
MOST_SOLVES = 3
REFINEMENT, HOPEFUL = 1e-11, 0.5


def primal_dual_active_set(
    kkt: KktSystem, factorize: Callable[[Reals], bool], guess: Estimate, tolerance: float
) -> Estimate | None:
    """Return the solution, or None. Where it is not unique, it is near the guess."""
    lower, upper = kkt.qp.lower, kkt.qp.upper
    value, multipliers, state = guess
    fewest, setbacks = np.inf, 0
    for _ in range(MOST_ROUNDS):
        bound = np.where(state == AT_LOWER, lower, upper)
        is_held = ((state <= AT_UPPER) & np.isfinite(bound)) | (lower == upper)
        state = np.where(is_held, np.minimum(state, AT_UPPER), SUPERBASIC).astype(np.intc)
        if not factorize(FIXED * is_held):
            return None
        value, multipliers = np.where(is_held, bound, value), multipliers * is_held[kkt.n :]
        value, multipliers, gradient, excess = _minimize_on(kkt, is_held, value, multipliers)
        primal = tolerance + SUM_ROUNDING * largest(value)
        dual = tolerance + SUM_ROUNDING * max(largest(gradient), largest(kkt.qp.cost))
        is_below, is_above = value < lower - primal, value > upper + primal
        is_wrong = is_held & (lower < upper) & (np.where(state == AT_LOWER, -gradient, gradient) > dual)
        mistakes = int(np.count_nonzero(is_below | is_above | is_wrong))
        if not mistakes:
            is_solved = largest(excess) <= primal and largest(gradient[~is_held]) <= dual
            return Estimate(value, multipliers, state) if is_solved else None
        fewest, setbacks = min(mistakes, fewest), setbacks + (mistakes >= fewest)
        if setbacks >= MOST_SETBACKS:
            return None
        state = np.select([is_below, is_above, is_wrong], [AT_LOWER, AT_UPPER, SUPERBASIC], state)
    return None


def _minimize_on(
    kkt: KktSystem, is_held: Mask, value: Reals, multipliers: Reals
) -> tuple[Reals, Reals, Reals, Reals]:
    """Return the residuals too. A solve that falls short is repeated."""
    gradient, excess = kkt.residuals(value, multipliers)
    for _ in range(MOST_SOLVES):
        step, multiplier_step, error = kkt.solve(-gradient * ~is_held, -excess, REFINEMENT)
        value, multipliers = value + step * ~is_held, (multipliers + multiplier_step) * is_held[kkt.n :]
        gradient, excess = kkt.residuals(value, multipliers)
        if not (error < HOPEFUL and largest(excess) > 0.1 * SUM_ROUNDING * largest(value)):
            break
    return value, multipliers, gradient, excess
