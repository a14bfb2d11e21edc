"""A nonlinear problem at a point: its objective, its rows and their derivatives, linear parts included.

Points are in the evaluator's units. Only the outputs of the user's functions stay as the user gave them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.coo import Adder, Triplets
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, Vector, hessian_times
from snopt_py.nlp.functions.finite_differences import Differences
from snopt_py.nlp.functions.taped_function import function_of
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.functions.user_function import Output, UserFunction

INTERVAL_REDUCTION = 8  # The finest differences divide the central interval by this.


@dataclass(frozen=True)
class Sample:
    """The values at x. `objective` is what is minimized, and `nonlinear_term` has the user's sign."""

    x: Vector
    objective: float
    nonlinear_term: float
    activity: Vector
    hessian_product: Vector  # It is in the user's units.
    outputs: dict[UserFunction, Output]

    @property
    def values(self) -> Vector:
        return np.concatenate([self.x, self.activity])

    @property
    def lacks_derivatives(self) -> bool:
        return any(np.isnan(output.derivatives.value).any() for output in self.outputs.values())


@dataclass(frozen=True)
class Point(Sample):
    """A sample with its first derivatives."""

    gradient: Vector
    jacobian: Triplets

    def reduced_gradient(self, multipliers: Vector) -> Vector:
        return self.gradient - self.jacobian.transposed_times(multipliers)

    def scaled(self, units: Units) -> "Point":
        """Return this point in other units, which are measured in its present ones."""
        if units.are_ones:
            return self
        return Point(
            self.x / units.column,
            self.objective / units.objective,
            self.nonlinear_term / units.objective,
            self.activity / units.row,
            self.hessian_product,
            self.outputs,
            self.gradient / units.gradient,
            units.jacobian(self.jacobian),
        )


class Evaluator:
    """What is minimized is `sense` times the objective. With sense 0 the objective is not even evaluated.

    `problem` is the `original` in the present `units`. The typical sizes are in the user's units, and those
    at the first point are kept, with its objective and its rows.
    """

    def __init__(
        self,
        problem: Problem,
        sense: float,
        derivative_level: int,
        intervals: tuple[float, ...],
        watch: Watch,
        precision: float = EPSILON,
    ) -> None:
        self.original, self.sense, self.precision = problem, sense, precision
        self.typical = self.first_typical = Units.users(problem)
        self.origin = np.zeros(len(problem.cost))  # A column's size is at least its distance from this.
        self.first_objective, self.first_activity = 0.0, np.zeros(len(problem.row_lower))
        self.most_variation = 1.0  # A greater fall from the first objective excuses no more than this one.
        self.objective = function_of(problem, True, derivative_level in (1, 3), watch)
        self.constraints = function_of(problem, False, derivative_level >= 2, watch)
        self.differences = {
            function: Differences(function, *intervals)
            for function in (self.constraints, self.objective)
            if function
        }
        self.change_units(self.typical)
        self.evaluations, self._add = 0, Adder()
        self.on_error: Callable[[Undefined], None] = lambda _: None
        self.uses_differences = self.uses_central_differences = self.uses_finest_differences = False

    def change_units(self, units: Units) -> None:
        self.units, self.problem = units, units.problem(self.original)
        self.linear = Triplets.of(self.problem.matrix)
        for differences in self.differences.values():
            differences.review_lengths(units.column)

    @property
    def can_refine_differences(self) -> bool:
        return self.uses_differences and not self.uses_finest_differences

    def is_within_differences(self, old: Vector, new: Vector) -> bool:
        """Whether a step was taken, but one so short that forward differences could not have guided it."""
        x, step = new * self.units.column, np.abs(new - old) * self.units.column
        return bool(step.any()) and any(
            (step <= each.forward_interval * each.lengths.at(x)).all() for each in self.differences.values()
        )

    def refine_differences(self) -> bool:
        """Go from forward to central differences, then to a shorter interval. After that, return False."""
        if not self.can_refine_differences:
            return False
        self.uses_central_differences, self.uses_finest_differences = True, self.uses_central_differences
        for differences in self.differences.values():
            if self.uses_finest_differences:
                differences.central_interval /= INTERVAL_REDUCTION
            else:
                differences.review_lengths()
        return True

    def with_new_intervals(self, point: Point) -> Point:
        """Estimate the missing derivatives again, with intervals that suit this point."""
        if not self.uses_differences:
            return point
        for differences in self.differences.values():
            differences.review_lengths()
        try:
            return self.differentiate(point)
        except Undefined:
            return point

    def for_search(self, sample: Sample, wants_slopes: bool) -> Sample:
        """Add derivatives for a line search if they are cheap, or if the finest differences are in use."""
        has_slopes = (wants_slopes and not self.uses_differences) or self.uses_finest_differences
        return self.differentiate(sample) if has_slopes else sample

    def at(self, x: Vector) -> Point:
        return self.differentiate(self.sample(x))

    def with_sense(self, point: Point, sense: float) -> Point:
        """Drop the objective or take it up again. If it cannot be evaluated here, nothing changes."""
        before, self.sense = self.sense, sense
        try:
            return self.differentiate(self._sample(point.x, point.outputs))
        except BaseException:
            self.sense = before
            raise

    def sample(self, x: Vector, with_constraints: bool = True) -> Sample:
        """Evaluate at x, or raise Undefined. Without the constraints, rows have only their linear parts."""
        self.evaluations += with_constraints or self.objective is not None
        try:
            return self._sample(x, {}, with_constraints)
        except Undefined as error:
            self.on_error(error)
            raise

    def trial(self, x: Vector) -> Sample:
        """Evaluate at a point that no method asked for, so that it is no error if that raises Undefined."""
        self.evaluations += 1
        return self._sample(x, {})

    def for_differences(self, x: Vector) -> Point:
        """Evaluate at a point that serves only to estimate second derivatives."""
        users_x = x * self.units.column
        functions = [each for each in self.differences if self.sense or not each.is_objective]
        return self.differentiate(
            self._sample(x, {each: each.output(users_x, "check") for each in functions})
        )

    def completed(self, point: Point) -> Point:
        """Return the point with its constraints evaluated, if they were left out."""
        if not self.constraints or self.constraints in point.outputs:
            return point
        self.evaluations += self.objective is None
        return self.with_sense(point, self.sense)

    def _sample(self, x: Vector, known: dict[UserFunction, Output], with_constraints: bool = True) -> Sample:
        problem, units, activity, outputs = self.problem, self.units, self.linear.times(x), {}
        users_x, constraints = x * units.column, self.constraints
        if constraints and with_constraints:
            outputs[constraints] = known.get(constraints) or constraints.output(users_x)
            activity[constraints.rows] += outputs[constraints].values / units.row[constraints.rows]
        product = hessian_times(self.original, users_x)
        term = 0.5 * float(users_x @ product)
        if self.objective and self.sense:
            outputs[self.objective] = known.get(self.objective) or self.objective.output(users_x)
            term += float(outputs[self.objective].values[0])
        term /= units.objective
        objective = self.sense * (problem.constant + float(problem.cost @ x) + term)
        if not np.isfinite(objective):
            raise Undefined("the objective overflows")
        return Sample(x, objective, term, activity, product, outputs)

    def differentiate(self, sample: Sample) -> Point:
        gradient, jacobian, units = self.original.cost + sample.hessian_product, self.linear, self.units
        users_x = sample.x * units.column
        for function, output in sample.outputs.items():
            derivatives = self.differences[function].complete(users_x, output, self.uses_central_differences)
            self.uses_differences |= derivatives is not output.derivatives
            if function.is_objective:
                gradient = gradient + derivatives.transposed_times(np.ones(1))
            else:
                jacobian = self._add(jacobian, units.jacobian(function.in_problem_rows(derivatives)))
        values = sample.x, sample.objective, sample.nonlinear_term, sample.activity, sample.hessian_product
        return Point(*values, sample.outputs, self.sense * gradient / units.gradient, jacobian)
