"""The line search along a subproblem's solution, within the limits on the step and on the violations."""

from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, nonlinear_columns
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.globalization.augmented_lagrangian import Merit
from snopt_py.nlp.globalization.wolfe_search import Search, Trial, find_step
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.qp_subproblem import Direction
from snopt_py.solvers.snopt.options import SnoptOptions

PATIENCE, MOST_RELAXATION = 5, 1e5
NEGLIGIBLE = 1e-11  # a rate of change beside its terms


class Step(NamedTuple):
    length: float  # 0 if no better point was found
    point: Point
    flags: str
    is_endless: bool = False
    trials: int = 1
    is_clear_gain: bool = False  # of more than the noise in the merit function


class Stepper:
    def __init__(
        self, evaluator: Evaluator, conditions: KktConditions, first: Point, options: SnoptOptions
    ) -> None:
        self.evaluator = evaluator
        self.problem = evaluator.problem
        self.conditions = conditions
        self.options = options
        self.precision = options.function_precision
        self.nonlinear = nonlinear_columns(self.problem)
        worst = max(self._violation(first), 1.0)
        self.violation_limit = options.violation_limit * worst
        self.widest_limit, self.times_limited = MOST_RELAXATION * self.violation_limit, 0
        self.abyss = min(first.objective, 0.0) - options.unbounded_objective

    def search(self, point: Point, direction: Direction, merit: Merit) -> Step:
        options, size = self.options, float(np.abs(direction.step).max(initial=0.0))
        origin = Trial(0.0, merit.first_value, merit.slope(point, 0.0))
        if not (direction.outcome is Outcome.OPTIMAL and origin.slope < 0 < size):
            return Step(0.0, point, "")
        curved_size = np.abs(direction.step[self.nonlinear]).max(initial=0.0)
        step_limit = (
            options.major_step_limit * (1 + np.abs(point.x[self.nonlinear]).max(initial=0.0)) / curved_size
        )
        endless = options.unbounded_step / size
        search = Search(
            first=min(1.0, step_limit, endless),
            shortest=EPSILON / np.abs(direction.step / (np.abs(point.x) + EPSILON)).max(),
            longest=min(self._longest_step(point, direction), endless),
            tolerance=options.linesearch_tolerance,
            noise=self.precision * (1 + merit.size_of_terms(point)),
        )
        allowed = max(self.violation_limit, self._violation(point))
        limits = np.where(direction.step > 0, self.problem.upper, self.problem.lower)
        abyss = self.abyss if np.isinf(limits[direction.step != 0]).any() else -inf
        samples: dict[float, Sample] = {0.0: point}
        self.flags = "l" * bool(step_limit < 1)

        def try_step(length: float) -> Trial:
            sample = self._evaluate(self._along(point, direction, length), allowed)
            if sample is None:
                return Trial(length, inf)
            samples[length] = sample
            if sample.objective < abyss:
                return Trial(length, merit.value(sample, length), 0.0)
            trial = Trial(length, merit.value(sample, length))
            return trial._replace(slope=merit.slope(sample, length)) if isinstance(sample, Point) else trial

        length = find_step(try_step, origin, search)
        self._relax_violation_limit()
        best = samples[length]
        try:
            best = best if isinstance(best, Point) else self.evaluator.differentiate(best)
        except Undefined:
            return Step(0.0, point, "D")
        runs_away = best.objective < point.objective and np.abs(best.x).max() > np.abs(point.x).max()
        is_endless = (length >= endless and bool(runs_away) and abyss > -inf) or best.objective < abyss
        return Step(
            length,
            best,
            self.flags,
            is_endless,
            len(samples) - 1,
            merit.value(best, length) < origin.value - search.noise,
        )

    def _relax_violation_limit(self) -> None:
        """The default suits rows of size 1. If it keeps cutting the steps short, these are larger."""
        self.times_limited = (self.times_limited + 1) * (self.flags == "d")
        if (
            self.times_limited >= PATIENCE
            and self.options.violation_limit == type(self.options).violation_limit.default
        ):
            self.violation_limit, self.times_limited = min(10 * self.violation_limit, self.widest_limit), 0

    def _violation(self, sample: Sample) -> float:
        return float(
            self.conditions.violations(sample.activity)[self.conditions.is_nonlinear].max(initial=0.0)
        )

    def _evaluate(self, x: Vector, allowed: float) -> Sample | None:
        try:
            sample = self.evaluator.sample(x)
            if self._violation(sample) > allowed:
                self.flags = "d"
                return None
            return self.evaluator.for_search(sample, self.options.derivative_linesearch)
        except Undefined:
            self.flags = "D"
            return None

    def _along(self, point: Point, direction: Direction, length: float) -> Vector:
        if length == 1:
            return direction.end
        return np.clip(point.x + length * direction.step, self.problem.lower, self.problem.upper)

    def _longest_step(self, point: Point, direction: Direction) -> float:
        """With linear constraints alone, a step may go on to the nearest bound."""
        if self.evaluator.constraints is not None:
            return 1.0
        rate, value = (
            np.concatenate([direction.step, direction.row_step]),
            np.concatenate([point.x, point.activity]),
        )
        terms = np.concatenate(
            [np.zeros(len(point.x)), point.jacobian.absolute().times(np.abs(direction.step))]
        )
        room = np.where(rate > 0, self.conditions.upper - value, self.conditions.lower - value)
        moving = np.abs(rate) > NEGLIGIBLE * terms
        longest = float((room[moving] / rate[moving]).min(initial=inf))
        return longest if longest > 1.001 else 1.0
