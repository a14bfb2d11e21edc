"""GMRES, to refine a solution that came from the factors of a nearby matrix."""

from collections.abc import Callable
from math import sqrt

import numpy as np

from snopt_py.linalg.sparse.arrays import Reals

Operator = Callable[[Reals], Reals]
MOST_STEPS = 25
PATIENCE = 8  # steps that fail to halve the residual


def refined_solution(
    multiply: Operator, solve: Operator, right_side: Reals, weights: Reals, tolerance: float
) -> tuple[Reals, float]:
    """Return it with its weighted residual, relative to the right-hand side. The form is that of GCR."""
    x, size = solve(right_side), _norm(weights * right_side) + 1e-300
    residual = weights * (right_side - multiply(x))
    errors, steps = [_norm(residual) / size], list[tuple[Reals, Reals]]()
    while errors[-1] > tolerance and len(steps) < MOST_STEPS:
        step = solve(residual / weights)
        image = weights * multiply(step)
        for earlier_step, earlier_image in steps:
            share = image @ earlier_image
            step, image = step - share * earlier_step, image - share * earlier_image
        if not 0 < (length := _norm(image)) < np.inf:
            break
        steps.append((step := step / length, image := image / length))
        share = residual @ image
        x, residual = x + share * step, residual - share * image
        errors.append(_norm(residual) / size)
        if len(errors) > PATIENCE and errors[-1] > 0.5 * errors[-1 - PATIENCE]:
            break
    return x, errors[-1]


def _norm(vector: Reals) -> float:
    return sqrt(vector @ vector)
