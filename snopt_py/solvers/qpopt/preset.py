"""QPOPT from start to exit."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.dense.second_order_step import QpoptEngine
from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, crossed_bounds
from snopt_py.model.records import Listener
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, BELOW, Start
from snopt_py.pipelines.tolerance_tightening import minimize
from snopt_py.qp.convexity import Convexity, judge_convexity
from snopt_py.qp.scaling import scale
from snopt_py.qp.unscaling import unscale
from snopt_py.solvers.qpopt.options import QpoptOptions


def solve_densely(
    problem: Problem, options: QpoptOptions, start: Start | None, listener: Listener, watch: Watch
) -> Solution:
    program, _ = scale(problem, options.scale_option, options.scale_tolerance)
    program = replace(program, may_be_indefinite=judge_convexity(problem, watch) is not Convexity.CONVEX)
    engine = QpoptEngine(program, options, listener, watch)
    engine.start(start and replace(start, value=start.value / program.unit))
    if crossed_bounds(problem).any():
        return unscale(problem, engine, Outcome.CROSSED_BOUNDS)

    solution = minimize(problem, engine, Goal(objective=options.goal != "feasible"))
    if solution.outcome is Outcome.INFEASIBLE and options.min_sum:
        everything = np.full(len(program.lower), BELOW | ABOVE, np.intc)
        relaxed = minimize(problem, engine, Goal(False, everything, 1.0))
        is_cut_short = relaxed.outcome is Outcome.INTERRUPTED
        return relaxed if is_cut_short else replace(relaxed, outcome=Outcome.INFEASIBLE, ray=None)
    if solution.outcome is not Outcome.OPTIMAL:
        return solution
    if not engine.goal.objective:
        return replace(solution, outcome=Outcome.FEASIBLE)
    is_weak = engine.at_optimum and engine.critical_cone().has_flat_direction()
    return replace(solution, outcome=Outcome.WEAK_MINIMIZER) if is_weak else solution
