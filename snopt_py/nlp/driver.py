"""A nonlinear problem from a point that satisfies its linear rows to the exit.

The driver evaluates the functions there, checks the derivatives, runs the method and reports its major
iterations. However the run ends, even by an exception in the user's code, it gives a solution.
"""

from contextlib import suppress
from dataclasses import replace
from math import nan

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, function_rows, nonlinear_columns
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
from snopt_py.model.start import BASIC, SUPERBASIC, Start
from snopt_py.nlp import snapshot
from snopt_py.nlp.functions.derivative_check import Verifier
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.functions.user_function import Halt
from snopt_py.nlp.method import Method, MethodMaker, Setup
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.subproblem.listener import SubproblemListener
from snopt_py.qp.settings import UNLIMITED

# After these outcomes, `Feasible exit` seeks a feasible point.
UNFINISHED = Outcome.ITERATION_LIMIT, Outcome.MAJOR_LIMIT, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED


class Driver:
    def __init__(
        self, problem: Problem, plan: NlpPlan, listener: Listener, watch: Watch, callback: Callback | None
    ) -> None:
        self.problem, self.plan = problem, plan
        self.listener, self.watch, self.callback = listener, watch, callback
        self.sign = -1.0 if problem.maximize else 1.0
        sense = self.sign if plan.has_objective else 0.0
        self.evaluator = Evaluator(problem, sense, plan.derivatives.level, plan.derivatives.intervals, watch)
        self.method: Method | None = None
        self.sample: Sample | None = None  # It holds the functions at the first point.
        self.latest: Major | None = None
        self.errors = 0

    def solve(self, make: MethodMaker, first: Checkpoint, given: Start, x0: Vector) -> Solution:
        """Start from `first`. `given` is the user's start, with any multipliers, and x0 is its point."""
        self.first = first
        try:
            point = self._first_point(x0)
            self.evaluator.on_error = self._count_error
            outcome = self._run(make, point, self._start(given), self.plan, first.iteration)
            return self._solution(Halt(self._exit_feasibly(make, outcome)))
        except Undefined as error:
            return self._solution(Halt(Outcome.UNDEFINED_REGION, str(error)))
        except Halt as halt:
            return self._solution(halt)

    def stop_at(self, first: Checkpoint, outcome: Outcome) -> Solution:
        """End the run without evaluating anything."""
        self.first = first
        return self._solution(Halt(outcome))

    def facts(self, halt: Halt, x: Vector) -> NonlinearFacts:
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
        wanted, accuracies = (
            self.plan.derivatives,
            (self.plan.function_precision, self.plan.tolerances.linear),
        )
        verifiers = [
            Verifier(self.evaluator.differences[function], sample.x, output, *accuracies)
            for function, output in sample.outputs.items()
        ]
        counts = {verifier.function.is_objective: verifier.count() for verifier in verifiers}
        self.listener.hear(DerivativeCounts(counts.get(True, (0, 0)), counts.get(False, (0, 0))))
        for verifier in verifiers if wanted.is_checked_cheaply else ():
            verifier.test_cheaply(self.listener)
        for verifier in verifiers:
            columns = (
                wanted.objective_columns if verifier.function.is_objective else wanted.constraint_columns
            )
            if columns is not None:
                verifier.verify(columns, self.listener)

    def _start(self, given: Start) -> Start:
        multipliers = self.problem._origin.multipliers if given.multipliers is None else given.multipliers
        memory = given.memory if self.plan.keeps_hessian else None
        fits = memory and np.array_equal(memory.columns, np.flatnonzero(nonlinear_columns(self.problem)))
        return replace(
            self.first.start,
            multipliers=None if multipliers is None else self.sign * multipliers,
            memory=memory if fits else None,
        )

    def _run(
        self,
        make: MethodMaker,
        point: Point,
        start: Start,
        plan: NlpPlan,
        iterations: int,
        major: int | None = None,
    ) -> Outcome:
        monitor = Monitor(SubproblemListener(self.listener), self.watch, iterations)
        method = self.method = make(Setup(self.evaluator, point, start, plan, monitor))
        return method.run(lambda: self._observe(method), major)

    def _count_error(self, error: Undefined) -> None:
        self.errors += 1
        self.listener.hear(EvaluationError(self.errors, str(error)))
        if self.errors > self.plan.evaluation_errors:
            raise Halt(Outcome.UNDEFINED_REGION, f"the Evaluation error limit is exceeded: {error}")

    def _exit_feasibly(self, make: MethodMaker, outcome: Outcome) -> Outcome:
        """Seek a feasible point, if the plan asks for that. The outcome stands even if one is found."""
        before, more = self.method, self.plan.feasible_exit
        if not (before and more and outcome in UNFINISHED and not before.errors.is_feasible):
            return outcome
        done = before.monitor.counters.iterations
        plan = replace(
            self.plan,
            has_objective=False,
            major_iterations=before.major + more.major_iterations,
            qp=replace(self.plan.qp, iteration_limit=min(done + more.iterations, UNLIMITED)),
        )
        before.monitor.notify(Event.FEASIBLE_EXIT)
        point = self.evaluator.with_sense(before.point, 0.0)
        ending = self._run(
            make, point, Start(before.basis(), before.point.values), plan, done, before.major + 1
        )
        return ending if ending is Outcome.INTERRUPTED else outcome

    def _observe(self, method: Method) -> bool:
        before = self.latest.iterations if self.latest else self.first.iteration
        record = self.latest = snapshot.major(method, before)
        self.listener.hear(record)
        if (
            frequency := self.listener.save_frequency
        ) and record.iterations // frequency > before // frequency:
            self.listener.hear(snapshot.checkpoint(method))
        try:
            return bool(self.callback and self.callback(record))
        except StopIteration:
            return True
        except BaseException as error:
            raise Halt(Outcome.INTERRUPTED, f"the callback raised {error!r}", error) from None

    def _solution(self, halt: Halt) -> Solution:
        """If the objective had been dropped, it is evaluated at the last point, where that is possible."""
        if self.method is None:
            return self._solution_before_iterating(halt)
        if not self.evaluator.sense and not halt.failure:
            with suppress(Undefined):
                try:
                    self.method.point = self.evaluator.with_sense(self.method.point, self.sign)
                except Halt as later:
                    halt = later if later.failure else halt
        facts = self.facts(halt, self.method.point.x)
        return self.method.conclude(snapshot.solution(self.method, halt.outcome, facts))

    def _solution_before_iterating(self, halt: Halt) -> Solution:
        problem, (m, n), start = self.problem, self.problem.matrix.shape, self.first.start
        if not start.is_basis:
            columns = np.where(start.state[:n] == BASIC, SUPERBASIC, start.state[:n])
            start = Start(
                np.concatenate([columns, np.full(m, BASIC)]).astype(np.intc), np.nan_to_num(start.value)
            )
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
            nonlinear=self.facts(halt, x),
        )
