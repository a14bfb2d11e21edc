"""A nonlinear problem from a point that satisfies its linear rows to the exit.

The driver evaluates the functions there, checks the derivatives, runs the method and reports its major
iterations. However the run ends, even by an exception in the user's code, it gives a solution.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from math import nan

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.kkt_matrix import MOST_WORK, TooMuchFill
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, function_rows, given_scales, nonlinear_columns
from snopt_py.model.records import (
    Callback,
    Checkpoint,
    DerivativeCounts,
    EvaluationError,
    Event,
    Listener,
    Major,
    Notice,
)
from snopt_py.model.solution import Calls, NonlinearFacts, Solution
from snopt_py.model.start import BASIC, SUPERBASIC, Start
from snopt_py.nlp import snapshot
from snopt_py.nlp.barrier.crossover import cross_over, interior_start
from snopt_py.nlp.barrier.first_point import first_x
from snopt_py.nlp.barrier.iteration import Barrier, Ending
from snopt_py.nlp.functions.derivative_check import Verifier
from snopt_py.nlp.functions.evaluator import Evaluator, Point, Sample
from snopt_py.nlp.functions.user_function import Halt
from snopt_py.nlp.method import Method, MethodMaker, Setup
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.subproblem.listener import SubproblemListener
from snopt_py.qp.scaling import power_of_two
from snopt_py.qp.settings import UNLIMITED

WORTHWHILE = 2e10
# After these outcomes, `Feasible exit` seeks a feasible point.
UNFINISHED = Outcome.ITERATION_LIMIT, Outcome.MAJOR_LIMIT, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED


class Driver:
    halt: Halt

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
        self.errors = self.majors = self.iterations = 0

    def solve(self, make: MethodMaker, first: Checkpoint, given: Start, x0: Vector) -> Solution:
        """Start from `first`. `given` is the user's start, with any multipliers, and x0 is its point."""
        self.first, self.iterations = first, first.iteration
        with self._halting():
            point = self._first_point(x0)
            self._build(make, point, self._start(given), self.plan)
            self._run(make, self.latest.number + 1 if self.latest else 0)
        return self._solution()

    def solve_from_interior(
        self, make: MethodMaker, first: Checkpoint, x0: Vector, is_required: bool
    ) -> Solution | None:
        """Run the barrier method, and hand its point over. Return None if it fails."""
        self.first, self.iterations, barrier = first, first.iteration, None
        with self._halting():
            if (barrier := self._new_barrier(x0, is_required)) is None:
                return None
            ending = barrier.run(partial(self._observe_barrier, barrier))
            if ending is Ending.FAILED:
                self._notify(Event.BARRIER_FAILED)
                return None
            if ending is Ending.CONVERGED:
                point, start = cross_over(barrier)
                self._notify(Event.BARRIER_ENDS, np.count_nonzero(start.state != SUPERBASIC))
                self._build(make, point, start, self.plan, is_handed_over=True)
                self._run(make, self.majors + 1)
            else:
                self.halt = Halt(self._stop or self.watch.verdict())
        if barrier and not self.method:
            self._build(
                make, barrier.point, interior_start(barrier), self.plan, is_handed_over=True
            ).major = self.majors
            with self._halting():
                self._exit_feasibly(make)
        return self._solution()

    def stop_at(self, first: Checkpoint, outcome: Outcome) -> Solution:
        """End the run without evaluating anything."""
        self.first, self.halt = first, Halt(outcome)
        return self._solution()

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

    @contextmanager
    def _halting(self) -> Iterator[None]:
        """Whatever ends the run is kept for the solution."""
        try:
            yield
        except Undefined as error:
            self.halt = Halt(Outcome.UNDEFINED_REGION, str(error))
        except Halt as halt:
            self.halt = halt

    def _first_point(self, x0: Vector) -> Point:
        x = np.clip(self.first.start.value[: len(x0)], self.problem.lower, self.problem.upper)
        try:
            return self._evaluate_first(x)
        except Undefined as error:
            outcome = Outcome.UNDEFINED_AT_START if np.array_equal(x, x0) else Outcome.UNDEFINED_WHEN_FEASIBLE
            raise Halt(outcome, str(error)) from None

    def _evaluate_first(self, x: Vector) -> Point:
        """A failure here is not counted as an evaluation error."""
        self.evaluator.on_error, self.sample = lambda _: None, None
        self.first = self.first._replace(
            start=replace(self.first.start, value=np.append(x, self.first.start.value[len(x) :]))
        )
        self.sample = self.evaluator.sample(x)
        if not self.latest:
            self._check_derivatives(self.sample)
        point = self.evaluator.differentiate(self.sample)
        self.evaluator.on_error = self._count_error
        return point

    def _new_barrier(self, x0: Vector, is_required: bool) -> Barrier | None:
        problem, plan = self.problem, self.plan
        scales = given_scales(problem) if plan.scale_option else None
        unit = np.ones(sum(problem.matrix.shape)) if scales is None else power_of_two(scales)
        most_work = MOST_WORK if is_required else WORTHWHILE
        try:
            if (x := first_x(problem, x0, unit, plan, self.watch, most_work)) is None:
                return None
            barrier = Barrier(
                self.evaluator, self._evaluate_first(x), unit, plan.tolerances, self.watch, most_work
            )
        except Undefined:
            return None
        except TooMuchFill:
            self._notify(Event.NO_BARRIER)
            return None
        self._notify(Event.BARRIER_START, barrier.main.newton.kkt.nonzeros)
        return barrier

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

    def _build(
        self, make: MethodMaker, point: Point, start: Start, plan: NlpPlan, is_handed_over: bool = False
    ) -> Method:
        monitor = Monitor(SubproblemListener(self.listener), self.watch, self.iterations)
        self.method = make(Setup(self.evaluator, point, start, plan, monitor, is_handed_over))
        return self.method

    def _run(self, make: MethodMaker, major: int) -> None:
        assert self.method
        self.halt = Halt(self.method.run(partial(self._observe, self.method), major))
        self._exit_feasibly(make)

    def _notify(self, event: Event, value: float = 0.0) -> None:
        self.listener.hear(Notice(self.iterations, event, value))

    def _count_error(self, error: Undefined) -> None:
        self.errors += 1
        self.listener.hear(EvaluationError(self.errors, str(error)))
        if self.errors > self.plan.evaluation_errors:
            raise Halt(Outcome.UNDEFINED_REGION, f"the Evaluation error limit is exceeded: {error}")

    def _exit_feasibly(self, make: MethodMaker) -> None:
        """Seek a feasible point, if the plan asks for that. The outcome stands even if one is found."""
        before, more = self.method, self.plan.feasible_exit
        if not (before and more and self.halt.outcome in UNFINISHED and not before.errors.is_feasible):
            return
        self.iterations = before.monitor.counters.iterations
        plan = replace(
            self.plan,
            has_objective=False,
            major_iterations=before.major + more.major_iterations,
            qp=replace(self.plan.qp, iteration_limit=min(self.iterations + more.iterations, UNLIMITED)),
        )
        self._notify(Event.FEASIBLE_EXIT)
        point = self.evaluator.with_sense(before.point, 0.0)
        method = self._build(make, point, Start(before.basis(), before.point.values), plan)
        if method.run(partial(self._observe, method), before.major + 1) is Outcome.INTERRUPTED:
            self.halt = Halt(Outcome.INTERRUPTED)

    def _observe_barrier(self, barrier: Barrier) -> Outcome | None:
        """Each of its iterations counts as a major iteration, and as a minor one. Return why it must stop."""
        steps = int(self.latest is not None)
        self.majors, self.iterations = self.majors + steps, self.iterations + steps
        record = snapshot.barrier_major(barrier, self.majors, self.iterations)
        if self._report(record, lambda: snapshot.barrier_checkpoint(barrier, record)):
            outcome: Outcome | None = Outcome.INTERRUPTED
        else:
            outcome = self._limit()
        self._stop = outcome
        return outcome

    def _limit(self) -> Outcome | None:
        if self.majors >= self.plan.major_iterations:
            return Outcome.MAJOR_LIMIT
        return (
            Outcome.ITERATION_LIMIT
            if self.iterations >= self.plan.qp.iteration_limit
            else self.watch.verdict()
        )

    def _observe(self, method: Method) -> bool:
        before = self.latest.iterations if self.latest else self.first.iteration
        return self._report(snapshot.major(method, before), lambda: snapshot.checkpoint(method))

    def _report(self, record: Major, checkpoint: Callable[[], Checkpoint]) -> bool:
        """Return whether the callback asks to stop."""
        self.latest, frequency = record, self.listener.save_frequency
        self.listener.hear(record)
        if frequency and record.iterations // frequency > (record.iterations - record.minors) // frequency:
            self.listener.hear(checkpoint())
        try:
            return bool(self.callback and self.callback(record))
        except StopIteration:
            return True
        except BaseException as error:
            raise Halt(Outcome.INTERRUPTED, f"the callback raised {error!r}", error) from None

    def _solution(self) -> Solution:
        """If the objective had been dropped, it is evaluated at the last point, where that is possible."""
        halt = self.halt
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
