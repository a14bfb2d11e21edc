"""The pair (s, y) for a BFGS update: a step, and the change in the Lagrangian's gradient along it.

The update stays positive definite only if s'y > 0. Where the true pair has too little curvature, these
modifications are tried. The first two are from Gill, Murray and Saunders (2005, section 2.10).

1. Leave out the part of the step that went to satisfy the constraints.
2. Add the gradient of a penalty on the departure of the constraints from linearity.
3. Mix y with Hs (Powell 1978).
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.model.records import Flags
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.hessian.model import AcceptedStep

# These curvatures s'y are relative to s'Hs.
POSITIVE = 1e-8  # Any less counts as none.
ENOUGH = (
    0.1  # A modification aims at this, divided by the length, since a short step shows that H lacks some.
)
DAMPED = 0.2  # Powell's modification aims at this.
DISTINCT = 0.01  # A part of the step with less is not worth another evaluation.

SHORT, SHORTEST = 0.1, 1e-3  # These are step lengths.
LARGEST_WEIGHT = 1e5  # This bounds the norm of the penalty's weights.

Product = Callable[[Vector], Vector]


class Secant(NamedTuple):
    s: Vector
    y: Vector
    flags: Flags = Flags.NONE

    @property
    def curvature(self) -> float:
        return float(self.s @ self.y)


def find_secant(
    accepted: AcceptedStep, multipliers: Vector, h_times: Product, evaluator: Evaluator
) -> Secant | None:
    """Return None if the update should be skipped. The multipliers of the linear rows must be zero."""
    secant, length = _between(accepted.old, accepted.new, multipliers), accepted.length
    s, y, hs = secant.s, secant.y, h_times(secant.s)
    modelled = float(s @ hs)
    if not modelled > 0:
        return None
    measured, enough = secant.curvature / modelled, ENOUGH / min(max(length, SHORTEST), 1.0)
    is_constrained = evaluator.constraints is not None
    is_short = is_constrained and length < SHORT
    needed = enough if is_short else POSITIVE
    if measured > needed:
        return secant
    if not is_constrained:
        return None

    if measured <= POSITIVE and (
        within := _within_constraints(accepted, multipliers, h_times, evaluator, modelled, needed)
    ):
        return within
    if length >= 1:
        share = (1 - DAMPED) / (1 - measured)
        return Secant(s, share * y + (1 - share) * hs, Flags.SECANT_MODIFIED)
    if augmented := _augmented(secant, accepted.old, accepted.new, enough * modelled):
        return augmented
    if is_short:
        return Secant(s, (measured > 0) * y + (enough - max(measured, 0.0)) * hs, Flags.SECANT_MODIFIED)
    return None


def _between(old: Point, new: Point, multipliers: Vector, flags: Flags = Flags.NONE) -> Secant:
    return Secant(new.x - old.x, new.reduced_gradient(multipliers) - old.reduced_gradient(multipliers), flags)


def _within_constraints(
    accepted: AcceptedStep,
    multipliers: Vector,
    h_times: Product,
    evaluator: Evaluator,
    modelled: float,
    needed: float,
) -> Secant | None:
    """Near a minimizer, the part of the step that keeps to the constraints has positive curvature."""
    old, new, problem = accepted.old, accepted.new, evaluator.problem
    if accepted.direction.first_feasible is None:
        return None
    x = np.clip(old.x + accepted.length * accepted.direction.first_feasible, problem.lower, problem.upper)
    across, along = (float(part @ h_times(part)) for part in (x - old.x, new.x - x))
    if min(across, along) > DISTINCT * modelled:
        with suppress(Undefined):
            secant = _between(evaluator.at(x), new, multipliers, Flags.SECANT_SHORTENED)
            return secant if secant.curvature > needed * along else None
    return None


def _augmented(secant: Secant, old: Point, new: Point, target: float) -> Secant | None:
    """The weights of the penalty are the least that bring the curvature up to the target."""
    old_rate = old.jacobian.times(secant.s)
    departure = new.activity - old.activity - old_rate
    gains = np.maximum((new.jacobian.times(secant.s) - old_rate) * departure, 0.0)
    weights = gains * (target - secant.curvature) / (gains @ gains)
    if not np.linalg.norm(weights) <= LARGEST_WEIGHT:
        return None
    weighted = weights * departure
    y = secant.y + new.jacobian.transposed_times(weighted) - old.jacobian.transposed_times(weighted)
    return Secant(secant.s, y, Flags.SECANT_MODIFIED)
