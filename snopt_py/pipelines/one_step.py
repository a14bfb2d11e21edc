"""An LP or a convex QP, reported as one iteration of the filter method. It needs no trust region."""

from math import inf

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.model.flags import Flags
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import FilterStep, Major, StepKind
from snopt_py.model.solution import FilterStatistics, Solution
from snopt_py.model.start import Start
from snopt_py.model.status import STATUS
from snopt_py.nlp.filter_sqp.kt_residual import residual
from snopt_py.nlp.filter_sqp.statistics import completed
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.linear_rows import given_point
from snopt_py.nlp.plan import Tolerances
from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.qp_plan import QpPlan


def solve_in_one_step(
    plan: QpPlan, tolerances: Tolerances, problem: Problem, start: Start | None, monitor: Monitor
) -> Solution:
    solution = solve_sparse(plan, problem, start, monitor)
    if solution.outcome in (Outcome.INDEFINITE, Outcome.CROSSED_BOUNDS):
        return solution

    sign, n, end = -1.0 if problem.maximize else 1.0, len(problem.cost), solution.point
    evaluator = Evaluator(problem, sign, 3, (1.0, 1.0), monitor.watch)
    conditions = KktConditions(evaluator, tolerances)
    x0 = given_point(problem, start) if start else np.clip(0.0, problem.lower, problem.upper)
    kind = StepKind.LINEAR if problem.hessian is None else StepKind.QUADRATIC
    is_solved = STATUS[solution.outcome] in ("optimal", "feasible")
    for number, x in enumerate([x0, end.start.value[:n]]):
        point, multipliers = evaluator.at(x), number * solution.multipliers
        f, h = sign * point.objective, conditions.violations(point.activity).sum()
        length = np.abs(x - x0).max(initial=0.0)
        errors = conditions.measure(point, sign * multipliers, 0.0).stated
        record = Major(
            number=number,
            iterations=number * end.iteration,
            minors=number * end.iteration,
            step=None,
            evaluations=0,
            feasibility=errors.feasibility,
            optimality=errors.optimality,
            is_feasible=errors.is_feasible,
            is_optimal=errors.is_optimal,
            objective=f,
            flags=Flags.NONE,
            point=Start(end.start.state, point.values),
            multipliers=multipliers,
            gradient=sign * np.array(point.gradient),
            jacobian=point.jacobian,
            filter_step=FilterStep(inf, length, f, h, f + sign * h, 2, kind if number else None, is_solved),
        )
        monitor.listener.hear(record)

    is_warm = bool(start and start.is_basis)
    statistics = FilterStatistics(
        iterations=1, cold_subproblems=1 - is_warm, warm_subproblems=int(is_warm), last_step=length
    )
    return completed(solution, statistics, residual(problem, point, sign * multipliers, tolerances.linear))
