"""What the SQP method tries when it stops gaining, and before it believes a stationary point."""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.solvers.snopt.elastic import SOLVED
from snopt_py.solvers.snopt.stepping import Step
from snopt_py.solvers.snopt.subproblems import Direction

if TYPE_CHECKING:
    from snopt_py.solvers.snopt.sqp import Sqp

PATIENCE = 20  # steps that neither the merit function nor the errors show
NOISIER = 1e3  # than Function precision; cancellation within a function can make it so
NEARLY = 100.0  # times the optimality tolerance
DISTINCT = 1e-6  # a relative change, in x or in what is minimized


class Recovery:
    def __init__(self, sqp: "Sqp") -> None:
        self.sqp = sqp
        self.idle_steps = self.remedies = 0  # since the last gain
        self.least_error = self.nudged_at = inf

    def is_stuck(self, step: Step) -> bool:
        error = max(self.sqp.errors.optimality, self.sqp.errors.feasibility)
        self.idle_steps += 1
        if step.is_clear_gain or (step.length > 0 and error < 0.5 * self.least_error):
            self.idle_steps = self.remedies = 0
            self.least_error = error
        return step.length == 0 or self.idle_steps >= PATIENCE

    def try_remedy(self) -> bool:
        """Return False if none is left."""
        sqp, self.idle_steps = self.sqp, 0
        sqp.engine.monitor.notify(Event.SEARCH_FAILED)
        if sqp.use_central_differences():
            return True
        self.remedies += 1
        if self.remedies > 2 and (sqp.errors.is_feasible or not sqp.elastic.strengthen(sqp.point)):
            return False
        sqp.subproblems.tighten()
        sqp.stepper.precision = NOISIER * sqp.options.function_precision
        sqp.merit.restart()
        sqp.flags += sqp.hessian.reset(keep_diagonal=self.remedies == 1)
        return True

    def judge_failure(self, direction: Direction, step: Step) -> Outcome:
        errors, outcome = self.sqp.errors, direction.outcome
        if outcome is not Outcome.OPTIMAL:
            return {
                Outcome.INFEASIBLE: Outcome.SUBPROBLEM_INFEASIBLE,
                Outcome.UNBOUNDED: Outcome.NO_PROGRESS,
            }.get(outcome, outcome)
        if "z" in direction.flags:
            return Outcome.SUPERBASICS_LIMIT
        if errors.is_feasible and errors.optimality <= NEARLY * self.sqp.options.major_optimality_tolerance:
            return Outcome.INACCURATE
        if not errors.is_feasible and direction.is_violated.any() and errors.optimality <= SOLVED:
            return Outcome.NONLINEAR_INFEASIBLE
        return Outcome.UNDEFINED_REGION if "D" in step.flags else Outcome.NO_PROGRESS

    def nudge(self, verdict: Outcome) -> bool:
        """First derivatives cannot tell a minimizer from a saddle point, but a start from nearby can.

        It is worth the evaluations before calling a problem infeasible, and in a QP, where they are cheap.
        """
        sqp, is_infeasible = self.sqp, verdict is Outcome.NONLINEAR_INFEASIBLE
        if not is_infeasible and (verdict is not Outcome.OPTIMAL or sqp.evaluator.differences):
            return False
        level = (
            float(sqp.gauge.violations(sqp.point.activity).sum()) if is_infeasible else sqp.point.objective
        )
        if level >= self.nudged_at - DISTINCT * (1 + abs(level)):
            return False
        self.nudged_at = level
        if is_infeasible:
            sqp.hessian.reset(keep_diagonal=False)
        x = sqp.subproblems.nearby(sqp.point, sqp.point.gradient * (not is_infeasible))
        if (np.abs(x - sqp.point.x) <= DISTINCT * (1 + np.abs(x))).all():
            return False
        try:
            point = sqp.evaluator.at(x)
        except Undefined:
            return False
        sqp.engine.monitor.notify(Event.NUDGED)
        if is_infeasible:
            sqp.forget()
        sqp.begin_major(Step(1.0, point, "r" * is_infeasible))
        sqp.move_to(point)
        return True
