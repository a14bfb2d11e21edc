"""The QP subproblem at each point: its warm start and its solution in the user's units."""

from dataclasses import dataclass, replace

import numpy as np

from snopt_py.activeset.basis.initial_basis import place
from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.reduced_hessian.early_termination import Cut, SequentialEngine
from snopt_py.activeset.reduced_hessian.weak_minimizer import is_weak
from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Integers, Mask
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Listener
from snopt_py.model.start import BETWEEN, SUPERBASIC, Start
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.hessian.bfgs_factors import BfgsFactors
from snopt_py.nlp.subproblem.linearization import STRICTNESS, Linearization, SubproblemListener
from snopt_py.pipelines.settings import engine_settings
from snopt_py.solvers.snopt.options import SnoptOptions

LOOSENESS = LOOSEST = 1e-2
NEGLIGIBLE = 1e-9  # in a ray, beside its largest entry

_FLAGS: dict[object, str] = {
    Outcome.INFEASIBLE: "i",
    Outcome.UNBOUNDED: "u",
    Cut.ITERATIONS: "t",
    Cut.NEW_SUPERBASICS: "T",
    Cut.SUPERBASICS: "z",
}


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


class Subproblems:
    def __init__(
        self,
        linearization: Linearization,
        options: SnoptOptions,
        hessian: BfgsFactors,
        first: Point,
        start: Start,
        listener: Listener,
        watch: Watch,
    ) -> None:
        self.linearization = linearization
        self.n, self.unit, self.nonlinear = linearization.n, linearization.unit, linearization.nonlinear
        self.hessian = hessian
        self.loosest, self.strictest = options.feasibility_tolerance, linearization.tolerance
        self.looseness = LOOSENESS
        self.final_tolerance = STRICTNESS * min(
            options.optimality_tolerance, options.major_optimality_tolerance
        )
        self.goal = Goal()

        settings = replace(engine_settings(options), feasibility_tolerance=self.strictest)
        allowance = options.minor_iterations, options.new_superbasics
        program = linearization.program(first, hessian)
        self.engine = SequentialEngine(program, settings, SubproblemListener(listener), watch, allowance)
        self.target = first.values  # the latest solution, from which the next subproblem starts
        self._pending: Start | None = start  # a first basis is not chosen until it is needed

    def solve(self, point: Point, weight: float, error: float) -> Direction:
        """With a weight, the nonlinear rows are elastic. A large error at the point loosens the solution."""
        engine = self._started_engine()
        if weight != self.goal.weight:
            self.goal = Goal(True, self.linearization.elastic, weight) if weight else Goal()
        program = self.linearization.program(point, self.hessian)
        engine.reload(program, (self.target - point.values) / self.unit)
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

    @property
    def state(self) -> Integers:
        return np.array(self.engine.variables.state)

    @property
    def superbasics(self) -> int:
        return self.engine.basis.superbasics

    def take_over(self, state: Integers, point: Point) -> None:
        """From a working set with no basis."""
        engine, self.target, self._pending = self.engine, point.values, None
        engine.reload(self.linearization.program(point, self.hessian), np.zeros(len(state)))
        place(engine.variables, state, np.zeros(len(state)))
        engine.factorizer.build_basis(np.asarray(engine.variables.state) == SUPERBASIC)
        engine.forget_factors()

    def _started_engine(self) -> SequentialEngine:
        """H gives curvature to every nonlinear column, so all that are free to move begin as superbasics."""
        engine, start, self._pending = self.engine, self._pending, None
        if start:
            engine.start(Start(start.state, np.zeros(len(start.state)), start.is_basis))
            state = np.asarray(engine.variables.state)[: self.n]
            state[self.nonlinear & (state == BETWEEN)] = SUPERBASIC
            if not start.is_basis and engine.settings.crash_option:
                engine.factorizer.displace_fixed_slacks()
        return engine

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
        scaled, target = np.array(engine.variables.value), self.linearization.reached(point, engine.variables)
        end = target[:n].clip(self.linearization.lower[:n], self.linearization.upper[:n])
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
