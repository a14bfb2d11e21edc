"""The pipelines for dense LPs, QPs and linear least squares: scale, solve and recheck."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.dense.least_squares import LeastSquaresActiveSet
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, crossed_bounds, shallow_copy
from snopt_py.model.records import Rank
from snopt_py.model.residuals import LinearResiduals
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, BELOW, Start
from snopt_py.pipelines.lp_qp import check_convexity
from snopt_py.pipelines.qp_plan import ElasticMode, QpPlan
from snopt_py.pipelines.tolerance_tightening import CheckedSolver
from snopt_py.qp.convexity import Convexity, judge_convexity, written_out
from snopt_py.qp.program import Program
from snopt_py.qp.request import Goal
from snopt_py.qp.scaling import scale
from snopt_py.qp.square_root import CHOLESKY_ROUNDING, cholesky_factor, from_triangle, triangular_factor
from snopt_py.qp.working_set import WorkingSet


def solve_dense(plan: QpPlan, problem: Problem, start: Start | None, monitor: Monitor) -> Solution:
    """The QP need not be convex."""
    is_convex = judge_convexity(problem, monitor.watch) is Convexity.CONVEX
    program = _scaled(problem, plan).replaced(may_be_indefinite=not is_convex)
    return _minimize(_started(problem, DenseActiveSet(program, plan.settings, monitor), start), plan)


def solve_least_squares(plan: QpPlan, problem: Problem, start: Start | None, monitor: Monitor) -> Solution:
    """The objective must be convex. It may have linear residuals, a Hessian, both or neither."""
    problem = _with_hessian_as_matrix(problem, monitor.watch)
    program = _scaled(problem, plan)
    refusal = check_convexity(problem, plan, monitor)
    if isinstance(problem.residuals, LinearResiduals) and plan.has_objective:
        refusal = Outcome.INDEFINITE if problem.maximize and problem.residuals.matrix.nnz else refusal
        program = _with_residuals(program, problem.residuals, plan.settings.rank_tolerance, monitor.watch)
    solver = LeastSquaresActiveSet(program, plan.settings, monitor)
    checked = _started(problem, solver, start)
    if refusal := refusal or monitor.watch.verdict():
        return checked.stop(refusal)
    if monitor.wants_progress and plan.has_objective and program.hessian is not None:
        monitor.tell(Rank(len(solver.square_root())))
    return _minimize(checked, plan)


def _scaled(problem: Problem, plan: QpPlan) -> Program:
    """Elastic mode minimizes the violations of all the constraints, bounds included."""
    program = scale(problem, plan.scale_option, plan.scale_tolerance)
    return program.replaced(elastic=np.full(len(program.lower), BELOW | ABOVE, np.intc))


def _with_hessian_as_matrix(problem: Problem, watch: Watch) -> Problem:
    if callable(problem.hessian):
        problem, hessian = shallow_copy(problem), written_out(problem, watch)
        problem.hessian = hessian
    return problem


def _with_residuals(program: Program, residuals: LinearResiduals, tolerance: float, watch: Watch) -> Program:
    """The rows of a Hessian's Cholesky factor join the residuals, with targets of zero."""
    n, unit = program.n, abs(program.objective_unit)
    triangle = triangular_factor(residuals.matrix, residuals.target, watch.verdict)
    triangle *= np.append(program.unit[:n], 1.0) / np.sqrt(unit)
    if isinstance(program.hessian, sp.csc_array):
        root = cholesky_factor(program.hessian.toarray(), np.full(n, True), max(tolerance, CHOLESKY_ROUNDING))
        triangle = triangular_factor(np.vstack([triangle, np.pad(root, ((0, 0), (0, 1)))]))
    squares, rest = from_triangle(triangle, tolerance)
    return program.replaced(hessian=squares, constant=program.constant + unit * rest)


def _started(problem: Problem, solver: DenseActiveSet, start: Start | None) -> CheckedSolver:
    solver.adopt(WorkingSet.of(start, solver.program.unit) if start else None)
    return CheckedSolver(problem, solver)


def _minimize(checked: CheckedSolver, plan: QpPlan) -> Solution:
    if crossed_bounds(checked.problem).any():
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
