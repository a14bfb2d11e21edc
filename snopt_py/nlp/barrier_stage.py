"""The barrier method as the first stage of a run: its first point, its limits, and what it hands over.

Each of its iterations counts as a major iteration, and as a minor one.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.parts import Part
from snopt_py.model.problem import Vector, given_scales
from snopt_py.model.records import Event
from snopt_py.model.start import SUPERBASIC, Start
from snopt_py.nlp.barrier.crossover import cross_over, interior_start
from snopt_py.nlp.barrier.curvature import Curvature, ExactCurvature, LimitedMemoryCurvature
from snopt_py.nlp.barrier.first_point import first_x, kept_x
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.barrier.progress import NEARLY_FEASIBLE, is_descent
from snopt_py.nlp.barrier.records import barrier_checkpoint, barrier_major
from snopt_py.nlp.barrier.settings import BarrierSettings
from snopt_py.nlp.functions.function import Halt
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.reporter import MajorReporter
from snopt_py.qp.scaling import power_of_two
from snopt_py.qp.settings import Use

MOST_TRIES = 5


class Handover(NamedTuple):
    point: Point
    start: Start
    is_minimizer: bool = False
    curvature: float = 0.0
    halt: Halt | None = None  # If it is given, the run ends here.


class BarrierStage:
    """`sample_first` evaluates the functions at a first point."""

    barrier: Barrier

    def __init__(
        self,
        hessians: Hessians,
        plan: NlpPlan,
        settings: BarrierSettings,
        monitor: Monitor,
        reporter: MajorReporter,
        sample_first: Callable[[Vector], Sample],
    ) -> None:
        self.hessians, self.evaluator, self.plan, self.settings = hessians, hessians.evaluator, plan, settings
        self.monitor, self.reporter, self.sample_first = monitor, reporter, sample_first
        problem = self.evaluator.problem
        scales = given_scales(problem) if plan.scale_option else None
        self.unit = np.ones(sum(problem.matrix.shape)) if scales is None else power_of_two(scales)
        self.useful_point: Point | None = None  # After a failure, the SQP method should start here.
        self._lowest = inf
        self._earlier: Start | None = None

    def first_point(self, x0: Vector, earlier: Start | None = None) -> Point | None:
        """Return an interior point near x0, or None if the method cannot or should not run.

        `earlier` is an iterate of this method at x0, which is kept if the problem still allows that.
        """
        evaluator = self.evaluator
        x = kept_x(evaluator.problem, x0, self.unit, self.plan) if earlier else None
        self._earlier = None if x is None else earlier
        with suppress(Undefined):
            x = first_x(evaluator.problem, x0, self.unit, self.plan, self.monitor.watch) if x is None else x
            if x is not None:
                sample = self.sample_first(x)
                # A gradient by differences costs many evaluations, and the SQP method needs fewer gradients.
                if self.settings.use is Use.ALWAYS or not sample.lacks_derivatives:
                    return evaluator.differentiate(sample)
        return None

    def begin(self, first: Point) -> bool:
        """Return False if the factors would cost too much."""
        tolerances, watch = self.plan.tolerances, self.monitor.watch
        try:
            self.barrier = Barrier(
                self.evaluator, first, self._curvature(first), self.unit, tolerances, watch, self._earlier
            )
        except TooMuchFill:
            self.monitor.notify_unless_stopped(Event.NO_BARRIER)
            return False
        is_exact = self.barrier.main.curvature.is_exact
        self.monitor.announce(Part.BARRIER, Part.EXACT_HESSIAN if is_exact else Part.BARRIER_BFGS)
        self.monitor.notify(Event.BARRIER_START, self.barrier.kkt.factors.tree.nonzeros)
        return True

    def run(self) -> Handover | None:
        """Return None if the method fails.

        With second derivatives it starts again from where it has stalled, for as long as that gains. That
        renews the scales and the multipliers, which a poor start leaves far too large.
        """
        try:
            for tries in count(1):
                if self.barrier.run(self._observe):
                    point, start = cross_over(self.barrier)
                    self.monitor.notify(Event.BARRIER_ENDS, int(np.count_nonzero(start.state != SUPERBASIC)))
                    return Handover(
                        point, start, self.barrier.is_at_minimizer, self.barrier.conditions.curvature
                    )
                if outcome := self.monitor.watch.verdict():
                    raise Halt(outcome)
                if not self._starts_again(tries):
                    break
        except Halt as halt:
            return Handover(self.barrier.point, interior_start(self.barrier), halt=halt)
        # A limited memory stalls because it is slow. Newton's method stalls at a degenerate point.
        progress = self.barrier.progress
        if progress.best_feasibility <= NEARLY_FEASIBLE and not self.barrier.main.curvature.is_exact:
            self.useful_point = progress.best
        self.monitor.notify(Event.BARRIER_STALLED if self.useful_point else Event.BARRIER_FAILED)
        return None

    def _starts_again(self, tries: int) -> bool:
        barrier, best = self.barrier, self.barrier.progress.best
        has_gained = tries == 1 or (best is not None and is_descent(best.objective, self._lowest))
        if (
            not (has_gained and tries < MOST_TRIES and barrier.main.curvature.is_exact)
            or barrier.has_diverged
        ):
            return False
        self._lowest = best.objective if best else inf
        self.monitor.notify(Event.BARRIER_AGAIN)
        first = self.first_point((best or barrier.point).x)
        return first is not None and self.begin(first)

    def _curvature(self, first: Point) -> Curvature:
        problem = self.evaluator.problem
        if self.settings.is_exact(problem):
            return ExactCurvature(self.hessians, first)
        return LimitedMemoryCurvature(problem, self.unit[: len(first.x)], self.settings.updates)

    def _observe(self) -> bool:
        """Report the present point, and raise Halt if the run must end there."""
        barrier, counters, number = self.barrier, self.monitor.counters, self.reporter.next_number
        counters.iterations += number > 0
        if self.reporter.is_heard:
            record = barrier_major(barrier, number, counters.iterations, self.reporter.callback is not None)
            if self.reporter.report(record, lambda: barrier_checkpoint(barrier, record)):
                raise Halt(Outcome.INTERRUPTED)
        else:
            self.reporter.skip(number)
        if number >= self.plan.major_iterations:
            raise Halt(Outcome.MAJOR_LIMIT)
        if counters.iterations >= self.plan.qp.iteration_limit:
            raise Halt(Outcome.ITERATION_LIMIT)
        return bool(self.monitor.watch.verdict())
