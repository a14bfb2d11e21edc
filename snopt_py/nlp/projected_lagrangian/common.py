"""What the methods with and without nonlinear rows share: a Lagrangian, and the solver that minimizes it."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.outcome import Outcome
from snopt_py.model.parts import Part
from snopt_py.model.start import SUPERBASIC
from snopt_py.nlp.method import Figures, Method
from snopt_py.nlp.projected_lagrangian.lc_subproblem import LcStatus, LcSubproblem
from snopt_py.nlp.projected_lagrangian.modified_lagrangian import ModifiedLagrangian
from snopt_py.nlp.projected_lagrangian.obstacle import Obstacle
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.tolerances import FINEST
from snopt_py.qp.status import QpStatus

MARGIN = 0.3  # Subproblems get this share of the optimality tolerance.

_OUTCOMES: dict[LcStatus, Outcome] = {
    QpStatus.INFEASIBLE: Outcome.SUBPROBLEM_INFEASIBLE,
    Obstacle.UNDEFINED: Outcome.UNDEFINED_REGION,
    Obstacle.TOO_FAR: Outcome.VIOLATION_LIMIT,
}


def outcome_of(status: LcStatus) -> Outcome:
    """Return what it means for the run that a subproblem ended so, without a solution."""
    return _OUTCOMES[status] if isinstance(status, Obstacle) or status in _OUTCOMES else Outcome(status)


class LagrangianMethod(Method):
    def __init__(self, setup: Setup, settings: LagrangianSettings) -> None:
        super().__init__(setup)
        self.settings = settings
        self.lagrangian = ModifiedLagrangian(
            self.evaluator,
            self.horizon,
            self.linearization,
            self.conditions,
            settings,
            self.plan.function_precision,
        )
        self.subproblem = LcSubproblem(self.lagrangian, setup)
        self._swaps_reported = 0
        self.monitor.announce(Part.LAGRANGIAN)

    def verdict(self) -> Outcome | None:
        while self.needs_finer_differences():
            self.refine_differences()
        if self.is_feasible() and not self.evaluator.sense:
            return Outcome.FEASIBLE
        return Outcome.OPTIMAL if self.errors.pass_both_tests else None

    def judge_failure(self, met_undefined: bool) -> Outcome:
        """Return the outcome of a run that can make no more progress."""
        if self.errors.is_feasible and self.point.objective < self.horizon.least_objective():
            return Outcome.UNBOUNDED
        if self.conditions.are_nearly_met(self.errors):
            return Outcome.INACCURATE
        return Outcome.UNDEFINED_REGION if met_undefined else Outcome.NO_PROGRESS

    def forget(self, distrusts_objective: bool) -> None:
        self.subproblem.forget()
        self.tolerance = MARGIN * self.plan.tolerances.optimality

    @property
    def slope_tolerance(self) -> float:
        return max(self.tolerance * self.errors.slope_unit, FINEST)

    def figures(self) -> Figures:
        statistics, objective = self.subproblem.result.statistics, self.point.objective
        swaps, self._swaps_reported = statistics.swaps - self._swaps_reported, statistics.swaps
        return Figures(
            merit=self.linearization.objective_unit * objective if self.evaluator.sense else np.nan,
            factor_nonzeros=statistics.factor_nonzeros,
            swaps=swaps,
            superbasics=int(np.count_nonzero(self.state() == SUPERBASIC)),
        )

    def state(self) -> Integers:
        return self.subproblem.solver.working_set().state
