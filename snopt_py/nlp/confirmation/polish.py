"""Iterative refinement of a point at which rounding hides any change in the objective.

A line search is blind there, but Newton's steps still make the gradient smaller, down to its own noise.
"""

from contextlib import suppress

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.confirmation.reduced_model import ReducedModel
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions

# Whole steps would soon repeat themselves, so the lengths vary.
LENGTHS = 0.7 + 0.3 * np.cos(2.4 * np.arange(50))


def polish(
    conditions: KktConditions,
    model: ReducedModel,
    size: Vector,
    point: Point,
    multipliers: Vector,
    slight: float,
) -> Point:
    """Return the point with the least stated error among those as feasible as the first, and as low.

    The model's directions are relative to `size`. A `slight` rise in the objective counts as none.
    """
    evaluator, problem, is_curved = conditions.evaluator, conditions.evaluator.problem, model.curvatures > 0
    directions, curvatures = model.directions[is_curved] * size, model.curvatures[is_curved]
    best, least = point, conditions.measure(point, multipliers, 0.0)
    highest = point.objective + slight
    with suppress(Undefined):
        for length in LENGTHS:
            step = (directions @ point.reduced_gradient(multipliers) / curvatures) @ directions
            x = np.clip(point.x - length * step, problem.lower, problem.upper)
            if least.stated.is_optimal or not step.any():
                break
            if (x == point.x).all():
                continue
            point = evaluator.differentiate(evaluator.trial(x))
            errors = conditions.measure(point, multipliers, 0.0)
            is_feasible = errors.is_feasible and errors.stated.is_feasible >= least.stated.is_feasible
            if not (is_feasible and point.objective <= highest):
                break
            if errors.stated.optimality < least.stated.optimality:
                best, least = point, errors
    return best
