"""Solving an LP or QP as it stands and in elastic mode, and saying what the two together prove."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event, Listener
from snopt_py.model.solution import Solution
from snopt_py.model.status import STATUS
from snopt_py.pipelines.qp_plan import ElasticMode, QpPlan
from snopt_py.pipelines.tolerance_tightening import CheckedSolver
from snopt_py.qp.request import Goal
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import WorkingSet

NEGLIGIBLE_MULTIPLIER = 1e-9  # One this small, relative to the largest, plays no part in a proof.


class ElasticPhases:
    def __init__(
        self, problem: Problem, plan: QpPlan, solver: QpSolver, prepare: Callable[[Goal], None] | None = None
    ) -> None:
        """If there is a `prepare`, it gives the solver a good start for the elastic goal."""
        self.prepare = prepare
        self.problem, self.plan, self.program, self.monitor = problem, plan, solver.program, solver.monitor
        self.checked = CheckedSolver(problem, solver)

    @cached_property
    def elastic(self) -> Goal:
        if self.plan.elastic_weight is None or not self.plan.has_objective:
            return Goal(False, True, 1.0)
        return Goal(True, True, self.plan.elastic_weight / abs(self.program.objective_unit))

    def run(self) -> Solution:
        mode = self.plan.elastic_mode
        if mode is ElasticMode.FROM_THE_START and self.program.elastic.any():
            return self._elastic_first()
        solution = self._solve_plain()
        if (
            STATUS[solution.outcome] != "infeasible"
            or mode is ElasticMode.NEVER
            or not self.program.elastic.any()
        ):
            return solution
        relaxed = self._solve_elastic()
        if relaxed.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            return self._as_infeasible(relaxed)
        if relaxed.outcome is Outcome.INTERRUPTED:
            return relaxed
        self.monitor.notify(Event.ELASTIC_UNFINISHED)
        return replace(relaxed, outcome=solution.outcome, ray=None)  # However that ended, the proof stands.

    def _elastic_first(self) -> Solution:
        """A relaxation's minimizer that violates nothing solves the problem. Any other proves nothing yet."""
        relaxed = self._solve_elastic()
        if relaxed.outcome is Outcome.INFEASIBLE:
            return self._as_infeasible(relaxed)
        if relaxed.outcome not in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
            return relaxed
        allowed = self.plan.settings.feasibility_tolerance * np.minimum(relaxed.unit, 1.0)
        if relaxed.outcome is Outcome.UNBOUNDED or (relaxed.violations() <= allowed).all():
            self.monitor.notify(Event.ELASTIC_ENDS)
            return self._solve_plain()

        outcome = self._seek_feasibility(relaxed)
        if outcome is Outcome.INFEASIBLE:
            return self._as_infeasible(relaxed)
        if outcome is Outcome.OPTIMAL and not self.elastic.objective:
            return self._solve_plain()
        return replace(relaxed, outcome=Outcome.WEIGHT_TOO_SMALL if outcome is Outcome.OPTIMAL else outcome)

    def _solve_plain(self) -> Solution:
        solution = self.checked.minimize(Goal(self.plan.has_objective))
        if solution.outcome is Outcome.INFEASIBLE and self._only_equalities_conflict(solution):
            return replace(solution, outcome=Outcome.INFEASIBLE_EQUALITIES)
        if solution.outcome is Outcome.OPTIMAL and not self.plan.has_objective:
            return replace(solution, outcome=Outcome.FEASIBLE)
        flags_weakness = self.problem.hessian is not None or self.plan.flags_weak_linear_optima
        if solution.outcome is Outcome.OPTIMAL and flags_weakness and self.checked.is_weak_minimizer():
            return replace(solution, outcome=Outcome.WEAK_MINIMIZER)
        return solution

    def _solve_elastic(self) -> Solution:
        self.monitor.notify(Event.ELASTIC_COMPOSITE if self.elastic.objective else Event.ELASTIC_VIOLATIONS)
        if self.prepare:
            self.prepare(self.elastic)
        solution = self.checked.minimize(self.elastic)
        if solution.outcome is Outcome.UNBOUNDED:
            self.monitor.notify(Event.ELASTIC_UNBOUNDED)
        return solution

    def _seek_feasibility(self, relaxed: Solution) -> Outcome:
        """Another solver does this unheard, so that the point and the log stay those of the relaxation."""
        solver = SparseActiveSet(self.program, self.plan.settings, Monitor(Listener(), self.monitor.watch))
        solver.adopt(WorkingSet.of(relaxed.point.start, relaxed.unit))
        return CheckedSolver(self.problem, solver).minimize(Goal(objective=False)).outcome

    def _as_infeasible(self, relaxed: Solution) -> Solution:
        if relaxed.outcome is Outcome.INFEASIBLE:
            return replace(relaxed, outcome=Outcome.INFEASIBLE_NONELASTIC)
        outcome = (
            Outcome.ELASTIC_OBJECTIVE_MINIMIZED if self.elastic.objective else Outcome.VIOLATIONS_MINIMIZED
        )
        return replace(relaxed, outcome=outcome)

    def _only_equalities_conflict(self, solution: Solution) -> bool:
        weights = np.abs(solution.multipliers * solution.unit[len(self.problem.cost) :])
        involved = weights > NEGLIGIBLE_MULTIPLIER * weights.max(initial=0.0)
        return bool((self.problem.row_lower == self.problem.row_upper)[involved].all())
