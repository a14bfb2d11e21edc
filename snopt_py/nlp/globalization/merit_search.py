"""A line search on the augmented Lagrangian merit function (Gill, Murray and Saunders 2005, 2.7 and 2.8).

The search keeps the violations of the nonlinear rows within a limit, so that the objective cannot draw the
iterates into a region where it is unbounded and the constraints mean nothing.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.problem import Vector, nonlinear_columns
from snopt_py.model.records import Flags
from snopt_py.nlp.confirmation.divergence import Horizon
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.globalization.augmented_lagrangian import AugmentedLagrangian, PlainObjective
from snopt_py.nlp.globalization.interface import Globalization, StepReport
from snopt_py.nlp.globalization.line_search import LineFunction, Obstacle, search_line, shortest_step
from snopt_py.nlp.globalization.wolfe_search import Search, Trial
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.direction import Direction

PATIENCE = 5  # A violation limit that may widen does so after it has cut this many steps in a row.
MOST_WIDENING = 1e5
NOISIER = 1e3  # Cancellation within a function can make it this much noisier than its stated precision.
NEGLIGIBLE_RATE = 1e-11  # A row whose rate of change is this small, relative to its terms, stays level.

_FLAGS = {Obstacle.UNDEFINED: Flags.UNDEFINED, Obstacle.TOO_FAR: Flags.VIOLATION_LIMIT}


class SearchSettings(NamedTuple):
    tolerance: float  # The slope must fall to this share of the first.
    uses_derivatives: bool
    function_precision: float
    first_penalty: float
    step_limit: float  # The first trial changes x by at most this multiple of 1 + |x|.
    violation_limit: float  # It is relative to the first violation, or to 1 if that is more.
    violation_limit_may_widen: bool  # The default suits rows of size 1, so it is only a guess.


class MeritLineSearch(Globalization):
    def __init__(
        self,
        evaluator: Evaluator,
        conditions: KktConditions,
        horizon: Horizon,
        first: Point,
        multipliers: Vector | None,
        settings: SearchSettings,
    ) -> None:
        self.evaluator, self.problem, self.conditions = evaluator, evaluator.problem, conditions
        self.horizon, self.settings = horizon, settings
        kind = AugmentedLagrangian if evaluator.constraints else PlainObjective
        self.merit = kind(self.problem, settings.first_penalty, multipliers)
        self.precision = settings.function_precision
        self.nonlinear = nonlinear_columns(self.problem)
        self.violation_limit = settings.violation_limit * max(conditions.largest_violation(first), 1.0)
        self.ceiling = inf  # It limits the sum of the violations.
        self.widest_limit, self.times_limited = MOST_WIDENING * self.violation_limit, 0

    def prepare(self, point: Point, direction: Direction, weight: float) -> None:
        self.merit.prepare(point, direction, weight)

    def step(self, point: Point, direction: Direction) -> StepReport:
        settings, merit, size = self.settings, self.merit, float(largest(direction.step))
        origin = Trial(0.0, merit.first_value, merit.first_slope)
        if not (direction.is_solved and origin.slope < 0 < size):
            return StepReport(0.0, point)

        limit = (
            settings.step_limit
            * (1 + largest(point.x[self.nonlinear]))
            / largest(direction.step[self.nonlinear])
        )
        endless = self.horizon.longest(direction.step)
        search = Search(
            first=min(1.0, limit, endless),
            shortest=shortest_step(point.x, direction.step),
            longest=min(self._longest_step(point, direction), endless),
            tolerance=settings.tolerance,
            noise=self.precision * (1 + merit.size_of_terms(point)),
        )
        function = self._line_function(point, direction)
        length, best, trials, obstacles = search_line(self.evaluator, function, origin, search)
        obstacle = obstacles[-1] if obstacles else None
        self._review_violation_limit(obstacle)
        if length and best is None:
            return StepReport(0.0, point, met_undefined=True, flags=Flags.UNDEFINED)

        best = best or point
        runs_away = (
            length >= endless and best.objective < point.objective and largest(best.x) > largest(point.x)
        )
        is_clear_gain = merit.value(best, length) < origin.value - search.noise
        if length:
            merit.advance(length)
        return StepReport(
            length=length,
            point=best,
            multipliers=merit.multipliers,
            trials=trials,
            is_clear_gain=is_clear_gain,
            is_endless=bool(runs_away and function.unbounded_below > -inf)
            or best.objective < function.unbounded_below,
            met_undefined=obstacle is Obstacle.UNDEFINED,
            flags=_FLAGS[obstacle] if obstacle else Flags.STEP_LIMIT if limit < 1 else Flags.NONE,
        )

    def restart(self) -> None:
        self.merit.restart()

    def allow_for_noise(self) -> None:
        self.precision = NOISIER * self.settings.function_precision

    def _line_function(self, point: Point, direction: Direction) -> LineFunction:
        lower, upper, step = self.problem.lower, self.problem.upper, direction.step
        may_go_on_for_ever = np.isinf(np.where(step > 0, upper, lower)[step != 0]).any()
        return LineFunction(
            position=lambda length: (
                direction.end if length == 1 else np.clip(point.x + length * step, lower, upper)
            ),
            value=self.merit.value,
            slope=self.merit.slope,
            is_allowed=self._violation_test(point),
            unbounded_below=self.horizon.least_objective if may_go_on_for_ever else -inf,
            wants_slopes=self.settings.uses_derivatives,
        )

    def _violation_test(self, point: Point) -> Callable[[Sample], bool]:
        """A sample that is no worse than the present point passes in any case."""
        largest_of, total_of = self.conditions.largest_violation, self.conditions.total_violation
        allowed = max(self.violation_limit, largest_of(point))
        if self.ceiling == inf:
            return lambda sample: not largest_of(sample) > allowed
        ceiling = max(self.ceiling, total_of(point))
        return lambda sample: not (largest_of(sample) > allowed or total_of(sample) > ceiling)

    def _review_violation_limit(self, obstacle: Obstacle | None) -> None:
        self.times_limited = self.times_limited + 1 if obstacle is Obstacle.TOO_FAR else 0
        if self.times_limited >= PATIENCE and self.settings.violation_limit_may_widen:
            self.violation_limit, self.times_limited = min(10 * self.violation_limit, self.widest_limit), 0

    def _longest_step(self, point: Point, direction: Direction) -> float:
        """With linear constraints alone, a step may go past the QP's solution to the nearest bound."""
        if self.evaluator.constraints is not None:
            return 1.0
        rate, value = np.concatenate([direction.step, direction.row_step]), point.values
        row_terms = point.jacobian.absolute().times(np.abs(direction.step))
        is_moving = np.abs(rate) > NEGLIGIBLE_RATE * np.concatenate([np.zeros(len(point.x)), row_terms])
        distance = np.where(rate > 0, self.conditions.upper - value, self.conditions.lower - value)
        longest = float((distance[is_moving] / rate[is_moving]).min(initial=inf))
        return longest if longest > 1.001 else 1.0
