"""What comes before the filter method: the choice of scales, and the problems that one QP solves."""

import copy
from math import inf

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import FilterStep, Listener, Major
from snopt_py.model.solution import FilterStatistics, Solution
from snopt_py.model.start import Start
from snopt_py.nlp.filter_sqp.kt_residual import residual
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.proximal_point import given_point
from snopt_py.pipelines.lp_qp import solve_program
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.filtersqp.statistics import completed


def prepare(problem: Problem, options: FiltersqpOptions) -> Problem:
    problem = copy.copy(problem)
    if options.scale_mode not in (1, 3):
        problem.column_scale = None
    if options.scale_mode not in (2, 3):
        problem.row_scale = None
    return problem


def solve_in_one_step(
    problem: Problem, options: FiltersqpOptions, start: Start | None, listener: Listener, watch: Watch
) -> Solution:
    """An LP or a convex QP is its own model, so it needs no trust region."""
    solution = solve_program(problem, options, start, listener, watch)
    if solution.outcome in (Outcome.INDEFINITE, Outcome.CROSSED_BOUNDS):
        return solution
    sign, n, end = -1.0 if problem.maximize else 1.0, len(problem.cost), solution.point
    evaluator, conditions = Evaluator(problem, sign, 3, (1.0, 1.0), watch), KktConditions(problem, options)
    x0 = given_point(problem, start) if start else np.clip(0.0, problem.lower, problem.upper)
    is_solved = solution.outcome.status in ("optimal", "feasible")
    for number, x in enumerate([x0, end.start.value[:n]]):
        point, multipliers = evaluator.at(x), number * solution.multipliers
        errors, violation = (
            conditions.measure(point, sign * multipliers, 0.0),
            conditions.violations(point.activity).sum(),
        )
        f, length, order = (
            sign * point.objective,
            np.abs(x - x0).max(initial=0.0),
            1 + (problem.hessian is not None),
        )
        step = FilterStep(inf, length, f, violation, f + sign * violation, 2, number * order, is_solved)
        listener.hear(
            Major(
                number=number,
                iterations=number * end.iteration,
                minors=number * end.iteration,
                step=number,
                evaluations=0,
                **errors._asdict(),
                objective=f,
                flags="",
                point=Start(end.start.state, point.values),
                multipliers=multipliers,
                jacobian=point.jacobian,
                filter_step=step,
            )
        )
    is_warm = bool(start and start.is_basis)
    statistics = FilterStatistics(
        iterations=1, cold_subproblems=1 - is_warm, warm_subproblems=int(is_warm), last_step=length
    )
    return completed(
        solution, statistics, residual(problem, point, sign * multipliers, options.feasibility_tolerance)
    )
