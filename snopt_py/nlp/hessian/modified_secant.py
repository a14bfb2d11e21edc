"""The step and the change in gradient for a BFGS update, modified if need be to have enough curvature.

The modifications are those of Gill, Murray and Saunders (2005, section 2.10), and Powell's (1978).
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.hessian.bfgs import QuasiNewton

# Curvatures are relative to the one that H gives to the step.
POSITIVE = 1e-8
ENOUGH = 0.1  # after a full step; a shorter one shows that H should have had more, in proportion
SHORT, SHORTEST = 0.1, 1e-3  # step lengths
DAMPED = 0.2
DISTINCT = 0.01  # a part of the step with less is not worth an evaluation
LARGEST_WEIGHT = 1e5


class Secant(NamedTuple):
    step: Vector
    gradient_change: Vector
    flags: str = ""

    @property
    def curvature(self) -> float:
        return float(self.step @ self.gradient_change)


class Move(NamedTuple):
    old: Point
    new: Point
    length: float
    feasible_part: Vector  # of the step: what went to satisfy the linearized constraints
    multipliers: Vector


def find_secant(move: Move, hessian: QuasiNewton, evaluator: Evaluator) -> Secant | None:
    secant = _between(move.old, move.new, move.multipliers)
    modelled = hessian.curvature(secant.step)
    if not modelled > 0:
        return None
    measured, enough = secant.curvature / modelled, ENOUGH / min(max(move.length, SHORTEST), 1.0)
    is_constrained = evaluator.constraints is not None
    is_short = is_constrained and move.length < SHORT
    needed = enough if is_short else POSITIVE
    if measured > needed:
        return secant
    if not is_constrained:
        return None
    if measured <= POSITIVE and (within := _within_constraints(move, hessian, evaluator, modelled, needed)):
        return within
    if move.length >= 1:
        share = (1 - DAMPED) / (1 - measured)
        return Secant(
            secant.step, share * secant.gradient_change + (1 - share) * hessian.times(secant.step), "m"
        )
    if augmented := _augmented(secant, move, enough * modelled):
        return augmented
    if not is_short:
        return None
    stiffening = (enough - max(measured, 0.0)) * hessian.times(secant.step)
    return Secant(secant.step, (measured > 0) * secant.gradient_change + stiffening, "m")


def _between(old: Point, new: Point, multipliers: Vector, flags: str = "") -> Secant:
    return Secant(new.x - old.x, new.reduced_gradient(multipliers) - old.reduced_gradient(multipliers), flags)


def _within_constraints(
    move: Move, hessian: QuasiNewton, evaluator: Evaluator, modelled: float, needed: float
) -> Secant | None:
    """Near a minimizer, the part of the step that keeps to the constraints has positive curvature."""
    problem = evaluator.problem
    x = np.clip(move.old.x + move.feasible_part, problem.lower, problem.upper)
    across, along = hessian.curvature(x - move.old.x), hessian.curvature(move.new.x - x)
    if min(across, along) > DISTINCT * modelled:
        with suppress(Undefined):
            secant = _between(evaluator.at(x), move.new, move.multipliers, "M")
            return secant if secant.curvature > needed * along else None
    return None


def _augmented(secant: Secant, move: Move, target: float) -> Secant | None:
    """Add the gradient of a penalty on the departure from linearity, with the least weights that will do."""
    old, new = move.old.jacobian, move.new.jacobian
    old_rate = old.times(secant.step)
    departure = move.new.activity - move.old.activity - old_rate
    gains = np.maximum((new.times(secant.step) - old_rate) * departure, 0.0)
    weights = gains * (target - secant.curvature) / (gains @ gains)
    if not np.linalg.norm(weights) <= LARGEST_WEIGHT:
        return None
    pull = weights * departure
    return Secant(
        secant.step, secant.gradient_change + new.transposed_times(pull) - old.transposed_times(pull), "m"
    )
