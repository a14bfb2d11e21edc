"""A nonlinear problem from start to exit: the linear rows, the derivative checks, the major iterations."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import nan
from typing import Any

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, crossed_bounds, function_rows, nonlinear_columns
from snopt_py.model.records import (
    Callback,
    Checkpoint,
    DerivativeCounts,
    EvaluationError,
    Event,
    Listener,
    Major,
)
from snopt_py.model.solution import Calls, NonlinearFacts, Solution
from snopt_py.model.start import BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.nlp import proximal_point as linear_phase
from snopt_py.nlp import snapshot as observation
from snopt_py.nlp.functions.derivative_check import Verifier
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.functions.user_function import Halt
from snopt_py.nlp.state import Method
from snopt_py.options.declaration import UNLIMITED
from snopt_py.options.nonlinear import NonlinearOptions

MethodClass = Callable[[Evaluator, Point, Start, Any, Listener, Watch], Method]  # Any: its own options
UNFINISHED = Outcome.ITERATION_LIMIT, Outcome.MAJOR_LIMIT, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED


def solve_nonlinear(
    method: MethodClass,
    problem: Problem,
    options: NonlinearOptions,
    start: Start | None,
    listener: Listener,
    watch: Watch,
    callback: Callback | None,
    done: int,
) -> Solution:
    """`done` is the number of iterations that have been spent on the problem already."""
    size = sum(problem.matrix.shape)
    start = start or Start(np.full(size, BETWEEN, np.intc), np.zeros(size), is_basis=False)
    return _Run(problem, options, listener, watch, callback).solve(method, start, done)


class _Run:
    def __init__(
        self,
        problem: Problem,
        options: NonlinearOptions,
        listener: Listener,
        watch: Watch,
        callback: Callback | None,
    ) -> None:
        self.problem = problem
        self.options = options
        self.listener = listener
        self.watch = watch
        self.callback = callback
        self.sign = -1.0 if problem.maximize else 1.0
        intervals = options.difference_interval, options.central_difference_interval
        sense = 0.0 if options.goal == "feasible" else self.sign
        self.evaluator = Evaluator(problem, sense, options.derivative_level, intervals, watch)
        self.method: Method | None = None
        self.sample: Sample | None = None  # at the first point
        self.latest: Major | None = None
        self.errors = 0

    def solve(self, method: MethodClass, start: Start, done: int) -> Solution:
        problem, options = self.problem, self.options
        x0 = linear_phase.given_point(problem, start)
        self.first = Checkpoint(replace(start, value=np.concatenate([x0, problem.matrix @ x0])), done, 0, 0.0)
        if crossed_bounds(problem).any():
            return self._solution(Halt(Outcome.CROSSED_BOUNDS))
        if not linear_phase.satisfies_linear_rows(problem, x0, options.feasibility_tolerance):
            linear = linear_phase.find_feasible_point(problem, options, start, self.listener, self.watch)
            if linear.outcome not in (Outcome.FEASIBLE, Outcome.INACCURATE):
                facts = self._facts(Halt(linear.outcome), linear.point.start.value[: len(x0)])
                return replace(linear, nonlinear_term=nan, nonlinear=facts)
            self._settle_near(x0, linear.point, start)
            self.first = self.first._replace(iteration=done + self.first.iteration)
        try:
            point = self._first_point(x0)
            self.evaluator.on_error = self._count_error
            return self._solution(Halt(self._exit_feasibly(method, self._iterate(method, point, start))))
        except Undefined as error:
            return self._solution(Halt(Outcome.UNDEFINED_REGION, str(error)))
        except Halt as halt:
            return self._solution(halt)

    def _settle_near(self, x0: Vector, feasible: Checkpoint, start: Start) -> None:
        if self.options.proximal_point and not (start.is_basis and feasible.iteration == 0):
            feasible = linear_phase.move_towards(
                x0, self.problem, feasible, self.options, self.listener, self.watch
            )
        self.first = feasible._replace(
            start=replace(feasible.start, is_basis=self.problem.constraints is None)
        )

    def _first_point(self, x0: Vector) -> Point:
        x = np.clip(self.first.start.value[: len(x0)], self.problem.lower, self.problem.upper)
        try:
            self.sample = self.evaluator.sample(x)
            self._check_derivatives(self.sample)
            return self.evaluator.differentiate(self.sample)
        except Undefined as error:
            outcome = Outcome.UNDEFINED_AT_START if np.array_equal(x, x0) else Outcome.UNDEFINED_WHEN_FEASIBLE
            raise Halt(outcome, str(error)) from None

    def _check_derivatives(self, sample: Sample) -> None:
        options, n = self.options, len(sample.x)
        accuracies = options.function_precision, options.feasibility_tolerance
        verifiers = [
            Verifier(self.evaluator.differences[function], sample.x, output, *accuracies)
            for function, output in sample.outputs.items()
        ]
        counts = {verifier.function.is_objective: verifier.count() for verifier in verifiers}
        self.listener.hear(DerivativeCounts(counts.get(True, (0, 0)), counts.get(False, (0, 0))))
        for verifier in verifiers if options.verify_level >= 0 else ():
            verifier.test_cheaply(self.listener)
        for verifier in verifiers:
            if verifier.function.is_objective and options.verify_level in (1, 3):
                first, last = options.start_objective_check, options.stop_objective_check
            elif not verifier.function.is_objective and options.verify_level >= 2:
                first, last = options.start_constraint_check, options.stop_constraint_check
            else:
                continue
            verifier.verify(range(max(first - 1, 0), min(last, n)), self.listener)

    def _iterate(self, make: MethodClass, point: Point, given: Start) -> Outcome:
        multipliers = self.problem._origin.multipliers if given.multipliers is None else given.multipliers
        memory = given.memory if self.options.start == "Hot" else None
        fits = memory and np.array_equal(memory.columns, np.flatnonzero(nonlinear_columns(self.problem)))
        start = replace(
            self.first.start,
            multipliers=None if multipliers is None else self.sign * multipliers,
            memory=memory if fits else None,
        )
        method = self.method = make(self.evaluator, point, start, self.options, self.listener, self.watch)
        method.monitor.counters.iterations = self.first.iteration
        return method.run(lambda: self._observe(method))

    def _count_error(self, error: Undefined) -> None:
        self.errors += 1
        self.listener.hear(EvaluationError(self.errors, str(error)))
        if self.errors > self.options.evaluation_errors:
            raise Halt(Outcome.UNDEFINED_REGION, f"the Evaluation error limit is exceeded: {error}")

    def _exit_feasibly(self, make: MethodClass, outcome: Outcome) -> Outcome:
        """The search for a feasible point has the default limits to itself. The outcome stands."""
        before, options = self.method, self.options
        if not (before and options.feasible_exit and outcome in UNFINISHED and not before.errors.is_feasible):
            return outcome
        done, defaults = before.monitor.counters.iterations, type(options)(shape=options.shape)
        limits = {
            "major_iterations": before.major + defaults.major_iterations,
            "iterations_limit": min(done + defaults.iterations_limit, UNLIMITED),
        }
        options = replace(options, given={**options.given, **limits, "goal": "feasible"})
        before.monitor.notify(Event.FEASIBLE_EXIT)
        point = self.evaluator.with_sense(before.point, 0.0)
        start = Start(before.basis(), before.point.values)
        method = self.method = make(self.evaluator, point, start, options, self.listener, self.watch)
        method.major, method.monitor.counters.iterations = before.major + 1, done
        ending = method.run(lambda: self._observe(method))
        return ending if ending is Outcome.INTERRUPTED else outcome

    def _observe(self, method: Method) -> bool:
        before, frequency = self.latest, self.listener.save_frequency
        record = self.latest = observation.major(method, before, self.first.iteration)
        self.listener.hear(record)
        if frequency and record.iterations // frequency > (record.iterations - record.minors) // frequency:
            self.listener.hear(observation.checkpoint(method))
        try:
            return bool(self.callback and self.callback(record))
        except StopIteration:
            return True
        except BaseException as error:
            raise Halt(Outcome.INTERRUPTED, f"the callback raised {error!r}", error) from None

    def _solution(self, halt: Halt) -> Solution:
        if self.method is None:
            return self._solution_before_iterating(halt)
        if not self.evaluator.sense and not halt.failure:
            with suppress(Undefined):
                try:
                    self.method.point = self.evaluator.with_sense(self.method.point, self.sign)
                except Halt as later:
                    halt = later if later.failure else halt
        facts = self._facts(halt, self.method.point.x)
        return self.method.conclude(observation.solution(self.method, halt.outcome, facts))

    def _solution_before_iterating(self, halt: Halt) -> Solution:
        problem, (m, n), start = self.problem, self.problem.matrix.shape, self.first.start
        if not start.is_basis:
            state = np.concatenate(
                [np.where(start.state[:n] == BASIC, SUPERBASIC, start.state[:n]), np.full(m, BASIC)]
            )
            start = Start(state.astype(np.intc), np.nan_to_num(start.value))
        x = start.value[:n]
        if self.sample:
            start.value[n:] = self.sample.activity
        return Solution(
            outcome=halt.outcome,
            point=self.first._replace(start=start),
            lower=np.concatenate([problem.lower, problem.row_lower]),
            upper=np.concatenate([problem.upper, problem.row_upper]),
            gradient=np.zeros(n + m),
            multipliers=np.zeros(m),
            reduced_gradient=np.zeros(n + m),
            constant_and_linear=float(problem.constant + problem.cost @ x),
            nonlinear_term=self.sample.nonlinear_term if self.sample else nan,
            degenerate_steps=0,
            unit=np.ones(n + m),
            objective_unit=self.sign,
            elastic_weight=0.0,
            nonlinear=self._facts(halt, x),
        )

    def _facts(self, halt: Halt, x: Vector) -> NonlinearFacts:
        evaluator, known = self.evaluator, self.method.point if self.method else self.sample
        activity = known.activity if known else self.problem.matrix @ x
        if not known:
            activity[function_rows(self.problem)] = nan
        return NonlinearFacts(
            majors=self.method.major if self.method else 0,
            evaluations=evaluator.evaluations,
            penalty=self.latest.penalty if self.latest else 0.0,
            objective_calls=evaluator.objective.calls() if evaluator.objective else Calls(),
            constraint_calls=evaluator.constraints.calls() if evaluator.constraints else Calls(),
            activity=activity,
            has_gradient=bool(self.method and evaluator.sense),
            cause=halt.cause,
            failure=halt.failure,
        )
