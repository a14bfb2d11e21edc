"""The pipeline for dense LPs and QPs, convex or not: scale, solve and recheck."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, crossed_bounds
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, BELOW, Start
from snopt_py.pipelines.qp_plan import ElasticMode, QpPlan
from snopt_py.pipelines.tolerance_tightening import CheckedSolver
from snopt_py.qp.convexity import Convexity, judge_convexity
from snopt_py.qp.request import Goal
from snopt_py.qp.scaling import scale
from snopt_py.qp.working_set import WorkingSet


def solve_dense(plan: QpPlan, problem: Problem, start: Start | None, monitor: Monitor) -> Solution:
    """Elastic mode minimizes the violations of all the constraints, bounds included."""
    program = scale(problem, plan.scale_option, plan.scale_tolerance)
    program = program.replaced(
        may_be_indefinite=judge_convexity(problem, monitor.watch) is not Convexity.CONVEX,
        elastic=np.full(len(program.lower), BELOW | ABOVE, np.intc),
    )
    solver = DenseActiveSet(program, plan.settings, monitor)
    solver.adopt(WorkingSet.of(start, program.unit) if start else None)
    checked = CheckedSolver(problem, solver)
    if crossed_bounds(problem).any():
        return checked.stop(Outcome.CROSSED_BOUNDS)

    solution = checked.minimize(Goal(plan.has_objective))
    if solution.outcome is Outcome.INFEASIBLE and plan.elastic_mode is not ElasticMode.NEVER:
        relaxed = checked.minimize(Goal(False, True, 1.0))
        is_interrupted = relaxed.outcome is Outcome.INTERRUPTED
        return relaxed if is_interrupted else replace(relaxed, outcome=Outcome.INFEASIBLE, ray=None)
    if solution.outcome is not Outcome.OPTIMAL:
        return solution
    if not plan.has_objective:
        return replace(solution, outcome=Outcome.FEASIBLE)
    return replace(solution, outcome=Outcome.WEAK_MINIMIZER) if checked.is_weak_minimizer() else solution
