"""The constraints linearized at a point x, as a scaled program in the step p from that point:

lower <= x + p <= upper   and   row_lower <= c(x) + J(x) p <= row_upper.
"""

import numpy as np

from snopt_py.activeset.core.expand import TIGHTEST
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import Compressor, Triplets
from snopt_py.model.problem import Vector, function_rows, given_scales, nonlinear_columns
from snopt_py.model.records import Listener, Scaling
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.plan import NlpPlan
from snopt_py.qp.program import Hessian, Program, Sparse
from snopt_py.qp.scaling import equilibrate, power_of_two

STRICTNESS = 1e-3  # Subproblems get this share of the tolerances, since the last steps are very short.
FINEST = 1e-15  # Small units bring their optimality tolerance no lower than this.
SLIGHT = 1e-8  # A derivative this small says nothing of those at other points, so it has no say in scales.
STEEPEST = 1e3  # A steeper row is always scaled down to this, or its multiplier would be too small to show.
FLATTEST = 1e-2  # When rows are normalized, a flatter one is scaled up only as much as this one would be.


class Linearization:
    """Vectors hold the columns and then the rows. The rows' units may change with the point."""

    def __init__(self, evaluator: Evaluator, first: Point, plan: NlpPlan, listener: Listener) -> None:
        self.problem = problem = evaluator.problem
        self.n = len(problem.cost)
        self.objective_unit = evaluator.units.objective * (-1.0 if problem.maximize else 1.0)
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.nonlinear = nonlinear_columns(problem)
        self.constraining = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        self.elastic = np.zeros(len(self.lower), np.intc)
        self.elastic[self.n + function_rows(problem)] = BELOW | ABOVE
        self.tolerance = self._usual_tolerance = STRICTNESS * min(
            plan.tolerances.linear, plan.tolerances.nonlinear
        )
        self.unit = self._choose_units(first, plan, listener)
        self._row_unit = self.unit[self.n :].copy()
        self._jacobian: Triplets | None = None
        self._matrix: Sparse | None = None  # It is that Jacobian, scaled and compressed.
        self._compress = Compressor()

    def program(
        self,
        point: Point,
        hessian: Hessian | None = None,
        may_be_indefinite: bool = False,
        normalizes_rows: bool = False,
    ) -> Program:
        """The Hessian must be scaled already. A normalized row has a largest entry of about 1."""
        entries, unit = self._scaled_jacobian(point), self.unit.copy()
        if normalizes_rows:
            largest = entries.absolute().row_maxima()
            factors = power_of_two(np.where(largest > 0, np.maximum(largest, FLATTEST), 1.0))
            entries = entries._replace(value=entries.value / factors[entries.row])
            unit[self.n :] *= factors
            matrix = self._compress(entries)
        else:
            matrix = self._matrix = self._compress(entries) if self._matrix is None else self._matrix
        values = point.values
        return Program(
            matrix=matrix,
            entries=entries,
            lower=(self.lower - values) / unit,
            upper=(self.upper - values) / unit,
            cost=point.gradient * unit[: self.n],
            hessian=hessian,
            may_be_indefinite=may_be_indefinite,
            nonlinear=self.nonlinear,
            elastic=self.elastic,
            unit=unit,
            objective_unit=self.objective_unit,
            constant=self.objective_unit * point.objective,
        )

    def follow(self, row_unit: float) -> None:
        """Tighten the tolerance while a row is violated that may only be so by a small share of its unit."""
        tighter = self._usual_tolerance * min(1.0, 0.1 * row_unit / STRICTNESS)
        self.tolerance = max(tighter, min(TIGHTEST, self._usual_tolerance))

    def reached(self, point: Point, state: Integers, step: Vector) -> Vector:
        """Return where an unscaled step leads, with the variables that are on bounds exactly so."""
        return np.where(
            state == AT_UPPER, self.upper, np.where(state == AT_LOWER, self.lower, point.values + step)
        )

    def _choose_units(self, point: Point, plan: NlpPlan, listener: Listener) -> Vector:
        """Scale option 1 leaves the nonlinear columns and rows alone."""
        if plan.scale_option and (scales := given_scales(self.problem)) is not None:
            listener.hear(Scaling([], power_of_two(scales)))
            return power_of_two(scales)
        held = self.elastic > 0
        held[: self.n] = self.nonlinear
        if plan.scale_option == 0 or (plan.scale_option == 1 and held.all()):
            return np.ones(len(held))
        counts = ~held[self.n :][point.jacobian.row] | (np.abs(point.jacobian.value) > SLIGHT)
        matrix = point.jacobian.where(self.constraining[point.jacobian.row] & counts).compressed()
        if not matrix.nnz:
            return np.ones(len(held))
        unit, passes = equilibrate(matrix, plan.scale_tolerance, held & (plan.scale_option == 1))
        listener.hear(Scaling(passes, unit))
        return unit.copy()

    def _scaled_jacobian(self, point: Point) -> Triplets:
        """A new Jacobian sets the units of the rows."""
        if point.jacobian is not self._jacobian:
            row, column, value, _ = self._jacobian = point.jacobian
            scaled = point.jacobian._replace(value=value * self.constraining[row] * self.unit[column])
            largest = scaled.absolute().row_maxima()
            self.unit[self.n :] = np.maximum(self._row_unit, power_of_two(largest / STEEPEST) * (largest > 0))
            self._scaled = scaled._replace(value=scaled.value / self.unit[self.n :][row])
            self._matrix = None
        return self._scaled
