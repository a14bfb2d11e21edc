"""When iterates have gone far enough to suggest an unbounded objective, and the inquiry that follows.

No fixed number is large in all units. So a threshold that the user did not choose only raises a suspicion.
The objective is then followed along a ray, for many more powers of ten.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import Thresholds

CONVINCING = 1e30  # The length of the ray, or the fall along it, must grow by this factor.
LARGEST_GROWTH = 1e3  # Each trial is at most this many times as far out as the last.
STEADY = 0.9  # Each trial must gain this share of what the last one did.
RUNAWAY = 1e-3  # A column takes part in the divergence if it has grown by this share of the most.
ROUNDING = 1e-12  # Far out, a row may be violated by this share of its terms.
RECESSION, MOST_INQUIRIES = 1e6, 3  # The thresholds recede by this factor, and at most this often.


class Horizon:
    """The thresholds of a run, in the evaluator's present units."""

    def __init__(self, evaluator: Evaluator, thresholds: Thresholds) -> None:
        self.evaluator, self.thresholds, self.inquiries = evaluator, thresholds, 0

    @property
    def least_objective(self) -> float:
        evaluator, thresholds = self.evaluator, self.thresholds
        origin = min(evaluator.first_objective, 0.0) if thresholds.counts_from_start else 0.0
        return (origin - thresholds.fall) / evaluator.units.objective

    def longest(self, direction: Vector) -> float:
        """Return the multiple of a direction that counts as endless."""
        unit = self.evaluator.units.column if self.thresholds.is_step_given else 1.0
        return float(self.thresholds.step / largest(direction * unit))

    def is_far(self, point: Point, first: Point) -> bool:
        """Whether the way from the first point is endless, for the sizes that the columns had there."""
        size = self.evaluator.first_typical.column / self.evaluator.units.column
        return bool(
            largest((point.x - first.x) / size) > self.thresholds.step or largest(point.x / size) > CONVINCING
        )

    def is_final(self, point: Point) -> bool:
        """Whether the user chose the threshold that was passed, or the run has passed too many."""
        is_low = point.objective <= self.least_objective
        is_given = self.thresholds.is_fall_given if is_low else self.thresholds.is_step_given
        return is_given or self.inquiries >= MOST_INQUIRIES

    def recede(self, point: Point) -> None:
        """Put the thresholds that the user did not choose well beyond this point."""
        old, fall = self.thresholds, -point.objective * self.evaluator.units.objective
        self.inquiries += 1
        self.thresholds = old._replace(
            step=old.step if old.is_step_given else RECESSION * old.step,
            fall=old.fall if old.is_fall_given else RECESSION * max(old.fall, fall),
        )


class Inquiry(NamedTuple):
    is_unbounded: bool
    lowest: Point


def inquire(conditions: KktConditions, point: Point, previous: Point, first: Point) -> Inquiry:
    """Follow the latest step, and then the columns that have run away since the first point."""
    evaluator, lowest = conditions.evaluator, point
    size = np.maximum(np.abs(first.x), evaluator.first_typical.column / evaluator.units.column)
    growth = np.abs(point.x - first.x) / size
    runaway = (point.x - first.x) * (growth >= RUNAWAY * largest(growth))
    for direction in point.x - previous.x, runaway:
        if direction.any():
            length = max(largest(growth), 1.0) / largest(direction / size)
            is_endless, end = _follow(conditions, point, length * direction, first.objective)
            if is_endless:
                return Inquiry(True, point)
            with suppress(Undefined):
                lowest = evaluator.differentiate(end) if end.objective < lowest.objective else lowest
    return Inquiry(False, lowest)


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
