"""A trust region whose steps a filter accepts or rejects (Fletcher and Leyffer 2002).

A rejected step gets second-order corrections. If none is accepted, the radius falls to half the step's
length. An accepted step that reached the boundary doubles the radius.
"""

from math import nan
from typing import NamedTuple

from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.model.records import Rejection
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.globalization.filter import Entry, Pair
from snopt_py.nlp.globalization.filter_phase import FilterPhase
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.trust_region_qp import TrustRegionQp

CORRECTION_RATE = 0.25  # Another correction is tried if the last reduced the violation to this share.
SHORT_OF_BOUND = 0.9  # This share of a step is tried if the functions are undefined on a bound at its end.
AT_BOUNDARY = 0.999  # A step with this share of the radius has reached the boundary.


class Trial(NamedTuple):
    direction: Direction
    length: float  # It is in the norm of the trust region.
    pair: Pair
    rejection: Rejection | None
    activity: Vector | None = None  # It is given if the functions are defined.
    point: Point | None = None  # It is given if the trial is accepted.
    is_corrected: bool = False


class FilterTrustRegion:
    """`current` is the entry of the point that was left, and `trial` is the latest step's."""

    phase: FilterPhase

    def __init__(
        self, evaluator: Evaluator, subproblem: TrustRegionQp, radius: float, tolerance: float
    ) -> None:
        self.evaluator, self.subproblem = evaluator, subproblem
        self.radius = self.first_radius = radius
        self.tolerance = tolerance  # A smaller violation needs no correction.
        self.corrections = self.acceptable_trials = 0
        self._has_just_failed = False

    def enter(self, phase: FilterPhase) -> None:
        self.phase = phase

    def prepare(self, point: Point, direction: Direction) -> None:
        self.current = self.phase.entry(point, direction)

    def step(self, point: Point, direction: Direction) -> StepReport:
        trial = full = self._try(direction, direction.end, self._length(direction))
        if trial.rejection is Rejection.UNDEFINED:
            trial = self._stop_short(point, trial)
        elif trial.rejection:
            trial = self._correct(point, trial)
        self.trial = trial

        if trial.point is None:
            self.radius, self._has_just_failed = min(self.radius, full.length) / 2, True
            return StepReport(met_undefined=trial.rejection is Rejection.UNDEFINED)
        self.phase.leave(point, self.current)
        if trial.length >= AT_BOUNDARY * self.radius and not self._has_just_failed:
            self.radius *= 2
        self._has_just_failed = False
        return StepReport(1.0)

    def restart(self) -> None:
        self.radius = self.first_radius

    def reject_failed_qp(self, point: Point, direction: Direction) -> None:
        """A smaller region may give an easier QP."""
        pair = self.phase.pair(point)
        self.current, self.trial = Entry(*pair), Trial(direction, 0.0, pair, Rejection.QP_FAILED)
        self.radius, self._has_just_failed = self.radius / 4, True

    def _length(self, direction: Direction) -> float:
        return min(self.subproblem.norm(direction.step), self.radius)

    def _try(self, direction: Direction, x: Vector, length: float) -> Trial:
        try:
            sample = self.evaluator.sample(x)
            pair = self.phase.pair(sample)
            if rejection := self.phase.filter.rejection(pair, self.current):
                return Trial(direction, length, pair, rejection, sample.activity)
            self.acceptable_trials += 1
            return Trial(direction, length, pair, None, sample.activity, self.evaluator.differentiate(sample))
        except Undefined:
            return Trial(direction, length, Pair(nan, nan), Rejection.UNDEFINED)

    def _stop_short(self, point: Point, undefined: Trial) -> Trial:
        """A function may be undefined on a bound. To keep off it, the radius would have to vanish."""
        x, end, problem = point.x, undefined.direction.end, self.evaluator.problem
        if not ((end != x) & ((end == problem.lower) | (end == problem.upper))).any():
            return undefined
        return self._try(
            undefined.direction, x + SHORT_OF_BOUND * (end - x), SHORT_OF_BOUND * undefined.length
        )

    def _correct(self, point: Point, rejected: Trial) -> Trial:
        """Solve the QP again, with the rows shifted by their linearization error at the trial point."""
        trial, rate, subproblem = rejected, 0.0, self.subproblem
        while trial.activity is not None and trial.pair.h > self.tolerance and rate <= CORRECTION_RATE:
            error = trial.activity - (point.activity + trial.direction.row_step)
            direction = subproblem.solve(subproblem.model, self.radius, error)
            if not direction.is_solved():
                break
            self.corrections += 1
            before, trial = trial, self._try(direction, direction.end, self._length(direction))
            if trial.point:
                return trial._replace(is_corrected=True)
            rate = trial.pair.h / before.pair.h
        return rejected
