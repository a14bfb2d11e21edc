"""The constraints linearized at a point, as a scaled program in the step from that point."""

import numpy as np

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.coo import Compressor, Triplets
from snopt_py.model.problem import Problem, Vector, function_rows, given_scales, nonlinear_columns
from snopt_py.model.records import Event, Listener, Notice, Record, Scaling
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.qp.program import Hessian, Program, Sparse
from snopt_py.qp.scaling import equilibrate, power_of_two

STRICTNESS = 1e-3  # of the subproblems' tolerances, since the last steps are shorter than the problem's
SLIGHT = 1e-8  # a derivative this small says nothing of those at other points
STEEPEST = 1e3  # a steeper row is scaled down to this, whatever the option, or its multiplier would not show

_ROUTINE_EVENTS = {Event.FEASIBLE, Event.NONELASTICS_FEASIBLE, Event.FEASIBILITY_LOST, Event.BOUNDS_RESTORED}


class SubproblemListener(Listener):
    """A subproblem's points are not the problem's, and its changes of phase are no news."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.log_frequencies = listener.log_frequencies
        self.wants_factorizations = listener.wants_factorizations

    def hear(self, record: Record) -> None:
        if not (isinstance(record, Notice) and record.event in _ROUTINE_EVENTS):
            self.listener.hear(record)


class Linearization:
    """Vectors hold the columns and then the rows. The rows' units may change with the point."""

    def __init__(self, problem: Problem, first: Point, options: NonlinearOptions, listener: Listener) -> None:
        self.n = len(problem.cost)
        self.problem = problem
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.nonlinear = nonlinear_columns(problem)
        self.constraining = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        self.elastic = np.zeros(len(self.lower), np.intc)
        self.elastic[self.n + function_rows(problem)] = BELOW | ABOVE
        self.tolerance = STRICTNESS * min(options.feasibility_tolerance, options.major_feasibility_tolerance)
        self.unit = self._choose_units(first, options, listener)
        self._row_unit = self.unit[self.n :].copy()
        self._jacobian: object = None
        self._compress = Compressor()

    def program(self, point: Point, hessian: Hessian | None = None) -> Program:
        values, matrix = point.values, self._matrix(point)
        return Program(
            matrix=matrix,
            lower=(self.lower - values) / self.unit,
            upper=(self.upper - values) / self.unit,
            cost=point.gradient * self.unit[: self.n],
            hessian=hessian,
            nonlinear=self.nonlinear,
            unit=self.unit.copy(),
            objective_unit=-1.0 if self.problem.maximize else 1.0,
            constant=-point.objective if self.problem.maximize else point.objective,
        )

    def reached(self, point: Point, variables: Variables) -> Vector:
        """Where the engine's step leads, with the variables that are on bounds exactly so."""
        state = np.asarray(variables.state)
        target = np.where(state == AT_LOWER, self.lower, point.values + variables.value * self.unit)
        return np.where(state == AT_UPPER, self.upper, target)

    def _choose_units(self, point: Point, options: NonlinearOptions, listener: Listener) -> Vector:
        """Scale option 1 leaves the nonlinear columns and rows alone."""
        if options.scale_option and (scales := given_scales(self.problem)) is not None:
            listener.hear(Scaling([], power_of_two(scales)))
            return power_of_two(scales)
        held = self.elastic > 0
        held[: self.n] = self.nonlinear
        if options.scale_option == 0 or (options.scale_option == 1 and held.all()):
            return np.ones(len(held))
        counts = ~held[self.n :][point.jacobian.row] | (np.abs(point.jacobian.value) > SLIGHT)
        matrix = point.jacobian.where(self.constraining[point.jacobian.row] & counts).compressed()
        if not matrix.nnz:
            return np.ones(len(held))
        unit, passes = equilibrate(matrix, options.scale_tolerance, held & (options.scale_option == 1))
        listener.hear(Scaling(passes, unit))
        return unit.copy()

    def jacobian(self, point: Point) -> Triplets:
        """Scaled. This sets the rows' units."""
        if point.jacobian is not self._jacobian:
            row, column, value, _ = self._jacobian = point.jacobian
            scaled = point.jacobian._replace(value=value * self.constraining[row] * self.unit[column])
            steepness = scaled.absolute().row_maxima()
            self.unit[self.n :] = np.maximum(
                self._row_unit, power_of_two(steepness / STEEPEST) * (steepness > 0)
            )
            self._scaled = scaled._replace(value=scaled.value / self.unit[self.n :][row])
            self._compressed: Sparse | None = None
        return self._scaled

    def _matrix(self, point: Point) -> Sparse:
        """The same object for the same Jacobian, which tells the engine to keep its factors."""
        scaled = self.jacobian(point)
        if self._compressed is None:
            self._compressed = self._compress(scaled)
        return self._compressed
