"""The inquiry that follows when iterates have gone far enough to suggest an unbounded objective.

The objective is followed along a ray, for many more powers of ten.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.kkt_error import KktConditions

CONVINCING = 1e30  # The length of the ray, or the fall along it, must grow by this factor.
LARGEST_GROWTH = 1e3  # Each trial is at most this many times as far out as the last.
STEADY = 0.9  # Each trial must gain this share of what the last one did.
RUNAWAY = 1e-3  # A column takes part in the divergence if it has grown by this share of the most.
ROUNDING = 1e-12  # Far out, a row may be violated by this share of its terms.


class Inquiry(NamedTuple):
    is_unbounded: bool
    lowest: Point


def inquire(conditions: KktConditions, point: Point, previous: Point, first: Point) -> Inquiry:
    """Follow the latest step, and then the columns that have run away since the first point."""
    evaluator, lowest, size = conditions.evaluator, point, _first_sizes(conditions, first)
    for direction in point.x - previous.x, runaway(conditions, point, first):
        if direction.any():
            length = max(largest((point.x - first.x) / size), 1.0) / largest(direction / size)
            is_endless, end = _follow(conditions, point, length * direction, first.objective)
            if is_endless:
                return Inquiry(True, point)
            with suppress(Undefined):
                lowest = evaluator.differentiate(end) if end.objective < lowest.objective else lowest
    return Inquiry(False, lowest)


def runaway(conditions: KktConditions, point: Point, first: Point) -> Vector:
    """Return the way from the first point, in the columns that have grown most."""
    growth = np.abs(point.x - first.x) / _first_sizes(conditions, first)
    return (point.x - first.x) * (growth >= RUNAWAY * largest(growth))


def _first_sizes(conditions: KktConditions, first: Point) -> Vector:
    evaluator = conditions.evaluator
    return np.maximum(np.abs(first.x), evaluator.first_typical.column / evaluator.units.column)


def _follow(conditions: KktConditions, point: Point, step: Vector, first: float) -> tuple[bool, Sample]:
    """Return whether the objective fell steadily through feasible points, and the last of those points.

    If a bound is in the way, the points close in on it instead, since there may be a pole.
    """
    evaluator, problem = conditions.evaluator, conditions.evaluator.problem
    last: Sample = point
    length, growth, gain = 1.0, 2.0, 0.0
    bound = np.where(step > 0, problem.upper, problem.lower)
    room = np.where(step != 0, (bound - point.x) / step, np.inf)
    end = np.where(room == room.min(), bound, point.x + room.min() * step)
    terms = point.jacobian.absolute()
    tolerated = conditions.row_tolerances * np.minimum(terms.times(np.abs(point.x)), 1.0)
    while length < CONVINCING and first - last.objective <= CONVINCING * abs(first - point.objective):
        x = point.x + length * step if room.min() == np.inf else end + (point.x - end) / (1 + length)
        allowed = tolerated + ROUNDING * terms.times(np.abs(x))
        x = np.clip(x, problem.lower, problem.upper)
        if (conditions.violations(evaluator.linear.times(x)) > allowed)[~conditions.is_nonlinear].any():
            return False, last
        try:
            sample = evaluator.trial(x)
        except Undefined:
            return False, last
        if (conditions.violations(sample.activity) > allowed).any() or sample.objective >= last.objective:
            return False, last
        if last.objective - sample.objective < STEADY * gain:
            return False, sample
        gain, last = last.objective - sample.objective, sample
        length, growth = (1 + length) * growth, min(growth * growth, LARGEST_GROWTH)
    return True, last
