"""A nonlinear problem from a point that satisfies its linear rows to the exit.

The driver evaluates the functions there, checks the derivatives, runs the method and reports its major
iterations. However the run ends, even by an exception in the user's code, it gives a solution.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import nan

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, cold_start, function_rows, nonlinear_columns
from snopt_py.model.records import (
    Callback,
    Checkpoint,
    Comparison,
    EvaluationError,
    Event,
    Listener,
    Notice,
)
from snopt_py.model.solution import Calls, NonlinearFacts, Solution
from snopt_py.model.start import BASIC, SUPERBASIC, Start
from snopt_py.nlp import snapshot
from snopt_py.nlp.barrier.settings import BarrierSettings
from snopt_py.nlp.barrier_stage import BarrierStage
from snopt_py.nlp.confirmation.horizon import Horizon
from snopt_py.nlp.first_point import other_first_points
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.function import Halt
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.major_loop import FAILURES, STALLS, MajorLoop
from snopt_py.nlp.method import Method, MethodMaker
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.reporter import MajorReporter
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.verification import check_first_point, wrong_derivative
from snopt_py.nlp.working_units import UnitChooser
from snopt_py.qp.settings import UNLIMITED

# After these outcomes, `Feasible exit` seeks a feasible point.
UNFINISHED = Outcome.ITERATION_LIMIT, Outcome.MAJOR_LIMIT, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED
# A wrong derivative can cause any of these.
SUSPICIOUS = *UNFINISHED, *FAILURES, Outcome.UNDEFINED_REGION
MOST_FRESH_STARTS = 4
GAIN = 1e-4  # A fresh start that lowers the objective by a smaller share gains nothing.
VANISHING = 1e-8  # An objective that it lowers to this share tends to zero.


class Driver:
    """`first` is where the method at work began, and `halt` says why the run ends."""

    first: Checkpoint
    halt: Halt
    _suited: Units  # These units suit the barrier method's first point.

    def __init__(
        self,
        problem: Problem,
        x0: Vector,
        plan: NlpPlan,
        listener: Listener,
        watch: Watch,
        callback: Callback | None,
    ) -> None:
        self.problem, self.plan, self.listener, self.watch = problem, plan, listener, watch
        self.reporter = MajorReporter(listener, callback)
        self.sign = -1.0 if problem.maximize else 1.0
        sense = self.sign if plan.has_objective else 0.0
        level, intervals = plan.derivatives.level, plan.derivatives.intervals
        self.evaluator = Evaluator(problem, sense, level, intervals, watch, plan.function_precision)
        self.hessians = Hessians(self.evaluator)
        self.chooser = self._new_chooser(x0)
        self.horizon = Horizon(self.evaluator, plan.thresholds)
        self.evaluator.change_units(self.chooser.before_evaluating())
        self.method: Method | None = None
        self.sample: Sample | None = None  # It holds the functions at the first point, in the user's units.
        self.culprit: Comparison | None = None
        self.errors, self._has_checked_derivatives = 0, False

    def solve(self, make: MethodMaker, first: Checkpoint, given: Start, x0: Vector) -> Solution:
        """Start from `first`. `given` is the user's start, with any multipliers, and x0 is its point."""
        self.first = first
        with self._halting():
            point = self._choose_units(self._first_point(x0), first.iteration)
            self.evaluator.on_error = self._count_error
            outcome = self._begin(make, point, self._start(given), first.iteration)
            self._finish(make, Halt(self._with_fresh_starts(make, outcome)))
        return self._solution()

    def solve_from_interior(
        self, make: MethodMaker, settings: BarrierSettings, first: Checkpoint, given: Start
    ) -> Solution | Checkpoint:
        """Run the barrier method, and hand its point over. If it fails, return where to start without it.

        Newton's method needs little scaling, so it gets other units only after it has failed in the user's.
        """
        evaluator, for_rows = self.evaluator, self.evaluator.units
        evaluator.change_units(self.chooser.users)
        reached = self._run_barrier(make, settings, first, given if given.barrier_memory else None)
        if isinstance(reached, Checkpoint) and reached.start is first.start and not self._suited.are_ones:
            evaluator.change_units(self._suited)
            self._announce_units(reached.iteration)
            reached = self._run_barrier(make, settings, reached)
        if isinstance(reached, Checkpoint):
            evaluator.change_units(for_rows)
        return reached

    def _run_barrier(
        self, make: MethodMaker, settings: BarrierSettings, first: Checkpoint, earlier: Start | None = None
    ) -> Solution | Checkpoint:
        self.first, monitor = first, Monitor(self.listener, self.watch, first.iteration)
        evaluator, unit = self.evaluator, self.evaluator.units.column
        stage = BarrierStage(self.hessians, self.plan, settings, monitor, self.reporter, self._sample_first)
        with self._halting():
            point = stage.first_point(first.start.value[: len(unit)] / unit, earlier)
            self._suited = self.chooser.at_first(point) if point else self.chooser.users
            if not (point and stage.begin(point)):
                self._suited = self.chooser.users
                return first
            evaluator.on_error = self._count_error
            handover, done = stage.run(), monitor.counters.iterations
            if handover is None:
                evaluator.on_error = None
                point = stage.useful_point
                return first._replace(
                    start=cold_start(self.problem, point.x * unit) if point else first.start, iteration=done
                )
            setup = self._setup(handover.point, handover.start, done)._replace(
                is_handed_over=True, is_minimizer=handover.is_minimizer, curvature=handover.curvature
            )
            if handover.halt:
                self.method = make(setup)
                self.method.major = self.reporter.next_number - 1
            self._finish(make, handover.halt or Halt(self._run(make, setup, self.reporter.next_number)))
        return self._solution()

    def check_derivatives(self, first: Checkpoint) -> Solution | None:
        """Check them at a point that may violate the linear rows. Return a solution if that ends the run."""
        self.first, unit = first, self.evaluator.units.column
        try:
            self._sample_first(first.start.value[: len(unit)] / unit)
        except Undefined:
            return None
        except Halt as halt:
            self.halt = halt
            return self._solution()
        self.sample = None
        return None

    def stop_at(self, first: Checkpoint, outcome: Outcome) -> Solution:
        """End the run without evaluating anything."""
        self.first, self.halt = first, Halt(outcome)
        return self._solution()

    def facts(self, halt: Halt, x: Vector) -> NonlinearFacts:
        evaluator = self.evaluator
        known = self.method.point.scaled(evaluator.units.inverse) if self.method else self.sample
        activity = known.activity if known else self.problem.matrix @ x
        if not known:
            activity[function_rows(self.problem)] = nan
        return NonlinearFacts(
            majors=self.method.major if self.method else 0,
            evaluations=evaluator.evaluations,
            gradients=evaluator.gradients,
            penalty=self.reporter.latest.penalty if self.reporter.latest else None,
            objective_calls=evaluator.objective.calls() if evaluator.objective else Calls(),
            constraint_calls=evaluator.constraints.calls() if evaluator.constraints else Calls(),
            activity=activity,
            has_gradient=bool(self.method and evaluator.sense),
            cause=halt.cause,
            failure=halt.failure,
            wrong_derivative=self.culprit,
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
        x = np.minimum(np.maximum(self.first.start.value[: len(x0)], self.problem.lower), self.problem.upper)
        evaluator, unit = self.evaluator, self.evaluator.units.column
        try:
            return evaluator.differentiate(self._sample_first(x / unit))
        except Undefined as error:
            cause, failed = str(error), (self.first, self.sample)
        for other in other_first_points(evaluator.problem, x0 / unit, x / unit, self.plan, self.watch):
            self.listener.hear(
                Notice(self.first.iteration, Event.MOVED_INSIDE, float(largest(other * unit - x)))
            )
            self.first = self.first._replace(start=cold_start(self.problem, other * unit))
            with suppress(Undefined):
                return evaluator.differentiate(self._sample_first(other))
        self.first, self.sample = failed
        raise Halt(
            Outcome.UNDEFINED_AT_START if np.array_equal(x, x0) else Outcome.UNDEFINED_WHEN_FEASIBLE, cause
        )

    def _sample_first(self, x: Vector) -> Sample:
        start, units = self.first.start, self.evaluator.units
        value = np.concatenate((x * units.column, start.value[len(x) :]))
        self.first, self.sample = Checkpoint(Start(start.state, value, start.is_basis), *self.first[1:]), None
        sample = self.evaluator.sample(x)
        self.sample = sample.scaled(units.inverse)
        if not self._has_checked_derivatives:
            self._has_checked_derivatives = True
            check_first_point(self.evaluator, self.plan, self.sample, self.listener)
        return sample

    def _new_chooser(self, x0: Vector) -> UnitChooser:
        return UnitChooser(self.hessians, x0, self.plan.chooses_units, self.plan.tolerances.linear)

    def _choose_units(self, first: Point, iteration: int) -> Point:
        """Return the first point in the units that suit it."""
        evaluator = self.evaluator
        if (units := self.chooser.at_first(first)) is not evaluator.units:
            first = first.scaled(units.over(evaluator.units))
            evaluator.change_units(units)
        if self.listener.wants_progress and not evaluator.units.are_ones:
            self._announce_units(iteration)
        return first

    def _announce_units(self, iteration: int) -> None:
        factors = np.append(self.evaluator.units.values, self.evaluator.units.objective)
        self.listener.hear(Notice(iteration, Event.RESCALED, float(np.maximum(factors, 1 / factors).max())))

    def _start(self, given: Start) -> Start:
        multipliers = self.problem._origin.multipliers if given.multipliers is None else given.multipliers
        memory = given.memory if self.plan.keeps_hessian else None
        fits = memory and np.array_equal(memory.columns, np.flatnonzero(nonlinear_columns(self.problem)))
        first, multipliers = self.first.start, None if multipliers is None else self.sign * multipliers
        return Start(first.state, first.value, first.is_basis, multipliers, memory if fits else None)

    def _setup(self, point: Point, start: Start, iterations: int) -> Setup:
        monitor = Monitor(self.listener, self.watch, iterations, has_subproblems=True)
        return Setup(
            self.evaluator,
            point,
            start,
            self.plan,
            monitor,
            self.reporter,
            self._observe,
            self.horizon,
            self.hessians,
        )

    def _begin(self, make: MethodMaker, point: Point, start: Start, iterations: int) -> Outcome:
        """Run the method from a first point. The start is in the user's units."""
        units = self.evaluator.units
        setup = self._setup(point, units.start(start), iterations)
        curvature = self.chooser.first_curvature / units.objective
        return self._run(make, setup._replace(curvature=curvature), self.reporter.next_number)

    def _with_fresh_starts(self, make: MethodMaker, outcome: Outcome) -> Outcome:
        """The sizes and the tests depend on the first point, so a far one can hide what is left to gain.

        A method that suspects this starts again from its last point. The first verdict stands if that
        gains nothing, or shows that the objective tends to zero.
        """
        for _ in range(MOST_FRESH_STARTS):
            assert self.method
            if outcome not in (Outcome.OPTIMAL, *STALLS) or not self.method.wants_fresh_start():
                break
            before = self.method.point.objective * self.evaluator.units.objective
            first, outcome = outcome, self._start_afresh(make, self.method)
            after = self.method.point.objective * self.evaluator.units.objective
            if before - after <= GAIN * abs(before) or 0 <= after <= VANISHING * before:
                return first if outcome in STALLS and self.method.errors.is_feasible else outcome
        return outcome

    def _start_afresh(self, make: MethodMaker, method: Method) -> Outcome:
        evaluator, done = self.evaluator, method.monitor.counters.iterations
        method.monitor.notify(Event.FRESH_START)
        point = method.point.scaled(evaluator.units.inverse)
        start = cold_start(self.problem, x := point.x.copy())
        evaluator.change_units(self.chooser.users)
        for differences in evaluator.differences.values():
            differences.forget_lengths()
        self.chooser = self._new_chooser(x)
        evaluator.change_units(self.chooser.before_evaluating())
        point = self._choose_units(evaluator.with_new_intervals(point.scaled(evaluator.units)), done)
        return self._begin(make, point, start, done)

    def _run(self, make: MethodMaker, setup: Setup, first_major: int) -> Outcome:
        """When the units change, a new method goes on with all that can be carried over."""
        while True:
            method = self.method = make(setup)
            method.major = first_major or method.major
            ending = MajorLoop(method, self.chooser).run()
            if isinstance(ending, Outcome):
                return ending
            setup = snapshot.in_units(method, setup, ending.over(self.evaluator.units))
            self.evaluator.change_units(ending)
            self._announce_units(method.monitor.counters.iterations)
            first_major = method.major and max(method.major, self.reporter.next_number)

    def _observe(self) -> bool:
        method, latest = self.method, self.reporter.latest
        assert method
        record = snapshot.major(method, latest.iterations if latest else self.first.iteration)
        return self.reporter.report(record, lambda: snapshot.checkpoint(method))

    def _count_error(self, error: Undefined) -> None:
        self.errors += 1
        self.listener.hear(EvaluationError(self.errors, str(error)))
        if self.errors > self.plan.evaluation_errors:
            raise Halt(Outcome.UNDEFINED_REGION, f"the Evaluation error limit is exceeded: {error}")

    def _finish(self, make: MethodMaker, halt: Halt) -> None:
        self.halt = halt
        if self.method and halt.outcome in SUSPICIOUS:
            self.culprit = wrong_derivative(self.evaluator, self.plan, self.method.point)
        self._exit_feasibly(make)

    def _exit_feasibly(self, make: MethodMaker) -> None:
        """Seek a feasible point, if the plan asks for that. The outcome stands even if one is found."""
        before, more = self.method, self.plan.feasible_exit
        if not (before and more and self.halt.outcome in UNFINISHED and not before.errors.is_feasible):
            return
        done = before.monitor.counters.iterations
        plan = replace(
            self.plan,
            has_objective=False,
            major_iterations=before.major + more.major_iterations,
            qp=self.plan.qp._replace(iteration_limit=min(done + more.iterations, UNLIMITED)),
        )
        before.monitor.notify(Event.FEASIBLE_EXIT)
        point = self.evaluator.with_sense(before.point, 0.0)
        setup = self._setup(point, Start(before.basis(), before.point.values), done)
        if self._run(make, setup._replace(plan=plan), before.major + 1) is Outcome.INTERRUPTED:
            self.halt = Halt(Outcome.INTERRUPTED)

    def _solution(self) -> Solution:
        """If the objective had been dropped, it is evaluated at the last point, where that is possible."""
        halt = self.halt
        if self.method is None:
            self.evaluator.on_error = None
            return self._solution_before_iterating(halt)
        if not self.evaluator.sense and not halt.failure:
            with suppress(Undefined):
                try:
                    self.method.point = self.evaluator.with_sense(self.method.point, self.sign)
                except Halt as later:
                    halt = later if later.failure else halt
        facts, self.evaluator.on_error = self.facts(halt, self.method.point.x), None
        method, self.method = self.method, None  # It refers to the driver, so both would await the collector.
        return method.conclude(snapshot.solution(method, halt.outcome, facts))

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
