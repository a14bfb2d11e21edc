"""Solving until the answer holds for the unscaled problem, with tighter working tolerances if need be."""

from dataclasses import replace

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.model.status import STATUS
from snopt_py.pipelines.method_choice import warm_trial
from snopt_py.qp.kkt_check import Accuracy, measure_accuracy, objective_allowance, snapped_to_bounds
from snopt_py.qp.request import Goal, Request
from snopt_py.qp.settings import UNLIMITED
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.unscaling import unscale

TIGHTENING = 0.01  # Each round multiplies a tolerance by this.
FINEST = 2e-12  # Tightening stops here, unless a gain is certain.
MOST_ROUNDS = 12
WEAKNESS_TRIALS = 20  # At most about this many edges are tried in search of another minimizer.


class CheckedSolver:
    """It wraps a QP method. The tolerances stay as tight as they have become, from one goal to the next."""

    def __init__(self, problem: Problem, solver: QpSolver) -> None:
        self.problem, self.solver, self.monitor = problem, solver, solver.monitor
        self.feasibility = solver.settings.feasibility_tolerance
        self.optimality = solver.settings.optimality_tolerance
        self.result = solver.own_result()

    def minimize(self, goal: Goal) -> Solution:
        """If a round goes wrong, the last solution that met the user's tolerances stands, unless refuted.

        If a limit ends a round, that solution is optimal only if its objective is as accurate as promised.
        """
        accepted: Solution | None = None
        keeps_promise = is_gain_certain = False
        for _ in range(MOST_ROUNDS):
            solution = self._refine(goal, accepted) if accepted and not is_gain_certain else self._solve(goal)
            if solution.outcome not in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
                if accepted is None or solution.outcome is Outcome.INTERRUPTED:
                    return solution
                if STATUS[solution.outcome] == "limit" and not keeps_promise:
                    accepted = replace(accepted, outcome=solution.outcome)
                break
            accuracy = measure_accuracy(self.problem, solution, self.result, self.solver.settings)
            if accuracy.primal > 1:
                solution, accuracy = self._without_rounding(solution, accuracy)
            if solution.outcome is Outcome.UNBOUNDED:
                if accuracy.primal <= 1:
                    return solution
            elif accuracy.acceptable:
                accepted, keeps_promise = solution, accuracy.keeps_promise
            elif accepted and accuracy.likely_effect <= 1 and self._is_clearly_better(solution, accepted):
                accepted = None
            is_gain_certain = accuracy.sure_effect > 1
            if not self._tighten(accuracy):
                break
        if accepted is None:
            return replace(solution, outcome=Outcome.INACCURATE, ray=None)
        if accepted is solution:
            return solution
        point = accepted.point._replace(iteration=solution.point.iteration)
        return replace(accepted, point=point, degenerate_steps=solution.degenerate_steps)

    def stop(self, outcome: Outcome) -> Solution:
        """Return the present point with this outcome, without a step."""
        self.solver.report(self.result)
        return unscale(self.problem, self.result, outcome, self.monitor.counters)

    def is_weak_minimizer(self) -> bool:
        return self.solver.is_weak_minimizer(WEAKNESS_TRIALS)

    def _refine(self, goal: Goal, accepted: Solution) -> Solution:
        """On ill-conditioned bases, a round may wander for ever. It must soon end, or else show a gain."""
        limit = self.monitor.counters.iterations + warm_trial(self.solver.program)
        solution = self._solve(goal, limit)
        if solution.outcome is not Outcome.ITERATION_LIMIT or limit >= self.solver.settings.iteration_limit:
            return solution
        if not solution.point.infeasibilities and self._is_clearly_better(solution, accepted):
            return self._solve(goal)
        self.monitor.notify(Event.TIGHTENING_ABANDONED)
        return replace(solution, outcome=Outcome.INACCURATE)

    def _solve(self, goal: Goal, limit: int = UNLIMITED) -> Solution:
        request = Request(self.feasibility, self.optimality, goal, iteration_limit=limit)
        status = self.solver.solve(request, self.result)
        self.feasibility = self.result.feasibility_tolerance
        return unscale(
            self.problem, self.result, Outcome(status), self.monitor.counters, self.solver.memory()
        )

    def _without_rounding(self, solution: Solution, accuracy: Accuracy) -> tuple[Solution, Accuracy]:
        """Put the columns on the bounds that they miss by rounding alone, if the point is then feasible."""
        snapped = snapped_to_bounds(solution, len(self.problem.cost))
        better = measure_accuracy(self.problem, snapped, self.result, self.solver.settings)
        return (snapped, better) if better.primal <= 1 else (solution, accuracy)

    def _is_clearly_better(self, later: Solution, earlier: Solution) -> bool:
        before, after = earlier.point.objective, later.point.objective
        gain = before - after if later.objective_unit > 0 else after - before
        return gain > objective_allowance(before, self.solver.settings)

    def _tighten(self, accuracy: Accuracy) -> bool:
        """Return False if no tolerance that could help may be tightened."""
        feasibility, optimality = self.feasibility, self.optimality
        primal = max(accuracy.primal, accuracy.primal_effect) > 1 and feasibility > FINEST
        dual = max(accuracy.dual, accuracy.dual_effect) > 1 and optimality > FINEST
        dual = dual or (accuracy.sure_effect > 1 and optimality > FINEST**2)
        if primal:
            feasibility *= TIGHTENING
            self.monitor.notify(Event.FEASIBILITY_TOLERANCE, feasibility)
        if dual:
            optimality *= TIGHTENING
            self.monitor.notify(Event.OPTIMALITY_TOLERANCE, optimality)
        self.feasibility, self.optimality = feasibility, optimality
        return primal or dual
