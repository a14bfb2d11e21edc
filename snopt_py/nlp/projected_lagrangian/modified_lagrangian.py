"""The objective of a subproblem, and the line search on it (Murtagh and Saunders 1982).

    L(x) = F(x) - lambda'd(x) + rho |d(x)|^2 / 2

d is the departure of the constraints from their linearization at the origin. With linear constraints L is F.
"""

from math import inf

import numpy as np

from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.reduced_gradient.objective import Line
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector, function_rows
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.globalization.wolfe_search import Search, Trial, find_step
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.solvers.minos.options import MinosOptions

NEGLIGIBLE = 1e-11  # a relative move, after which the old gradient will do


class Lagrangian:
    """`point` is the latest that was evaluated. The engine's variables are the scaled step from `origin`."""

    variables: Variables
    gradient: Vector
    value: float

    def __init__(
        self, evaluator: Evaluator, first: Point, linearization: Linearization, options: MinosOptions
    ) -> None:
        self.evaluator = evaluator
        self.problem = evaluator.problem
        self.linearization = linearization
        self.options = options
        self.rows = function_rows(self.problem)
        self.is_augmented = bool(len(self.rows)) and options.lagrangian
        self.conditions = KktConditions(self.problem, options)
        self.precision = options.function_precision
        self.abyss = min(first.objective, 0.0) - options.unbounded_objective

    def aim(self, origin: Point, multipliers: Vector, penalty: float, violation_limit: float) -> None:
        self.origin = self.point = origin
        self.multipliers, self.penalty = multipliers[self.rows], penalty
        self.violation_limit = violation_limit
        self.is_new = True
        self.met_limit = self.met_undefined = self.is_endless = False

    def refresh(self) -> None:
        """Raises Undefined if the functions are so."""
        if self._has_moved(x := self.reached()):
            self.point = self.evaluator.differentiate(self.evaluator.sample(x, self.options.lagrangian))
        self.is_new = False
        self._adopt(self.point)

    def _has_moved(self, x: Vector) -> bool:
        """A subproblem's first move counts, however small. Later ones come from the engine's corrections."""
        move = np.abs(x - self.point.x)
        if self.is_new:
            return bool((move > 4 * EPSILON * np.abs(x)).any())
        effect = np.abs(self.gradient) @ move
        return bool(
            (move > NEGLIGIBLE * (1 + np.abs(x))).any() or effect > NEGLIGIBLE * (1 + abs(self.value))
        )

    def reached(self) -> Vector:
        x = self.linearization.reached(self.origin, self.variables)[: len(self.origin.x)]
        return np.clip(x, self.problem.lower, self.problem.upper)

    def search(self, line: Line) -> tuple[float, float]:
        start, options = self.reached(), self.options
        direction = (line.direction * self.linearization.unit)[: len(start)]
        slope = float(self.gradient @ direction)
        if (line.longest * np.abs(direction) <= NEGLIGIBLE * (1 + np.abs(start))).all():
            return line.longest, 0.0
        elastic_slope = line.slope - slope
        origin = Trial(0.0, self.value + float(self.gradient @ (start - self.point.x)), line.slope)
        samples: dict[float, Sample] = {}

        def try_step(length: float) -> Trial:
            sample = self._evaluate(
                np.clip(start + length * direction, self.problem.lower, self.problem.upper)
            )
            if sample is None:
                return Trial(length, inf)
            samples[length] = sample
            trial = Trial(length, self._value(sample) + length * elastic_slope)
            if sample.objective < self.abyss and line.longest == inf:
                return trial._replace(slope=0.0)
            if not isinstance(sample, Point):
                return trial
            return trial._replace(slope=float(self._gradient(sample) @ direction) + elastic_slope)

        nonlinear = self.linearization.nonlinear
        damped = options.minor_damping * (1 + largest(start[nonlinear])) / largest(direction[nonlinear])
        endless = options.unbounded_step * (1 + largest(start)) / largest(direction)
        longest = endless if line.longest == inf else line.longest
        search = Search(
            first=min(line.natural if damped < inf else inf, damped, longest),
            shortest=EPSILON / largest(direction / (np.abs(start) + EPSILON)),
            longest=longest,
            tolerance=options.linesearch_tolerance,
            noise=self.noise,
        )
        length = find_step(try_step, origin, search)
        if not length or not self._accept(samples[length]):
            return 0.0, 0.0
        self.is_endless = line.longest == inf and bool(length >= endless or self.point.objective < self.abyss)
        return length, origin.value - self.value - length * elastic_slope

    def _evaluate(self, x: Vector) -> Sample | None:
        try:
            sample = self.evaluator.sample(x, self.options.lagrangian)
            if self.is_augmented and self.conditions.total_violation(sample) > self.violation_limit:
                self.met_limit = True
                return None
            return self.evaluator.for_search(sample, self.options.derivative_linesearch)
        except Undefined:
            self.met_undefined = True
            return None

    def _accept(self, sample: Sample) -> bool:
        try:
            self._adopt(sample if isinstance(sample, Point) else self.evaluator.differentiate(sample))
        except Undefined:
            self.met_undefined = True
            return False
        return True

    def _adopt(self, point: Point) -> None:
        self.point, self.value, self.gradient = point, self._value(point), self._gradient(point)
        np.asarray(self.variables.gradient)[: len(point.x)] = (
            self.gradient * self.linearization.unit[: len(point.x)]
        )
        terms = 1 + abs(point.objective) + abs(point.nonlinear_term)
        if self.is_augmented:
            row_terms = np.abs(point.activity) + point.jacobian.absolute().times(np.abs(point.x))
            terms += float(np.abs(self._pull(point)) @ row_terms)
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
        pull = self._pull(point)
        return point.reduced_gradient(pull) + self.origin.jacobian.transposed_times(pull)

    def _pull(self, sample: Sample) -> Vector:
        """lambda - rho d, for all the rows."""
        pull = np.zeros(len(sample.activity))
        pull[self.rows] = self.multipliers - self.penalty * self._departure(sample)
        return pull
