"""What the SQP method tries when it stops gaining, and what it concludes if nothing helps."""

from math import inf
from typing import TYPE_CHECKING

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.nlp.globalization.merit_search import Step
from snopt_py.nlp.subproblem.elastic_weight import SOLVED
from snopt_py.nlp.subproblem.qp_subproblem import Direction

if TYPE_CHECKING:
    from snopt_py.nlp.line_search_sqp.iteration import Sqp

PATIENCE = 25  # evaluations whose gain neither the merit function nor the errors show
MOST_PATIENCE = 400  # one for each degree of freedom, since convergence slows with their number
NOISIER = 1e3  # than Function precision; cancellation within a function can make it so


class Recovery:
    def __init__(self, sqp: "Sqp") -> None:
        self.sqp = sqp
        self.idle_trials = self.remedies = 0  # since the last gain
        self.least_error = inf

    def is_stuck(self, step: Step) -> bool:
        error = max(self.sqp.errors.optimality, self.sqp.errors.feasibility)
        self.idle_trials += step.trials
        if step.is_clear_gain or (step.length > 0 and error < 0.5 * self.least_error):
            self.idle_trials = self.remedies = 0
            self.least_error = error
        patience = min(max(self.sqp.subproblems.superbasics, PATIENCE), MOST_PATIENCE)
        return step.length == 0 or self.idle_trials >= patience

    def try_remedy(self) -> bool:
        """Return False if none is left."""
        sqp, self.idle_trials = self.sqp, 0
        sqp.engine.monitor.notify(Event.SEARCH_FAILED)
        if sqp.refine_differences():
            return True
        self.remedies += 1
        if self.remedies > 2 and sqp.strategy.try_other():
            self.remedies = 1
        if self.remedies > 2 and (sqp.errors.is_feasible or not sqp.elastic.strengthen(sqp.point)):
            return False
        sqp.subproblems.tighten()
        sqp.stepper.precision = NOISIER * sqp.options.function_precision
        sqp.merit.restart()
        sqp.flags += sqp.hessian.reset(keep_diagonal=self.remedies == 1)
        return True

    def judge_failure(self, direction: Direction, step: Step) -> Outcome:
        errors, outcome = self.sqp.errors, direction.outcome
        if errors.is_feasible and self.sqp.point.objective < self.sqp.stepper.abyss:
            return Outcome.UNBOUNDED
        if outcome is not Outcome.OPTIMAL:
            return Outcome.SUBPROBLEM_INFEASIBLE if outcome is Outcome.INFEASIBLE else outcome
        if "z" in direction.flags:
            return Outcome.SUPERBASICS_LIMIT
        if self.sqp.is_nearly_solved():
            return Outcome.INACCURATE
        if not errors.is_feasible and direction.is_violated.any() and errors.optimality <= SOLVED:
            return Outcome.NONLINEAR_INFEASIBLE
        return Outcome.UNDEFINED_REGION if "D" in step.flags else Outcome.NO_PROGRESS
