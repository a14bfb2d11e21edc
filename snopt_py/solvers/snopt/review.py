"""A second opinion on each verdict that first derivatives at one point cannot settle."""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Event
from snopt_py.solvers.evaluator import Point
from snopt_py.solvers.snopt.stepping import Step

if TYPE_CHECKING:
    from snopt_py.solvers.snopt.sqp import Sqp

DISTINCT = 1e-6  # a relative change, in x or in what is minimized
MOST_RETURNS = 2
FURTHER = 100.0


class Review:
    def __init__(self, sqp: "Sqp", first: Point) -> None:
        self.sqp = sqp
        self.first = self.stationary = first
        self.sense = sqp.evaluator.sense
        self.feasible: Point | None = None  # the latest point that was so beyond doubt
        self.if_feasible: Outcome | None = None  # the verdict that awaits such a point
        self.nudged_at = inf
        self.returns = 0

    def stands(self, verdict: Outcome) -> Outcome | None:
        """Return the final verdict, or else set the method on a new course and return None."""
        try:
            if verdict is Outcome.FEASIBLE and self.sense:
                self.feasible = self.sqp.point
                return self.if_feasible or self._return_to(self.feasible)
            if verdict is Outcome.OPTIMAL and not self.sqp.evaluator.differences:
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
        if verdict is Outcome.UNBOUNDED and not self.sqp.errors.is_feasible:
            self.sqp.move_to(self.feasible)
        return verdict

    def _return_to(self, feasible: Point) -> Outcome | None:
        """The problem is feasible, so elastic mode lost the constraints for want of weight."""
        self.returns += 1
        if self.returns > MOST_RETURNS:
            return Outcome.NO_PROGRESS
        self.sqp.elastic.distrust()
        self._start_afresh(feasible, self.sense, Event.RETURNING)
        return None

    def _leave_violations(self) -> Outcome | None:
        """The objective may have led astray, so minimize them alone. Then rule out a saddle point."""
        sqp = self.sqp
        if sqp.evaluator.sense and sqp.major > 0 and self.first.gradient.any():
            self._start_afresh(self.first, 0.0, Event.OBJECTIVE_DROPPED)
            return None
        if self._has_gained(float(sqp.gauge.violations(sqp.point.activity).sum())):
            sqp.hessian.reset(keep_diagonal=False)
            if point := self._nearby(0.0):
                self._start_afresh(point, 0.0, Event.NUDGED)
                return None
        return Outcome.NONLINEAR_INFEASIBLE

    def _leave_saddle(self) -> Outcome | None:
        """A QP's evaluations are cheap enough to go on from nearby, which leaves a saddle point behind."""
        sqp, before, self.stationary = self.sqp, self.stationary, self.sqp.point
        if self._has_gained(sqp.point.objective):
            point = self._nearby(1.0)
        else:  # a gentle negative curvature shows no gain until it is followed much further
            drift = sqp.point.x - before.x
            falls = (
                drift @ (sqp.point.gradient - before.gradient) < 0 and sqp.point.objective < before.objective
            )
            point = self._nearby(1.0, FURTHER * drift) if falls else None
        if point is None:
            return Outcome.OPTIMAL
        sqp.engine.monitor.notify(Event.NUDGED)
        sqp.begin_major(Step(1.0, point, ""))
        sqp.move_to(point)
        return None

    def _has_gained(self, level: float) -> bool:
        before, self.nudged_at = self.nudged_at, level
        return level < before - DISTINCT * (1 + abs(level))

    def _nearby(self, gradient_share: float, shift: Vector | None = None) -> Point | None:
        point = self.sqp.point
        x = self.sqp.subproblems.nearby(point, gradient_share * point.gradient, shift)
        return self.sqp.evaluator.at(x) if (np.abs(x - point.x) > DISTINCT * (1 + np.abs(x))).any() else None

    def _start_afresh(self, point: Point, sense: float, event: Event) -> None:
        sqp = self.sqp
        point = sqp.evaluator.with_sense(point, sense)
        sqp.engine.monitor.notify(event)
        sqp.forget()
        sqp.begin_major(Step(1.0, point, "r"))
        sqp.move_to(point)
