"""The major iterations of the SQP method (Gill, Murray and Saunders 2005, section 6.5)."""

from collections.abc import Callable

import numpy as np

from snopt_py.activeset.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, nonlinear_columns
from snopt_py.model.records import Event, Listener
from snopt_py.model.start import Start
from snopt_py.options.snopt import SnoptOptions
from snopt_py.solvers.evaluator import Evaluator, Point
from snopt_py.solvers.snopt.convergence import Errors, Gauge
from snopt_py.solvers.snopt.elastic import Elastic
from snopt_py.solvers.snopt.merit import Merit
from snopt_py.solvers.snopt.quasi_newton import QuasiNewton
from snopt_py.solvers.snopt.secant import find_secant
from snopt_py.solvers.snopt.stepping import Step, Stepper
from snopt_py.solvers.snopt.subproblems import Direction, Subproblems, choose_units

LOOSENESS = 1e-2  # of a subproblem's tolerance, beside the error at its point
NEARLY = 100.0  # times the optimality tolerance
ELASTIC_OPTIMALITY = 1e-3  # enough to show that the weight is too small
PIHAT = 0
PI0 = 1
_LIMITS = Outcome.ITERATION_LIMIT, Outcome.TIME_LIMIT, Outcome.INTERRUPTED


class Sqp:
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
        self.evaluator = evaluator
        self.options = options
        self.watch = watch
        self.point = first
        unit = choose_units(problem, first, options, listener)
        self.quasi_newton = QuasiNewton(nonlinear_columns(problem), unit, options)
        if start.memory:
            self.quasi_newton.recall(start.memory)
        self.subproblems = Subproblems(
            problem, options, self.quasi_newton.hessian, unit, first, start, listener, watch
        )
        self.engine = self.subproblems.engine
        self.gauge = Gauge(problem)
        self.merit = Merit(problem, options.penalty_parameter)
        self.stepper = Stepper(evaluator, self.gauge, first, options)
        self.elastic = Elastic(options.elastic_weight, self.engine.monitor)
        self.has_nonlinear_rows = bool(len(self.merit.rows))
        self.multipliers = np.zeros(len(first.activity))  # the latest subproblem's
        self.first_multipliers = start.multipliers
        self.major, self.step_length, self.flags = 0, 0.0, "" if start.memory else "r"
        self.remedies = 0  # tried since the last step that gained
        self.strictness = 1.0
        self.has_ray = False

    def run(self, observe: Callable[["Sqp"], bool]) -> Outcome:
        """`observe` sees each major iteration, and returns True to end the run."""
        if self.options.elastic_mode == 2 and self.has_nonlinear_rows:
            self.elastic.strengthen(self.point)
        while True:
            direction = self._solve_subproblem()
            self.merit.aim(self.point, direction, self.elastic.weight)
            wants_stop = observe(self)
            if outcome := self._verdict(direction) or self._limit(wants_stop):
                return outcome
            self.major, self.flags = self.major + 1, ""

            step = self._search(direction)
            self.step_length, self.flags = step.length, step.flags
            if step.length > 0:
                self._update_hessian(direction, step)
                self.point, self.merit.multipliers = step.point, self.merit.multipliers_at(step.length)
                if step.is_endless and (outcome := self._judge_endless_step()):
                    return outcome
                self.remedies = 0
            elif not self._recover():
                return self._judge_failure(direction)

    @property
    def is_feasible(self) -> bool:
        errors, options = self.errors, self.options
        return (
            errors.feasibility <= options.major_feasibility_tolerance
            and errors.linear_feasibility <= options.feasibility_tolerance
        )

    @property
    def is_optimal(self) -> bool:
        return self.errors.optimality <= self.options.major_optimality_tolerance

    def _measure(self) -> None:
        self.errors: Errors = self.gauge.measure(self.point, self.multipliers, self.elastic.weight)

    def _solve_subproblem(self) -> Direction:
        self._measure()
        while True:
            direction = self.subproblems.solve(self.point, self.elastic.weight, self._subproblem_tolerance())
            if direction.outcome is Outcome.OPTIMAL:
                self.multipliers = direction.multipliers
            self._measure()
            if not self._must_solve_again(direction):
                break
        self.flags += (
            direction.flags
            + "i" * bool(direction.is_violated.any())
            + "c" * self.evaluator.uses_central_differences
        )
        if self.major == 0:
            known = self.first_multipliers
            self.merit.restart((PI0 * self.multipliers if known is None else known)[self.merit.rows])
        if self.elastic.weight:
            self.merit.multipliers = np.clip(
                self.merit.multipliers, -self.elastic.weight, self.elastic.weight
            )
        return direction

    def _subproblem_tolerance(self) -> float:
        final = 0.1 * min(self.options.optimality_tolerance, self.options.major_optimality_tolerance)
        return self.strictness * max(LOOSENESS * min(self.errors.optimality, 1e-2), final * 0.01)

    def _must_solve_again(self, direction: Direction) -> bool:
        outcome, elastic = direction.outcome, self.elastic
        if outcome in _LIMITS:
            return False
        if outcome is Outcome.UNBOUNDED:
            self.flags += "u"
            if self.has_nonlinear_rows and (not self.is_feasible or elastic.weight):
                if elastic.strengthen(self.point):
                    return True
                if not self.is_feasible:
                    self._seek_feasibility()
                    return True
            return False
        if outcome is not Outcome.OPTIMAL:
            if outcome is Outcome.ILL_CONDITIONED and not self.quasi_newton.is_fresh:
                self.quasi_newton.reset(keep_diagonal=True)
                self.flags += "R"
                return True
            self.flags += "i" * (outcome is Outcome.INFEASIBLE)
            return self.has_nonlinear_rows and not elastic.weight and elastic.strengthen(self.point)
        if (
            self.errors.optimality <= max(NEARLY * self.options.major_optimality_tolerance, 1e-4)
            and self._use_central_differences()
        ):
            return True
        if not elastic.weight:
            largest = np.abs(direction.multipliers[self.merit.rows]).max(initial=0.0)
            return largest > elastic.first_weight(self.point) and elastic.strengthen(self.point)
        stays_infeasible = direction.is_violated.any() and not self.is_feasible
        return (
            stays_infeasible
            and self.errors.optimality <= ELASTIC_OPTIMALITY
            and elastic.strengthen(self.point)
        )

    def _seek_feasibility(self) -> None:
        """The objective is unbounded if there is a feasible point at all."""
        self.engine.monitor.notify(Event.SEEKING_FEASIBILITY)
        self.has_ray, self.evaluator.sense = True, 0.0
        self.point = self.evaluator.at(self.point.x)
        self.elastic = Elastic(self.options.elastic_weight, self.engine.monitor)
        self.quasi_newton.reset(keep_diagonal=False)
        self.multipliers = np.zeros(len(self.multipliers))
        self.merit.restart(self.multipliers[self.merit.rows])

    def _use_central_differences(self) -> bool:
        if not self.evaluator.uses_differences or self.evaluator.uses_central_differences:
            return False
        self.engine.monitor.notify(Event.CENTRAL_DIFFERENCES)
        self.evaluator.uses_central_differences = True
        self.point = self.evaluator.differentiate(self.point)
        return True

    def _verdict(self, direction: Direction) -> Outcome | None:
        if self.is_feasible and not self.evaluator.sense:
            return Outcome.UNBOUNDED if self.has_ray else Outcome.FEASIBLE
        if self.is_feasible and direction.outcome is Outcome.UNBOUNDED:
            return Outcome.UNBOUNDED
        if self.is_feasible and self.is_optimal:
            return Outcome.OPTIMAL
        if direction.outcome in _LIMITS:
            return direction.outcome
        if self.is_optimal and direction.is_violated.any() and not self.is_feasible:
            return Outcome.NONLINEAR_INFEASIBLE
        return None

    def _limit(self, wants_stop: bool) -> Outcome | None:
        if wants_stop:
            return Outcome.INTERRUPTED
        return Outcome.MAJOR_LIMIT if self.major >= self.options.major_iterations else self.watch.verdict()

    def _search(self, direction: Direction) -> Step:
        if direction.outcome is not Outcome.OPTIMAL:
            return Step(0.0, self.point, "")
        return self.stepper.search(self.point, direction, self.merit)

    def _update_hessian(self, direction: Direction, step: Step) -> None:
        multipliers: Vector = np.zeros(len(self.multipliers))
        multipliers[self.merit.rows] = self.merit.multipliers_at(1.0 if PIHAT else step.length)
        feasible_part = step.length * direction.first_feasible
        secant = find_secant(
            self.evaluator, self.quasi_newton, self.point, step.point, feasible_part, multipliers
        )
        if secant is None:
            self.flags += self.quasi_newton.skip()
            return
        flags, change = self.quasi_newton.update(secant.step, secant.gradient_change)
        self.flags += secant.flags + flags
        if change and not self.has_nonlinear_rows:
            self.engine.carry_update(*change)

    def _judge_endless_step(self) -> Outcome | None:
        self._measure()
        if self.is_feasible:
            return Outcome.UNBOUNDED
        return None if self.elastic.strengthen(self.point) else Outcome.VIOLATION_LIMIT

    def _recover(self) -> bool:
        """Try the next remedy for a search that failed, or return False if none is left."""
        self.engine.monitor.notify(Event.SEARCH_FAILED)
        if self._use_central_differences():
            return True
        self.remedies += 1
        self.merit.restart(self.multipliers[self.merit.rows])
        if self.remedies == 1:
            self.strictness = 1e-2
            self.quasi_newton.reset(keep_diagonal=True)
        elif self.remedies == 2:
            self.quasi_newton.reset(keep_diagonal=False)
        elif self.is_feasible or not self.has_nonlinear_rows or not self.elastic.strengthen(self.point):
            return False
        self.flags += "R"
        return True

    def _judge_failure(self, direction: Direction) -> Outcome:
        if direction.outcome is not Outcome.OPTIMAL:
            return (
                Outcome.SUBPROBLEM_INFEASIBLE
                if direction.outcome is Outcome.INFEASIBLE
                else direction.outcome
            )
        if "z" in direction.flags:
            return Outcome.SUPERBASICS_LIMIT
        if self.is_feasible and self.errors.optimality <= NEARLY * self.options.major_optimality_tolerance:
            return Outcome.INACCURATE
        return {"D": Outcome.UNDEFINED_REGION, "d": Outcome.VIOLATION_LIMIT}.get(
            self.flags, Outcome.NO_PROGRESS
        )
