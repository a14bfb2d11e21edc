"""The units in which a method works. They are the user's for as long as those suit the problem.

The methods have constants that suit values of about 1, such as the first Hessian and the tolerances of their
subproblems. So a problem whose typical sizes are far from 1 is scaled, at the start or on the way.
"""

from dataclasses import replace

import numpy as np

from snopt_py.linalg.sparse.coo import sums
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.second_derivatives import Hessians, are_taped
from snopt_py.nlp.functions.typical_sizes import Linearized, fit_sizes, linear_data, linearized, row_sizes
from snopt_py.nlp.functions.units import Units

# A unit suits a size that is within these many binary places below and above it.
COLUMN_RANGE = 7, 7
ROW_RANGE = 7, 14
OBJECTIVE_RANGE = 7, 30
OBJECTIVE_SIZES = 16.0, 2.0**20  # A scaled objective gets a size between these, since it tends to fall.
MOST_CHANGES = 8


class UnitChooser:
    """It keeps the evaluator's typical sizes up to date, and proposes units."""

    def __init__(self, evaluator: Evaluator, x0: Vector, may_scale: bool) -> None:
        self.evaluator, self.problem, self.x0, self.largest = evaluator, evaluator.original, x0, np.abs(x0)
        self.changes_left = MOST_CHANGES * may_scale
        self.hessians = Hessians(evaluator)

    def before_evaluating(self) -> Units | None:
        """Return better units than the present ones, if there are any. So do the other methods."""
        units, typical = self._fit([self.x0], linear_data(self.problem, self.x0), 0.0), self.evaluator.typical
        is_in_rows = np.diff(self.problem.matrix.indptr) > 0
        self.evaluator.typical = replace(typical, column=np.where(is_in_rows, typical.column, 1.0))
        return units

    def at_first(self, point: Point) -> Units | None:
        evaluator = self.evaluator
        units = self.at(point, 0.0)
        evaluator.first_typical = evaluator.typical
        evaluator.first_objective = point.objective * evaluator.units.objective
        return units

    def at(self, point: Point, objective_scale: float) -> Units | None:
        """The objective's size is at least the scale that is given."""
        units = self.evaluator.units
        own = point.scaled(units.inverse)
        self.largest = np.maximum(self.largest, np.abs(own.x))
        curvature = self._curvature(point) * units.gradient / units.column
        values = np.append(own.activity, own.objective)
        model = linearized(self.problem, own.x, values, own.gradient, own.jacobian, curvature)
        return self._fit([self.x0, self.largest, own.x], model, objective_scale * units.objective)

    def _curvature(self, point: Point) -> Vector:
        """Return the diagonal of the objective's Hessian, if that takes none of the user's code."""
        problem, n = self.problem, len(point.x)
        if not are_taped(problem) or (problem.objective is None and problem.hessian is None):
            return np.zeros(n)
        if (hessian := self.hessians.if_sparse(point, np.zeros(len(point.activity)))) is None:
            return np.zeros(n)
        diagonal = hessian.where((hessian.row == hessian.column) & np.isfinite(hessian.value))
        return sums(diagonal.row, diagonal.value, n)

    def _fit(self, points: list[Vector], model: Linearized, least_objective: float) -> Units | None:
        problem, present = self.problem, self.evaluator.units
        typical = self.evaluator.typical = fit_sizes(problem, points, model, self.evaluator.typical.column)
        if not self.changes_left:
            return None
        moves = problem.lower < problem.upper
        column = _suited(present.column, np.where(moves, typical.column, present.column), COLUMN_RANGE)
        sizes = row_sizes(model, column, np.append(present.row, 0.0))
        row = _suited(present.row, sizes[:-1] if problem.row_scale is None else problem.row_scale, ROW_RANGE)
        size = max(sizes[-1], least_objective) or present.objective
        objective = present.objective
        if column is not present.column or not _suits(
            np.array([objective]), np.array([size]), OBJECTIVE_RANGE
        ):
            scaled = np.clip(size / objective, *OBJECTIVE_SIZES)
            objective = float(np.exp2(np.rint(np.log2(size / scaled)))) if sizes[-1] else objective
        if column is present.column and row is present.row and objective == present.objective:
            return None
        self.changes_left -= 1
        return Units(column, row, objective)


def _suits(unit: Vector, size: Vector, places: tuple[int, int]) -> bool:
    misfit = np.log2(size / unit)
    return bool(((misfit >= -places[0]) & (misfit <= places[1])).all())


def _suited(unit: Vector, size: Vector, places: tuple[int, int]) -> Vector:
    return unit if _suits(unit, size, places) else np.exp2(np.rint(np.log2(size)))
