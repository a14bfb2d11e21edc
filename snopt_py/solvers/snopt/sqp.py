"""The major iterations of the SQP method (Gill, Murray and Saunders 2005, section 6.5)."""

from collections.abc import Callable

import numpy as np

from snopt_py.activeset.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import nonlinear_columns
from snopt_py.model.records import Event, Listener
from snopt_py.model.start import Start
from snopt_py.options.snopt import SnoptOptions
from snopt_py.solvers.evaluator import Evaluator, Point
from snopt_py.solvers.snopt.convergence import Gauge
from snopt_py.solvers.snopt.elastic import SOLVED, Elastic
from snopt_py.solvers.snopt.merit import Merit
from snopt_py.solvers.snopt.quasi_newton import QuasiNewton
from snopt_py.solvers.snopt.recovery import Recovery
from snopt_py.solvers.snopt.review import Review
from snopt_py.solvers.snopt.secant import Move, find_secant
from snopt_py.solvers.snopt.stepping import Step, Stepper
from snopt_py.solvers.snopt.subproblems import Direction, Subproblems, choose_units

FORWARD_ACCURACY = 1e-4  # nearer optimality than this, differences are central
_LIMITS = Outcome.ITERATION_LIMIT, Outcome.TIME_LIMIT, Outcome.INTERRUPTED


class Sqp:
    """`multipliers` are the latest subproblem's, and `errors` are those of `point` with them."""

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        start: Start,
        options: SnoptOptions,
        listener: Listener,
        watch: Watch,
    ) -> None:
        problem, unit = evaluator.problem, choose_units(evaluator.problem, first, options, listener)
        self.evaluator = evaluator
        self.options = options
        self.watch = watch
        self.hessian = QuasiNewton(nonlinear_columns(problem), unit, options, start.memory)
        self.subproblems = Subproblems(
            problem, options, self.hessian.factors, unit, first, start, listener, watch
        )
        self.engine = self.subproblems.engine
        self.gauge = Gauge(problem, options)
        self.merit = Merit(problem, options.penalty_parameter, start.multipliers)
        self.stepper = Stepper(evaluator, self.gauge, first, options)
        self.elastic = Elastic(options.elastic_weight, bool(len(self.merit.rows)), self.engine.monitor)
        self.recovery = Recovery(self)
        self.review = Review(self, first)

        self.multipliers = np.zeros(len(first.activity))
        self.major, self.step_length, self.flags = 0, 0.0, "" if start.memory else "r"
        self.goal = Outcome.OPTIMAL if evaluator.sense else Outcome.FEASIBLE
        self.move_to(first)

    def run(self, observe: Callable[["Sqp"], bool]) -> Outcome:
        """`observe` sees each major iteration, and returns True to end the run."""
        if self.options.elastic_mode == 2:
            self.elastic.start(self.point)
        while True:
            direction = self._solve_subproblem()
            self.merit.aim(self.point, direction, self.elastic.weight)
            limit = Outcome.INTERRUPTED if observe(self) else self._limit()
            outcome = self._verdict(direction)
            if limit:
                return self.goal if outcome is self.goal else limit
            outcome = outcome or self._take_step(direction)
            if outcome and (final := self.review.stands(outcome)):
                return final

    def _take_step(self, direction: Direction) -> Outcome | None:
        step = self.stepper.search(self.point, direction, self.merit)
        self.begin_major(step)
        if step.length > 0:
            self._update_hessian(direction, step)
            self.merit.advance(step.length)
            self.move_to(step.point)
        if step.is_endless and self.errors.is_feasible:
            return Outcome.UNBOUNDED
        if step.is_endless and not self.elastic.strengthen(self.point):
            return Outcome.VIOLATION_LIMIT
        if self.recovery.is_stuck(step) and not self.recovery.try_remedy():
            return self.recovery.judge_failure(direction, step)
        return None

    def begin_major(self, step: Step) -> None:
        self.major, self.step_length, self.flags = self.major + 1, step.length, step.flags

    def move_to(self, point: Point) -> None:
        self.point = point
        self._measure()
        if self.gauge.is_surely_feasible(point):
            self.review.feasible = point

    def forget(self) -> None:
        """Drop the multipliers, the penalties, the elastic weight and the curvature."""
        self.multipliers = np.zeros(len(self.multipliers))
        self.merit.restart()
        self.elastic.leave()
        self.hessian.reset(keep_diagonal=False)

    def refine_differences(self) -> bool:
        if not self.evaluator.refine_differences():
            return False
        self.engine.monitor.notify(
            Event.FINER_DIFFERENCES if self.evaluator.uses_finest_differences else Event.CENTRAL_DIFFERENCES
        )
        self.move_to(self.evaluator.differentiate(self.point))
        return True

    def _measure(self) -> None:
        """Where the objective is level, any feasible point is stationary, with zero multipliers."""
        self.errors = self.gauge.measure(self.point, self.multipliers, self.elastic.weight)
        if self.errors.is_feasible and self.multipliers.any() and not self.point.gradient.any():
            self.multipliers = np.zeros(len(self.multipliers))
            self._measure()

    def _solve_subproblem(self) -> Direction:
        while True:
            direction = self.subproblems.solve(self.point, self.elastic.weight, self.errors.optimality)
            if direction.outcome is Outcome.OPTIMAL:
                self.multipliers = direction.multipliers
                self._measure()
            if not self._calls_for_another(direction):
                self.flags += direction.flags + "c" * self.evaluator.uses_central_differences
                return direction
            self.flags += "".join(set(direction.flags) & set("iu"))

    def _calls_for_another(self, direction: Direction) -> bool:
        """Change the subproblem, if this one's outcome shows that it was not the right one."""
        outcome, elastic, point, errors = direction.outcome, self.elastic, self.point, self.errors
        if outcome in _LIMITS:
            return False
        if outcome is Outcome.UNBOUNDED:
            return bool(elastic.weight or not errors.is_feasible) and elastic.strengthen(point)
        if outcome is Outcome.ILL_CONDITIONED and not self.hessian.is_identity:
            self.flags += self.hessian.reset(keep_diagonal=True)
            return True
        if outcome is not Outcome.OPTIMAL:
            return elastic.start(point)
        is_coarse = errors.optimality <= FORWARD_ACCURACY and not self.evaluator.uses_central_differences
        if (errors.is_optimal or is_coarse) and self.refine_differences():
            return True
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
        if direction.outcome in (*_LIMITS, Outcome.UNBOUNDED):
            return direction.outcome
        if errors.is_feasible and errors.is_optimal:
            return Outcome.OPTIMAL
        if errors.is_optimal and direction.outcome is Outcome.OPTIMAL and direction.is_violated.any():
            return Outcome.NONLINEAR_INFEASIBLE
        return None

    def _limit(self) -> Outcome | None:
        return Outcome.MAJOR_LIMIT if self.major >= self.options.major_iterations else self.watch.verdict()

    def _update_hessian(self, direction: Direction, step: Step) -> None:
        multipliers = direction.multipliers * self.gauge.is_nonlinear
        move = Move(self.point, step.point, step.length, step.length * direction.first_feasible, multipliers)
        if (secant := find_secant(move, self.hessian, self.evaluator)) is None:
            self.flags += self.hessian.skip()
            return
        flags, change = self.hessian.update(secant.step, secant.gradient_change)
        self.flags += secant.flags + flags
        if change and self.evaluator.constraints is None:
            self.engine.carry_update(*change)
