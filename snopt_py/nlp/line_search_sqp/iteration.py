"""The major iterations of the SQP method (Gill, Murray and Saunders 2005, section 6.5)."""

from dataclasses import replace

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, nonlinear_columns
from snopt_py.model.records import Listener, Major
from snopt_py.model.solution import Ray
from snopt_py.model.start import Memory, Start
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.globalization.augmented_lagrangian import Merit, PlainMerit
from snopt_py.nlp.globalization.merit_search import Step, Stepper
from snopt_py.nlp.hessian.bfgs import QuasiNewton
from snopt_py.nlp.hessian.exact import ExactHessian
from snopt_py.nlp.hessian.modified_secant import Move, find_secant
from snopt_py.nlp.line_search_sqp.hessian_switch import Strategy
from snopt_py.nlp.line_search_sqp.recovery import Recovery
from snopt_py.nlp.state import LIMITS, Method, Observer
from snopt_py.nlp.subproblem.elastic_weight import SOLVED, Elastic
from snopt_py.nlp.subproblem.kkt_subproblem import KktSubproblems
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.nlp.subproblem.qp_subproblem import Direction, Subproblems
from snopt_py.solvers.snopt.options import SnoptOptions


class Sqp(Method):
    """The multipliers are the latest subproblem's."""

    options: SnoptOptions

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        start: Start,
        options: SnoptOptions,
        listener: Listener,
        watch: Watch,
    ) -> None:
        problem = evaluator.problem
        self.linearization = Linearization(problem, first, options, listener)
        self.quasi_newton = QuasiNewton(nonlinear_columns(problem), self.unit, options, start.memory)
        self.on_engine = Subproblems(
            self.linearization, options, self.quasi_newton.factors, first, start, listener, watch
        )
        self.hessian: QuasiNewton | ExactHessian = self.quasi_newton
        self.subproblems: Subproblems | KktSubproblems = self.on_engine
        self.engine = self.on_engine.engine
        self.start = start
        self.merit = (Merit if evaluator.constraints else PlainMerit)(
            problem, options.penalty_parameter, start.multipliers
        )
        self.elastic = Elastic(options.elastic_weight, bool(len(self.merit.rows)), self.engine.monitor)
        super().__init__(evaluator, first, options, self.engine.monitor)
        self.stepper = Stepper(evaluator, self.conditions, first, options)
        self.recovery, self.strategy = Recovery(self), Strategy(self)
        self.flags = "" if start.memory else "r"

    def run(self, observe: Observer) -> Outcome:
        self.strategy.begin(self.start)
        if self.options.elastic_mode == 2:
            self.elastic.start(self.point)
        while True:
            direction = self._solve_subproblem()
            self.merit.aim(self.point, direction, self.elastic.weight)
            limit = self.limit(observe)
            outcome = self._verdict(direction)
            if limit:
                return self.goal if outcome is self.goal else limit
            outcome = outcome or self._take_step(direction)
            if outcome and (final := self.review.stands(outcome)):
                return final

    def _take_step(self, direction: Direction) -> Outcome | None:
        step = self.stepper.search(self.point, direction, self.merit)
        self.begin_major(step.length, step.flags)
        if step.length > 0:
            self.merit.advance(step.length)
            self._update_hessian(direction, step)
            self.move_to(step.point)
            self.strategy.review_pace()
        if step.is_endless and self.errors.is_feasible:
            return Outcome.UNBOUNDED
        if step.is_endless and not self.elastic.strengthen(self.point):
            return Outcome.VIOLATION_LIMIT
        if self.recovery.is_stuck(step) and not self.recovery.try_remedy():
            return self.recovery.judge_failure(direction, step)
        return None

    def forget(self, was_led_astray: bool) -> None:
        self.merit.restart()
        self.elastic.leave(was_led_astray)
        self.hessian.reset(keep_diagonal=False)

    def annotate(self, record: Major) -> Major:
        record = replace(
            record,
            merit=-self.merit.first_value if self.evaluator.problem.maximize else self.merit.first_value,
            superbasics=self.subproblems.superbasics,
            penalty=float(np.linalg.norm(self.merit.penalties)),
        )
        if isinstance(self.subproblems, KktSubproblems):
            return replace(record, factor_nonzeros=self.subproblems.factor_nonzeros)
        engine, direction_solver = self.engine, self.engine.reduced.superbasics.direction_solver
        return replace(
            record,
            factor_nonzeros=engine.basis.lu.nonzeros,
            swaps=engine.factorizer.take_swaps(),
            condition=direction_solver.condition() if direction_solver else 0.0,
        )

    @property
    def state(self) -> Integers:
        return self.subproblems.state.copy()

    def basis(self) -> Integers:
        if self.subproblems is not self.on_engine:
            self.on_engine.take_over(self.subproblems.state, self.point)
        return self.on_engine.state

    @property
    def unit(self) -> Vector:
        return self.linearization.unit

    @property
    def weight(self) -> float:
        return self.elastic.weight

    def memory(self) -> Memory:
        return self.quasi_newton.memory()

    def _solve_subproblem(self) -> Direction:
        while True:
            direction = self.subproblems.solve(self.point, self.elastic.weight, self.errors.optimality)
            is_ray = direction.outcome is Outcome.UNBOUNDED
            self.ray = Ray(self.engine.method.entering, self.engine.method.sign > 0) if is_ray else None
            if direction.outcome is Outcome.OPTIMAL:
                self.multipliers = direction.multipliers
                self.measure()
            if not self._calls_for_another(direction):
                self.flags += direction.flags + "c" * self.evaluator.uses_central_differences
                return direction
            self.flags += "".join(set(direction.flags) & set("iu"))

    def _calls_for_another(self, direction: Direction) -> bool:
        """Change the subproblem, if this one's outcome shows that it was not the right one."""
        outcome, elastic, point, errors = direction.outcome, self.elastic, self.point, self.errors
        if outcome in LIMITS:
            return False
        if outcome is Outcome.UNBOUNDED:
            return bool(elastic.weight or not errors.is_feasible) and elastic.strengthen(point)
        if outcome is Outcome.ILL_CONDITIONED and self.subproblems is not self.on_engine:
            return self.strategy.try_other()
        if outcome is Outcome.ILL_CONDITIONED and not self.quasi_newton.is_identity:
            self.flags += self.hessian.reset(keep_diagonal=True)
            return True
        if outcome is not Outcome.OPTIMAL:
            return elastic.start(point)
        if self.needs_finer_differences():
            return self.refine_differences()
        if not elastic.weight:
            largest = np.abs(self.multipliers[self.merit.rows]).max(initial=0.0)
            return bool(largest > elastic.first_weight(point)) and elastic.start(point)
        stays_infeasible = direction.is_violated.any() and not errors.is_feasible
        is_solved = errors.is_optimal or errors.optimality <= SOLVED
        return bool(stays_infeasible) and is_solved and elastic.strengthen(point)

    def _verdict(self, direction: Direction) -> Outcome | None:
        errors = self.errors
        if errors.is_feasible and not self.evaluator.sense:
            return Outcome.FEASIBLE
        if direction.outcome in (*LIMITS, Outcome.UNBOUNDED):
            return direction.outcome
        if errors.is_feasible and errors.is_optimal:
            return Outcome.OPTIMAL
        if errors.is_optimal and direction.outcome is Outcome.OPTIMAL and direction.is_violated.any():
            return Outcome.NONLINEAR_INFEASIBLE
        return None

    def _update_hessian(self, direction: Direction, step: Step) -> None:
        multipliers = direction.multipliers * self.conditions.is_nonlinear
        if isinstance(self.hessian, ExactHessian):
            multipliers[self.merit.rows] = self.merit.multipliers
            self.hessian.learn(direction, step.length, multipliers)
            return
        move = Move(self.point, step.point, step.length, step.length * direction.first_feasible, multipliers)
        if (secant := find_secant(move, self.hessian, self.evaluator)) is None:
            self.flags += self.hessian.skip()
            return
        flags, change = self.hessian.update(secant.step, secant.gradient_change)
        self.flags += secant.flags + flags
        if change and self.evaluator.constraints is None and self.subproblems is self.on_engine:
            self.engine.carry_update(*change)
