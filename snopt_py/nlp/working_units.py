"""The units in which a method works. They are the user's for as long as those suit the problem.

The methods have constants that suit values of about 1, such as the first Hessian and the tolerances of their
subproblems. So a problem whose typical sizes are far from 1 is scaled, at the start or on the way.
"""

from dataclasses import replace

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.linalg.sparse.coo import sums
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.functions.finite_differences import fraction_within_linear_rows
from snopt_py.nlp.functions.second_derivatives import Hessians, are_taped
from snopt_py.nlp.functions.typical_sizes import (
    EXTREME,
    Linearized,
    fit_sizes,
    linear_data,
    linearized,
    row_sizes,
    spans,
)
from snopt_py.nlp.functions.units import Units
from snopt_py.qp.scaling import power_of_two

# A unit suits a size that is within these many binary places below and above it.
COLUMN_RANGE = 7, 7
ROW_RANGE = 7, 14
OBJECTIVE_RANGE = 7, 30
OBJECTIVE_SIZES = 16.0, 2.0**20  # A scaled objective gets a size between these, since it tends to fall.
FLATTEST = 1e-10  # A row whose derivatives vanish keeps a unit of at least this share of its constant term.
FEW = 10  # Among more sizes than this, the least is smaller by chance, so the range reaches that much lower.
MOST_CHANGES = 8
CURVATURE_STEP = 1e-6  # A difference of gradients takes this share of a size.


class UnitChooser:
    """It keeps the evaluator's typical sizes up to date, and proposes units."""

    def __init__(self, hessians: Hessians, x0: Vector, may_scale: bool, linear_tolerance: float) -> None:
        self.hessians, evaluator = hessians, hessians.evaluator
        self.evaluator, self.problem, self.x0 = evaluator, evaluator.original, x0
        self.first_values = self.largest = np.abs(x0)
        self.may_scale, self.changes_left = may_scale, MOST_CHANGES * may_scale
        self.users, self.linear_tolerance = evaluator.units, linear_tolerance
        self.first_curvature = 0.0  # It is the objective's over one size, in the user's units.

    def before_evaluating(self) -> Units:
        """Return units for the linear rows. A column of which nothing is known yet keeps the user's."""
        problem, evaluator = self.problem, self.evaluator
        model = linear_data(problem, self.x0)
        typical = fit_sizes(problem, [self.x0], model, self.users.column)
        is_in_rows = np.bincount(model.jacobian.column, minlength=len(self.x0)) > 0
        is_known = is_in_rows | (self.x0 != 0) | (problem.column_scale is not None)
        evaluator.typical = replace(typical, column=np.where(is_in_rows, typical.column, 1.0))
        column = np.where(is_known, typical.column, 1.0)
        return self._suited_units(self.users, column, model) if self.may_scale else self.users

    def at_first(self, point: Point) -> Units:
        evaluator, model = self.evaluator, self.update_sizes(point, is_first=True)
        evaluator.first_typical = evaluator.typical
        evaluator.first_objective = point.objective * evaluator.units.objective
        evaluator.first_activity = point.activity * evaluator.units.row
        if evaluator.uses_differences:
            self.first_curvature = float(largest(model.curvature * evaluator.typical.column**2))
        if not self.may_scale:
            return self.users
        units = self._suited_units(self.users, evaluator.typical.column, model)
        # The slopes may be small only because the start is near a minimizer. The curvature tells.
        if units.objective < 1 and not (model.curvature.any() or are_taped(self.problem)):
            self.first_curvature = self._downhill_curvature(point)
            least = np.append(np.zeros(len(point.activity)), self.first_curvature)
            return self._suited_units(self.users, evaluator.typical.column, model, least)
        return units

    def better_units(self, model: Linearized, least_sizes: Vector, is_early: bool) -> Units | None:
        """Return None if there are none. The least sizes are for the rows and then the objective.

        Early in a run, a column that began at zero may be small only because it is still on its way.
        """
        if not self.changes_left:
            return None
        present = self.evaluator.units
        least = least_sizes * np.append(present.row, present.objective)
        typical = np.maximum(self.evaluator.typical.column, present.column * (is_early & (self.x0 == 0)))
        units = self._suited_units(present, typical, model, least)
        if units is present:
            return None
        self.changes_left -= 1
        return units

    def forget(self) -> None:
        """The run goes back, so the sizes that it has reached since no longer count."""
        self.largest, self.evaluator.typical = self.first_values, self.evaluator.first_typical

    def is_too_small(self, objective_scale: float) -> bool:
        """Whether the objective has shrunk so much that a review cannot wait."""
        return self.changes_left > 0 and 0 < objective_scale < 2.0 ** (-2 * OBJECTIVE_RANGE[0])

    def update_sizes(self, point: Point, is_first: bool = False) -> Linearized:
        """Fit the evaluator's typical sizes afresh, and return what they were fitted to."""
        evaluator, units = self.evaluator, self.evaluator.units
        own = point.scaled(units.inverse)
        curvature = self._curvature(point) * units.gradient / units.column
        if is_first:
            span = spans(self.problem, own.x, own.objective, own.gradient, curvature)
            evaluator.origin = np.where(span < np.abs(own.x), own.x, 0.0)
            self.first_values = self.largest = np.where(evaluator.origin, span, np.abs(self.x0))
        x = np.where(evaluator.origin, np.maximum(np.abs(own.x - evaluator.origin), self.first_values), own.x)
        self.largest = np.maximum(self.largest, np.abs(x))
        values = np.append(own.activity, own.objective)
        model = linearized(self.problem, x, values, own.gradient, own.jacobian, curvature)
        evaluator.typical = fit_sizes(
            self.problem, [self.first_values, self.largest, x], model, evaluator.typical.column
        )
        return model

    def _curvature(self, point: Point) -> Vector:
        """Return the diagonal of the objective's Hessian, as far as that takes no more of the user's code."""
        problem, n, evaluator = self.problem, len(point.x), self.evaluator
        if evaluator.objective and evaluator.uses_differences and evaluator.sense:
            units = evaluator.units
            return (
                evaluator.differences[evaluator.objective].lengths.curvature * units.column / units.gradient
            )
        if not are_taped(problem) or (problem.objective is None and problem.hessian is None):
            return np.zeros(n)
        if (hessian := self.hessians.if_sparse(point, np.zeros(len(point.activity)))) is None:
            return np.zeros(n)
        diagonal = hessian.where((hessian.row == hessian.column) & np.isfinite(hessian.value))
        return sums(diagonal.row, diagonal.value, n)

    def _downhill_curvature(self, point: Point) -> float:
        """Measure it over one size, with one more gradient. Return zero unless it is positive."""
        evaluator, problem, x = self.evaluator, self.evaluator.problem, point.x
        size = evaluator.typical.column / evaluator.units.column
        downhill = -point.gradient * size * np.where(point.gradient > 0, x > problem.lower, x < problem.upper)
        if evaluator.uses_differences or not (problem.objective and downhill.any()):
            return 0.0
        step = CURVATURE_STEP * size * downhill / largest(downhill)
        fraction = fraction_within_linear_rows(problem, x, step, self.linear_tolerance)
        moved = np.clip(x + fraction * step, problem.lower, problem.upper)
        try:
            change = (evaluator.for_differences(moved).gradient - point.gradient) * (step != 0)
        except Undefined:
            return 0.0
        if not change @ (moved - x) > 0:
            return 0.0
        return float(largest(change * size)) * evaluator.units.objective / (fraction * CURVATURE_STEP)

    def _suited_units(
        self, old: Units, typical: Vector, model: Linearized, least: Vector | float = 0.0
    ) -> Units:
        """Return the old units themselves if they suit. The columns change together, and so do the rows."""
        problem = self.problem

        def suited(unit: Vector, size: Vector, places: tuple[int, int]) -> Vector:
            misfit = np.log2(size / unit)
            lowest = -places[0] - np.log2(max(len(size) / FEW, 1))
            suits = ((lowest <= misfit) & (misfit <= places[1])).all()
            return unit if suits else power_of_two(size, EXTREME)

        column = suited(
            old.column, np.where(problem.lower < problem.upper, typical, old.column), COLUMN_RANGE
        )
        terms = row_sizes(model, column, np.append(old.row, 0.0))
        sizes = np.maximum(terms, least).clip(FLATTEST * np.append(model.constants[:-1], 0.0), 2.0**EXTREME)
        row = suited(old.row, sizes[:-1] if problem.row_scale is None else problem.row_scale, ROW_RANGE)
        objective = unit = np.array([old.objective])
        if terms[-1] and (column is not old.column or suited(unit, sizes[-1:], OBJECTIVE_RANGE) is not unit):
            objective = power_of_two(sizes[-1:] / np.clip(sizes[-1] / unit, *OBJECTIVE_SIZES), EXTREME)
        if column is old.column and row is old.row and objective[0] == old.objective:
            return old
        return Units(column, row, float(objective[0]))
