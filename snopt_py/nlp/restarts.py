"""A second opinion on each verdict that first derivatives at one point cannot settle."""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Event
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.proximal_point import nearest_point

if TYPE_CHECKING:
    from snopt_py.nlp.state import Method

DISTINCT = 1e-6  # a relative change, in x or in what is minimized
MOST_RETURNS = 2
FURTHER = 100.0
NUDGE = 1e-2  # relative


class Review:
    def __init__(self, method: "Method", first: Point) -> None:
        self.method = method
        self.first = self.stationary = first
        self.sense = method.evaluator.sense
        self.feasible: Point | None = None  # the latest point that was so beyond doubt
        self.if_feasible: Outcome | None = None  # the verdict that awaits such a point
        self.nudged_at = inf
        self.returns = 0

    def stands(self, verdict: Outcome) -> Outcome | None:
        """Return the final verdict, or else set the method on a new course and return None."""
        try:
            if verdict is Outcome.FEASIBLE and self.sense:
                self.feasible = self.method.point
                return self.if_feasible or self._return_to(self.feasible)
            if verdict is Outcome.OPTIMAL and not self.method.evaluator.differences:
                return self._leave_saddle()
            if verdict is Outcome.NONLINEAR_INFEASIBLE:
                return self._return_to(self.feasible) if self.feasible else self._leave_violations()
            if verdict.status == "unbounded":
                return self._confirm_unbounded(verdict)
        except Undefined:
            return (
                verdict
                if verdict in (Outcome.OPTIMAL, Outcome.NONLINEAR_INFEASIBLE)
                else Outcome.UNDEFINED_REGION
            )
        return verdict

    def _confirm_unbounded(self, verdict: Outcome) -> Outcome | None:
        """Far out, rounding can hide a violation. So some point nearer home must be feasible."""
        if self.feasible is None:
            self.if_feasible = verdict
            self._start_afresh(self.first, 0.0, Event.SEEKING_FEASIBILITY)
            return None
        if verdict is Outcome.UNBOUNDED and not self.method.errors.is_feasible:
            self.method.move_to(self.feasible)
        return verdict

    def _return_to(self, feasible: Point) -> Outcome | None:
        """The problem is feasible, so the objective had too much say."""
        self.returns += 1
        if self.returns > MOST_RETURNS:
            return Outcome.NO_PROGRESS
        self._start_afresh(feasible, self.sense, Event.RETURNING)
        return None

    def _leave_violations(self) -> Outcome | None:
        """The objective may have led astray, so minimize them alone. Then rule out a saddle point."""
        method = self.method
        if method.evaluator.sense and method.major > 0 and self.first.gradient.any():
            self._start_afresh(self.first, 0.0, Event.OBJECTIVE_DROPPED)
            return None
        violation = method.conditions.total_violation(method.point)
        if self._has_gained(violation) and (point := self._nearby(0.0)):
            self._start_afresh(point, 0.0, Event.NUDGED)
            return None
        return Outcome.NONLINEAR_INFEASIBLE

    def _leave_saddle(self) -> Outcome | None:
        """A QP's evaluations are cheap enough to go on from nearby, which leaves a saddle point behind."""
        method, before, self.stationary = self.method, self.stationary, self.method.point
        if self._has_gained(method.point.objective):
            point = self._nearby(1.0)
        else:  # a gentle negative curvature shows no gain until it is followed much further
            drift = method.point.x - before.x
            falls = (
                drift @ (method.point.gradient - before.gradient) < 0
                and method.point.objective < before.objective
            )
            point = self._nearby(1.0, FURTHER * drift) if falls else None
        if point is None:
            return Outcome.OPTIMAL
        method.monitor.notify(Event.NUDGED)
        method.begin_major(1.0, "")
        method.move_to(point)
        return None

    def _has_gained(self, level: float) -> bool:
        before, self.nudged_at = self.nudged_at, level
        return level < before - DISTINCT * (1 + abs(level))

    def _nearby(self, gradient_share: float, shift: Vector | None = None) -> Point | None:
        """Shift the point, within the linear rows, and on the bounds that the gradient holds."""
        method = self.method
        point, problem = method.point, method.evaluator.problem
        if shift is None:
            angles = 2.4 * np.arange(len(point.x)) + method.monitor.counters.iterations + 1
            shift = NUDGE * (1 + np.abs(point.x)) * np.sin(angles)
            shift[(point.x + shift < problem.lower) | (point.x + shift > problem.upper)] *= -1
        x = nearest_point(
            problem, point.x, shift - gradient_share * point.gradient, method.options, method.monitor.watch
        )
        return (
            self.method.evaluator.at(x) if (np.abs(x - point.x) > DISTINCT * (1 + np.abs(x))).any() else None
        )

    def _start_afresh(self, point: Point, sense: float, event: Event) -> None:
        method = self.method
        point = method.evaluator.with_sense(point, sense)
        method.monitor.notify(event)
        method.multipliers = np.zeros(len(method.multipliers))
        method.forget(was_led_astray=event is Event.RETURNING)
        method.begin_major(1.0, "r")
        method.move_to(point)
