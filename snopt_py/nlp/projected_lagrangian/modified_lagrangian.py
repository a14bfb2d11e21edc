"""The objective of a subproblem, and the line search on it (Murtagh and Saunders 1982):

    L(x) = F(x) - lambda'd(x) + rho |d(x)|^2 / 2.

d is the departure of the constraints from their linearization at the origin. With linear constraints L is F.
"""

from math import inf

import numpy as np

from snopt_py.activeset.reduced_gradient.objective import Line
from snopt_py.linalg.sparse.arrays import Integers, largest
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.problem import Vector, function_rows
from snopt_py.nlp.confirmation.divergence import Horizon
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.globalization.line_search import LineFunction, Obstacle, search_line, shortest_step
from snopt_py.nlp.globalization.wolfe_search import Search, Trial
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.nlp.subproblem.linearization import Linearization

NEGLIGIBLE_MOVE = 1e-11  # After a relative move this small, the old gradient will do.


class TooFar(Exception):
    """The subproblem's first feasible point is beyond the limit on the change in x, or on the violations."""


class ModifiedLagrangian:
    """`point` is the latest that was evaluated. The solver's variables are the scaled step from `origin`."""

    gradient: Vector
    value: float
    noise: float

    def __init__(
        self,
        evaluator: Evaluator,
        horizon: Horizon,
        linearization: Linearization,
        conditions: KktConditions,
        settings: LagrangianSettings,
        precision: float,
    ) -> None:
        self.evaluator, self.problem = evaluator, evaluator.problem
        self.linearization, self.conditions, self.settings = linearization, conditions, settings
        self.rows = function_rows(self.problem)
        self.is_augmented = bool(len(self.rows)) and settings.uses_lagrangian
        self.horizon, self.precision = horizon, precision
        self.first_violation, self.met_undefined = 0.0, False

    def begin(
        self, origin: Point, multipliers: Vector, penalty: float, violation_limit: float, reach: float
    ) -> None:
        """Define L for a new subproblem. `reach` limits the change in the nonlinear columns."""
        self.origin = self.point = origin
        self.multipliers, self.penalty = multipliers[self.rows], penalty
        self.violation_limit, self.reach = violation_limit, reach
        self.is_new = True
        self.met_limit = self.met_undefined = self.is_endless = False

    def move_to(self, state: Integers, value: Vector) -> None:
        """Raises Undefined if the functions are so, and TooFar if the first point is so."""
        x, is_first = self.reached(state, value), self.is_new
        if is_first and self.change(x) > self.reach:
            raise TooFar
        if self._has_moved(x):
            self.point = self.evaluator.differentiate(self.evaluator.sample(x, self.settings.uses_lagrangian))
        self.is_new = False
        self._adopt(self.point)
        if is_first:
            self.first_violation = self.conditions.total_violation(self.point) if self.is_augmented else 0.0
            if self.first_violation > self.violation_limit:
                raise TooFar

    def search(self, state: Integers, value: Vector, line: Line) -> tuple[float, float]:
        start, settings, problem = self.reached(state, value), self.settings, self.problem
        direction = (line.direction * self.linearization.unit)[: len(start)]
        if (line.longest * np.abs(direction) <= NEGLIGIBLE_MOVE * (1 + np.abs(start))).all():
            return line.longest, 0.0

        elastic_slope, has_no_bound = line.slope - float(self.gradient @ direction), line.longest == inf
        least = self.horizon.least_objective
        origin = Trial(0.0, self.value + float(self.gradient @ (start - self.point.x)), line.slope)
        function = LineFunction(
            position=lambda length: np.clip(start + length * direction, problem.lower, problem.upper),
            value=lambda sample, length: self._value(sample) + length * elastic_slope,
            slope=lambda point, _: float(self._gradient(point) @ direction) + elastic_slope,
            is_allowed=self._is_allowed,
            unbounded_below=least if has_no_bound else -inf,
            wants_slopes=settings.derivative_linesearch,
            needs_constraints=settings.uses_lagrangian,
        )
        nonlinear = self.linearization.nonlinear
        damped = settings.minor_damping * (1 + largest(start[nonlinear])) / largest(direction[nonlinear])
        endless = self.horizon.longest(direction) * (1 + largest(start))
        longest = endless if has_no_bound else line.longest
        search = Search(
            first=min(line.natural if damped < inf else inf, damped, longest),
            shortest=shortest_step(start, direction),
            longest=longest,
            tolerance=settings.linesearch_tolerance,
            noise=self.noise,
        )
        length, point, _, obstacles = search_line(self.evaluator, function, origin, search)
        self.met_limit |= Obstacle.TOO_FAR in obstacles
        self.met_undefined |= Obstacle.UNDEFINED in obstacles or (bool(length) and point is None)
        if point is None:
            return 0.0, 0.0
        self._adopt(point)
        self.is_endless = has_no_bound and bool(length >= endless or point.objective < least)
        return length, origin.value - self.value - length * elastic_slope

    def scaled_gradient(self) -> Vector:
        return self.gradient * self.linearization.unit[: len(self.gradient)]

    def calls(self) -> tuple[int, int]:
        objective, constraints = self.evaluator.objective, self.evaluator.constraints
        return objective.calls().total if objective else 0, constraints.calls().total if constraints else 0

    def reached(self, state: Integers, value: Vector) -> Vector:
        """Return the x that the solver's variables stand for."""
        x = self.linearization.reached(self.origin, state, value * self.linearization.unit)[
            : len(self.origin.x)
        ]
        return np.clip(x, self.problem.lower, self.problem.upper)

    def change(self, x: Vector) -> np.float64:
        """Return the largest change from the origin in a nonlinear column."""
        return largest((x - self.origin.x)[self.linearization.nonlinear])

    def _has_moved(self, x: Vector) -> bool:
        """A subproblem's first move counts, however small. Later ones come from the solver's corrections."""
        move = np.abs(x - self.point.x)
        if self.is_new:
            return bool((move > 4 * EPSILON * np.abs(x)).any())
        effect = np.abs(self.gradient) @ move
        return bool(
            (move > NEGLIGIBLE_MOVE * (1 + np.abs(x))).any()
            or effect > NEGLIGIBLE_MOVE * (1 + abs(self.value))
        )

    def _is_allowed(self, sample: Sample) -> bool:
        return not (self.is_augmented and self.conditions.total_violation(sample) > self.violation_limit)

    def _adopt(self, point: Point) -> None:
        self.point, self.value, self.gradient = point, self._value(point), self._gradient(point)
        terms = 1 + abs(point.objective) + abs(point.nonlinear_term)
        if self.is_augmented:
            row_terms = np.abs(point.activity) + point.jacobian.absolute().times(np.abs(point.x))
            terms += float(np.abs(self._shifted_multipliers(point)) @ row_terms)
        self.noise = self.precision * terms

    def _departure(self, sample: Sample) -> Vector:
        origin = self.origin
        return (sample.activity - origin.activity - origin.jacobian.times(sample.x - origin.x))[self.rows]

    def _value(self, sample: Sample) -> float:
        if not self.is_augmented:
            return sample.objective
        departure = self._departure(sample)
        return sample.objective + float(departure @ (0.5 * self.penalty * departure - self.multipliers))

    def _gradient(self, point: Point) -> Vector:
        if not self.is_augmented:
            return point.gradient
        multipliers = self._shifted_multipliers(point)
        return point.reduced_gradient(multipliers) + self.origin.jacobian.transposed_times(multipliers)

    def _shifted_multipliers(self, sample: Sample) -> Vector:
        """Return lambda - rho d, with zeros for the linear rows."""
        multipliers = np.zeros(len(sample.activity))
        multipliers[self.rows] = self.multipliers - self.penalty * self._departure(sample)
        return multipliers
