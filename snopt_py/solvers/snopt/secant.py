"""The step and the change in gradient for a BFGS update, modified if need be to have positive curvature.

The two modifications are those of Gill, Murray and Saunders (2005, section 2.10).
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.solvers.evaluator import Evaluator, Point
from snopt_py.solvers.snopt.quasi_newton import QuasiNewton

ENOUGH = 0.1  # of the curvature that H gives to the step
DISTINCT = 0.1  # of the step; a part any smaller is not worth an evaluation
LARGEST_WEIGHT = 1e5
FIRST = 1
SECOND = 1
DAMP = 0
USE = 0.0
BYLENGTH = 0


class Secant(NamedTuple):
    step: Vector
    gradient_change: Vector
    flags: str = ""

    @property
    def curvature(self) -> float:
        return float(self.step @ self.gradient_change)


def find_secant(
    evaluator: Evaluator,
    hessian: QuasiNewton,
    old: Point,
    new: Point,
    feasible_part: Vector,
    multipliers: Vector,
) -> Secant | None:
    """`feasible_part` is the part of the step that went to satisfy the linearized constraints."""
    new_gradient = new.reduced_gradient(multipliers)
    secant = Secant(new.x - old.x, new_gradient - old.reduced_gradient(multipliers))
    modelled = hessian.curvature(secant.step)
    enough = ENOUGH * modelled
    if secant.curvature >= enough or secant.curvature > USE * modelled > 0:
        return secant
    if evaluator.constraints is None:
        return secant if secant.curvature > 1e-8 * modelled else None

    flags = ""
    parts = hessian.curvature(feasible_part), hessian.curvature(secant.step - feasible_part)
    if FIRST and min(parts) > DISTINCT**2 * modelled:
        with suppress(Undefined):
            problem, flags = evaluator.problem, "M"
            between = evaluator.at(np.clip(old.x + feasible_part, problem.lower, problem.upper))
            within = Secant(new.x - between.x, new_gradient - between.reduced_gradient(multipliers), flags)
            if within.curvature >= ENOUGH * parts[1] or within.curvature > USE * parts[1] > 0:
                return within
    result = SECOND and _augmented(secant, old, new, enough)
    if result:
        return result
    if secant.curvature > 1e-8 * modelled and not DAMP:
        return secant
    if DAMP:
        q = hessian._spread(hessian.hessian.times(secant.step[hessian.columns] / hessian.unit) / hessian.unit)
        theta = (1 - DAMP) * modelled / (modelled - secant.curvature)
        return Secant(secant.step, theta * secant.gradient_change + (1 - theta) * q, flags)
    return None


def _augmented(secant: Secant, old: Point, new: Point, enough: float) -> Secant | None:
    """Add the gradient of a penalty on the departure from linearity, with the least weights that will do."""
    old_rate = old.jacobian.times(secant.step)
    departure = new.activity - old.activity - old_rate
    gains = np.maximum((new.jacobian.times(secant.step) - old_rate) * departure, 0.0)
    weights = gains * (enough - secant.curvature) / (gains @ gains)
    if not np.linalg.norm(weights) <= LARGEST_WEIGHT:
        return None
    pull = weights * departure
    change = (
        secant.gradient_change + new.jacobian.transposed_times(pull) - old.jacobian.transposed_times(pull)
    )
    return Secant(secant.step, change, "m")
