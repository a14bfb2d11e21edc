"""A line search on a function of the user's functions, which may be undefined or out of bounds in places."""

from collections.abc import Callable
from enum import Enum, auto
from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.globalization.wolfe_search import Search, Trial, find_step


class Obstacle(Enum):
    UNDEFINED = auto()
    TOO_FAR = auto()  # The point is beyond a limit on the violations or on the change in x.


class LineFunction(NamedTuple):
    """Each function is given the length of the step."""

    position: Callable[[float], Vector]
    value: Callable[[Sample, float], float]
    slope: Callable[[Point, float], float]
    is_allowed: Callable[[Sample], bool]
    unbounded_below: float  # An objective below this ends the search at once.
    wants_slopes: bool
    needs_constraints: bool = True


class Found(NamedTuple):
    length: float  # It is 0 if no step gave a decrease.
    point: Point | None  # It is None then too, and also if the derivatives are undefined at the best point.
    trials: int
    obstacles: list[Obstacle]


def search_line(evaluator: Evaluator, function: LineFunction, origin: Trial, search: Search) -> Found:
    samples: dict[float, Sample] = {}
    obstacles: list[Obstacle] = []

    def try_step(length: float) -> Trial:
        try:
            sample = evaluator.sample(function.position(length), function.needs_constraints)
            if not function.is_allowed(sample):
                obstacles.append(Obstacle.TOO_FAR)
                return Trial(length, inf)
            sample = samples[length] = evaluator.for_search(sample, function.wants_slopes)
        except Undefined:
            obstacles.append(Obstacle.UNDEFINED)
            return Trial(length, inf)
        value = function.value(sample, length)
        if sample.objective < function.unbounded_below:
            return Trial(length, value, 0.0)
        return (
            Trial(length, value, function.slope(sample, length))
            if isinstance(sample, Point)
            else Trial(length, value)
        )

    length = find_step(try_step, origin, search)
    best = samples[length] if length else None
    try:
        point = best if best is None or isinstance(best, Point) else evaluator.differentiate(best)
    except Undefined:
        point = None
    return Found(length, point, len(samples), obstacles)


def shortest_step(x: Vector, direction: Vector) -> float:
    """Return the step below which x would not change."""
    return float(EPSILON / largest(direction / (np.abs(x) + EPSILON)))
