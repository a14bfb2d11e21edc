"""The normalized Kuhn-Tucker residual (Fletcher and Leyffer 1999, section 2.1).

It is the 2-norm of the Lagrangian's gradient, divided by the longest of its terms if that exceeds 1.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.functions.point import Point


class Residual(NamedTuple):
    norm: float
    longest_term: float
    largest_multiplier: float

    @property
    def normalized(self) -> float:
        return self.norm / max(self.longest_term, 1.0)


def residual(problem: Problem, point: Point, multipliers: Vector, tolerance: float) -> Residual:
    """A bound that is active takes up the reduced gradient, if that has the right sign."""
    reduced, jacobian = point.reduced_gradient(multipliers), point.jacobian
    distance = np.where(reduced > 0, point.x - problem.lower, problem.upper - point.x)
    on_bounds = np.where(distance <= tolerance, reduced, 0.0)
    row_terms = np.sqrt(np.bincount(jacobian.row, jacobian.value**2, len(multipliers))) * np.abs(multipliers)
    largest = float(np.abs(on_bounds).max(initial=0.0))
    return Residual(
        float(np.linalg.norm(reduced - on_bounds)),
        max(float(np.linalg.norm(point.gradient)), float(row_terms.max(initial=largest))),
        float(np.abs(multipliers).max(initial=largest)),
    )
