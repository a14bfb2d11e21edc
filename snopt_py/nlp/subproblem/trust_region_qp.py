"""The QP within the trust region: on the dense engine if it is small, and otherwise on the sparse one."""

from dataclasses import dataclass, replace

import numpy as np

from snopt_py.activeset.core.driver import Driver, Goal
from snopt_py.activeset.dense.solver import DenseEngine
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Integers, Mask
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, given_scales
from snopt_py.model.records import Listener
from snopt_py.model.solution import FilterStatistics
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.subproblem.linearization import STRICTNESS, Linearization, SubproblemListener
from snopt_py.pipelines.settings import engine_settings
from snopt_py.qp.program import Program, Sparse
from snopt_py.solvers.filtersqp.options import FiltersqpOptions

MOST_SWEEPS = 20  # iterations for each variable, after which a QP has failed


@dataclass(frozen=True)
class Model:
    """With `is_elastic`, the violations of the nonlinear rows take the place of the objective."""

    point: Point
    hessian: Sparse
    is_elastic: bool


@dataclass(frozen=True, kw_only=True)
class Step:
    outcome: Outcome
    end: Vector  # exactly on the bounds that are active
    length: float  # in the norm of the trust region
    activity: Vector  # of the linearized rows
    multipliers: Vector
    is_violated: Mask  # the set J
    change: float  # in the quadratic, without the violations


class Subproblems:
    def __init__(
        self,
        linearization: Linearization,
        first: Model,
        start: Start,
        options: FiltersqpOptions,
        listener: Listener,
        watch: Watch,
        statistics: FilterStatistics,
    ) -> None:
        self.linearization = linearization
        self.options = options
        self.statistics = statistics
        self.n, self.unit = linearization.n, linearization.unit
        scales = given_scales(linearization.problem)
        self.scale = np.ones(len(self.unit)) if scales is None else scales
        settings = replace(
            engine_settings(options),
            feasibility_tolerance=linearization.tolerance,
            optimality_tolerance=STRICTNESS * options.major_optimality_tolerance,
        )
        kind = _SequentialDenseEngine if self.n <= options.dense_limit else Engine
        self._scaled: tuple[Model, Program] | None = None
        self.engine: Driver = kind(self._program(first), settings, SubproblemListener(listener), watch)
        self.engine.start(Start(start.state, np.zeros(len(self.unit)), start.is_basis))
        if isinstance(self.engine, Engine) and not start.is_basis:
            self.engine.factorizer.displace_fixed_slacks()
        self.state: Integers = np.array(self.engine.variables.state)  # without the trust region's bounds
        self.state[: self.n][linearization.nonlinear & (self.state[: self.n] == BETWEEN)] = SUPERBASIC
        self.is_warm = start.is_basis

    def solve(self, model: Model, radius: float, shift: Vector | None = None) -> Step:
        """`shift` is added to the rows, for a second-order correction."""
        goal = Goal(True, self.linearization.elastic, 1.0) if model.is_elastic else Goal()
        return self._step(model, self._minimize(model, radius, shift, goal), radius)

    def is_feasible(self, model: Model, radius: float) -> bool:
        return self._minimize(model, radius, None, Goal(objective=False)) is Outcome.OPTIMAL

    def go_cold(self) -> None:
        """The next QP starts from a zero step, with no row held."""
        self.state = np.where(np.arange(len(self.unit)) < self.n, BETWEEN, BASIC).astype(np.intc)
        self.is_warm = False

    def _program(self, model: Model) -> Program:
        if self._scaled is None or self._scaled[0] is not model:
            hessian, unit = model.hessian.copy(), self.unit[: self.n]
            hessian.data *= np.repeat(unit, np.diff(hessian.indptr)) * unit[hessian.indices]
            program = self.linearization.program(model.point, hessian)
            program = replace(program, may_be_indefinite=True, unit=program.unit / self.scale)
            if model.is_elastic:
                program = replace(program, cost=np.zeros(self.n), constant=0.0, objective_unit=1.0)
            self._scaled = model, program
        return self._scaled[1]

    def _minimize(self, model: Model, radius: float, shift: Vector | None, goal: Goal) -> Outcome:
        engine, program, n = self.engine, self._program(model), self.n
        reach, lower, upper = radius / program.unit[:n], program.lower.copy(), program.upper.copy()
        lower[:n], upper[:n] = np.maximum(lower[:n], -reach), np.minimum(upper[:n], reach)
        if shift is not None:
            lower[n:], upper[n:] = lower[n:] - shift / self.unit[n:], upper[n:] - shift / self.unit[n:]
        engine.restart(replace(program, lower=lower, upper=upper), Start(self.state, np.zeros(len(lower))))
        allowance = engine.counters.iterations + 1000 + MOST_SWEEPS * len(lower)
        engine.counters.limit = min(self.options.iterations_limit, allowance)
        engine.variables.tolerance = min(self.linearization.tolerance, STRICTNESS * radius)
        outcome = engine.minimize(goal)
        if outcome in (Outcome.INFEASIBLE, Outcome.NO_PROGRESS) and self._is_nearly_feasible(program):
            engine.variables.tolerance = self.options.feasibility_tolerance
            outcome = engine.minimize(goal)

        self.statistics.warm_subproblems += self.is_warm
        self.statistics.cold_subproblems += not self.is_warm
        self.state, self.is_warm = np.array(engine.variables.state), True
        by_radius = np.where(self.state == AT_LOWER, lower > program.lower, upper < program.upper)[:n]
        self.state[:n][by_radius & (self.state[:n] <= AT_UPPER)] = SUPERBASIC
        has_failed = outcome is Outcome.ITERATION_LIMIT and allowance < self.options.iterations_limit
        return Outcome.NO_PROGRESS if has_failed else outcome

    def _is_nearly_feasible(self, program: Program) -> bool:
        return bool(np.maximum(program.lower, -program.upper).max() <= self.options.feasibility_tolerance)

    def _step(self, model: Model, outcome: Outcome, radius: float) -> Step:
        engine, n, point, bounds = self.engine, self.n, model.point, self.linearization
        variables, state = engine.variables, self.state[: self.n]
        end = np.clip(point.x + variables.value[:n] * self.unit[:n], bounds.lower[:n], bounds.upper[:n])
        is_on_bound = (state <= AT_UPPER) & (outcome is Outcome.OPTIMAL)
        end = np.where(is_on_bound, np.where(state == AT_LOWER, bounds.lower[:n], bounds.upper[:n]), end)
        step, multipliers = end - point.x, np.zeros(len(point.activity))
        if outcome is Outcome.OPTIMAL:
            multipliers = engine.row_multipliers() / self.unit[n:]
        slope = 0.0 if model.is_elastic else point.gradient @ step
        return Step(
            outcome=outcome,
            end=end,
            length=min(float(np.abs(step / self.scale[:n]).max(initial=0.0)), radius),
            activity=point.activity + point.jacobian.times(step),
            multipliers=multipliers,
            is_violated=np.asarray(variables.side)[n:] & np.asarray(variables.elastic)[n:] != 0,
            change=float(slope + 0.5 * step @ (model.hessian @ step)),
        )


class _SequentialDenseEngine(DenseEngine):
    confirms_afresh = False  # optimality is judged on the true functions
