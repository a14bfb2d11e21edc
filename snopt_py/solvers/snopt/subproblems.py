"""The QP subproblem at each point: its scaling, its warm start and its solution in the user's units."""

from dataclasses import dataclass, replace

import numpy as np

from snopt_py.activeset.bfgs import FactoredCurvature
from snopt_py.activeset.engine import Goal
from snopt_py.activeset.monitor import Watch
from snopt_py.activeset.program import Program, Sparse
from snopt_py.activeset.scaling import equilibrate, power_of_two
from snopt_py.activeset.sequential import Cut, SequentialEngine
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Mask, Problem, Vector, function_rows, nonlinear_columns
from snopt_py.model.records import Event, Listener, Notice, Record, Scaling
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW, BETWEEN, SUPERBASIC, Start
from snopt_py.options.snopt import SnoptOptions
from snopt_py.solvers.evaluator import Point
from snopt_py.solvers.settings import engine_settings
from snopt_py.solvers.weakness import is_weak

STRICTNESS = 1e-3  # of the minor tolerances, since the last steps are shorter than those
LOOSENESS = LOOSEST = 1e-2
NEGLIGIBLE = 1e-9  # in a ray, beside its largest entry
SLIGHT = 1e-8  # a derivative this small says nothing of those at other points
STEEPEST = 1e3  # a steeper row is scaled down to this, whatever the option, or its multiplier would not show
NUDGE = 1e-2  # relative
_FLAGS: dict[object, str] = {
    Outcome.INFEASIBLE: "i",
    Outcome.UNBOUNDED: "u",
    Cut.ITERATIONS: "t",
    Cut.NEW_SUPERBASICS: "T",
    Cut.SUPERBASICS: "z",
}
_ROUTINE_EVENTS = {Event.FEASIBLE, Event.NONELASTICS_FEASIBLE, Event.FEASIBILITY_LOST, Event.BOUNDS_RESTORED}


@dataclass(frozen=True, kw_only=True)
class Direction:
    outcome: Outcome
    step: Vector
    row_step: Vector
    end: Vector  # x + step, but exactly on the bounds that are active
    first_feasible: Vector  # the step at which the linearized constraints first held
    multipliers: Vector
    is_violated: Mask  # the elastic rows that stay outside their bounds
    curvature: float  # step' H step
    flags: str


class _Filter(Listener):
    """A subproblem's points are not the problem's, and its changes of phase are no news."""

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.log_frequencies = listener.log_frequencies
        self.wants_factorizations = listener.wants_factorizations

    def hear(self, record: Record) -> None:
        if not (isinstance(record, Notice) and record.event in _ROUTINE_EVENTS):
            self.listener.hear(record)


def choose_units(problem: Problem, point: Point, options: SnoptOptions, listener: Listener) -> Vector:
    """Scale option 1 leaves the nonlinear columns and rows alone."""
    held = np.concatenate([nonlinear_columns(problem), np.zeros(len(problem.row_lower), bool)])
    held[len(problem.cost) + function_rows(problem)] = True
    if options.scale_option == 0 or (options.scale_option == 1 and held.all()):
        return np.ones(len(held))
    constraining = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    counts = ~held[len(problem.cost) :][point.jacobian.row] | (np.abs(point.jacobian.value) > SLIGHT)
    matrix = point.jacobian.where(constraining[point.jacobian.row] & counts).compressed()
    if not matrix.nnz:
        return np.ones(len(held))
    unit, passes = equilibrate(matrix, options.scale_tolerance, held & (options.scale_option == 1))
    listener.hear(Scaling(passes, unit))
    return unit


class Subproblems:
    def __init__(
        self,
        problem: Problem,
        options: SnoptOptions,
        hessian: FactoredCurvature,
        unit: Vector,
        first: Point,
        start: Start,
        listener: Listener,
        watch: Watch,
    ) -> None:
        self.n = len(problem.cost)
        self.problem = problem
        self.hessian = hessian
        self.unit, self.row_unit = unit.copy(), unit[self.n :]
        self.lower = np.concatenate([problem.lower, problem.row_lower])
        self.upper = np.concatenate([problem.upper, problem.row_upper])
        self.nonlinear = nonlinear_columns(problem)
        self.constraining = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        self.elastic = np.zeros(len(unit), np.intc)
        self.elastic[self.n + function_rows(problem)] = BELOW | ABOVE
        self.loosest = options.feasibility_tolerance
        self.strictest = STRICTNESS * min(self.loosest, options.major_feasibility_tolerance)
        self.looseness = LOOSENESS
        self.final_tolerance = STRICTNESS * min(
            options.optimality_tolerance, options.major_optimality_tolerance
        )
        self.goal = Goal()
        self._linearized_at: object = None

        settings = replace(engine_settings(options), feasibility_tolerance=self.strictest)
        allowance = options.minor_iterations, options.new_superbasics
        self.engine = SequentialEngine(self._program(first), settings, _Filter(listener), watch, allowance)
        self.target = _values(first)  # the latest solution, from which the next subproblem starts
        self._start(start)

    def solve(self, point: Point, weight: float, error: float) -> Direction:
        """With a weight, the nonlinear rows are elastic. A large error at the point loosens the solution."""
        engine = self.engine
        if weight != self.goal.weight:
            self.goal = Goal(True, self.elastic, weight) if weight else Goal()
        engine.reload(self._program(point), (self.target - _values(point)) / self.unit)
        engine.optimality_tolerance = max(self.looseness * min(error, LOOSEST), self.final_tolerance)
        engine.variables.tolerance = self.strictest
        outcome = engine.minimize(self.goal)
        if outcome in (Outcome.INFEASIBLE, Outcome.NO_PROGRESS) and engine.variables.tolerance < self.loosest:
            engine.variables.tolerance = self.loosest
            outcome = engine.minimize(self.goal)
        if outcome is Outcome.UNBOUNDED and self._ray_is_curved():
            outcome = Outcome.ILL_CONDITIONED
        return self._direction(point, outcome)

    def tighten(self) -> None:
        self.looseness = LOOSENESS**2

    def nearby(self, point: Point, gradient: Vector, shift: Vector | None) -> Vector:
        """Shift a point, within the linear rows, and on the bounds that the gradient holds."""
        if shift is None:
            angles = 2.4 * np.arange(self.n) + self.engine.progress.iterations + 1
            shift = NUDGE * (1 + np.abs(point.x)) * np.sin(angles)
            shift[(point.x + shift < self.problem.lower) | (point.x + shift > self.problem.upper)] *= -1
        pull = self.hessian(shift / self.unit[: self.n]) / self.unit[: self.n]
        direction = self.solve(replace(point, gradient=gradient - pull), NEGLIGIBLE * self.elastic.any(), 0.0)
        return direction.end if direction.outcome is Outcome.OPTIMAL else point.x

    def _start(self, start: Start) -> None:
        """H gives curvature to every nonlinear column, so all that are free to move begin as superbasics."""
        self.engine.start(Start(start.state, np.zeros(len(start.state)), start.is_basis))
        state = np.asarray(self.engine.variables.state)[: self.n]
        state[self.nonlinear & (state == BETWEEN)] = SUPERBASIC
        if not start.is_basis and self.engine.settings.crash_option:
            self.engine.factorizer.displace_fixed_slacks()

    def _program(self, point: Point) -> Program:
        values, matrix = _values(point), self._matrix(point)
        return Program(
            matrix=matrix,
            lower=(self.lower - values) / self.unit,
            upper=(self.upper - values) / self.unit,
            cost=point.gradient * self.unit[: self.n],
            hessian=self.hessian,
            nonlinear=self.nonlinear,
            unit=self.unit.copy(),
            objective_unit=-1.0 if self.problem.maximize else 1.0,
            constant=-point.objective if self.problem.maximize else point.objective,
        )

    def _matrix(self, point: Point) -> Sparse:
        """The same object for the same Jacobian, which tells the engine to keep its factors."""
        if point.jacobian is not self._linearized_at:
            row, column, value, _ = self._linearized_at = point.jacobian
            scaled = point.jacobian._replace(value=value * self.constraining[row] * self.unit[column])
            steepness = scaled.absolute().row_maxima()
            self.unit[self.n :] = np.maximum(
                self.row_unit, power_of_two(steepness / STEEPEST) * (steepness > 0)
            )
            self._scaled = scaled._replace(value=scaled.value / self.unit[self.n :][row]).compressed()
        return self._scaled

    def _ray_is_curved(self) -> bool:
        """H is definite, so only rounding can make a ray of a direction that moves a nonlinear column."""
        direction = np.zeros(len(self.unit))
        listed = self.engine.reduced.space.direction
        moved = np.asarray(listed.index)[: listed.count]
        direction[np.asarray(self.engine.basis.head)[moved]] = np.abs(listed.value)[moved]
        columns = direction[: self.n]
        return bool((columns[self.nonlinear] >= NEGLIGIBLE * columns.max()).any())

    def _direction(self, point: Point, outcome: Outcome) -> Direction:
        engine, n, unit = self.engine, self.n, self.unit
        state, scaled = np.asarray(engine.variables.state), np.array(engine.variables.value)
        target = np.where(state == AT_LOWER, self.lower, _values(point) + scaled * unit)
        target = np.where(state == AT_UPPER, self.upper, target)
        end = np.clip(target[:n], self.lower[:n], self.upper[:n])
        step = np.where(end == target[:n], scaled[:n] * unit[:n], end - point.x)
        is_violated = np.asarray(engine.variables.side)[n:] & np.asarray(engine.variables.elastic)[n:] != 0
        multipliers, flags = np.zeros(len(unit) - n), _FLAGS.get(outcome, "") + _FLAGS.get(engine.cut, "")
        if outcome is Outcome.OPTIMAL:
            self.target = target
            multipliers = np.asarray(engine.basis.multipliers.value) / unit[n:]
            flags += "i" * bool(is_violated.any()) + "w" * (not self.nonlinear.all() and is_weak(engine, 1))
        return Direction(
            outcome=outcome,
            step=step,
            row_step=point.jacobian.times(step),
            end=end,
            first_feasible=(engine.first_feasible * unit)[:n],
            multipliers=multipliers,
            is_violated=is_violated,
            curvature=float(scaled[:n] @ self.hessian(scaled[:n])),
            flags=flags,
        )


def _values(point: Point) -> Vector:
    return np.concatenate([point.x, point.activity])
