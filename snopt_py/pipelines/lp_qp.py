"""The pipeline for sparse LPs and convex QPs: scale, find a good start, solve, and recheck."""

from dataclasses import replace
from functools import partial

from snopt_py.activeset.basis.initial_basis import default_start
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, has_crossed_bounds
from snopt_py.model.records import Event, Notice, Scaling
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.model.status import STATUS
from snopt_py.pipelines.elastic_mode import ElasticPhases
from snopt_py.pipelines.lp_route import (
    SolverMaker,
    move_to_elastic_minimizer,
    new_solver,
    solver_at,
    started_solver,
)
from snopt_py.pipelines.qp_plan import ElasticMode, LpMethod, QpPlan
from snopt_py.pipelines.tolerance_tightening import CheckedSolver
from snopt_py.pipelines.workspace import Workspace
from snopt_py.qp.convexity import Convexity, judge_convexity, with_hessian_written_out
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Use
from snopt_py.qp.working_set import BasisFrom, WorkingSet


def solve_sparse(plan: QpPlan, problem: Problem, start: Start | None, monitor: Monitor) -> Solution:
    problem, is_warm = with_hessian_written_out(problem, monitor.watch), start is not None and start.is_basis
    workspace = (is_warm and Workspace.left_with(problem, plan)) or Workspace(problem, plan, monitor.watch)
    program = workspace.scaling.program(problem)
    if plan.scale_option and monitor.wants_progress:
        monitor.tell(Scaling(workspace.scaling.passes, program.unit))
    solution = _solve_scaled(
        problem, program, plan, start, monitor, workspace.solver if is_warm else new_solver
    )
    if is_warm and not monitor.watch.verdict():  # A run that was stopped may have cut its scaling short.
        workspace.leave_with(problem)
    return solution


def _solve_scaled(
    problem: Problem, program: Program, plan: QpPlan, start: Start | None, monitor: Monitor, make: SolverMaker
) -> Solution:
    working_set = WorkingSet.of(start, program.unit) if start else None
    is_plain = plan.has_objective and plan.elastic_mode is not ElasticMode.FROM_THE_START
    is_crossed = has_crossed_bounds(problem)
    if problem.hessian is None and is_plain and not is_crossed:
        return _solve_linear(
            problem, started_solver(program, plan, working_set, monitor, make), plan, working_set
        )

    if refusal := Outcome.CROSSED_BOUNDS if is_crossed else check_convexity(problem, plan, monitor):
        # No step will be taken, so a crash would be in vain.
        first = working_set or default_start(program)
        first = first._replace(basis=BasisFrom.SLACKS) if first.basis is BasisFrom.CRASH else first
        return CheckedSolver(problem, solver_at(program, plan, first, monitor)).stop(refusal)
    may_shortcut = is_plain and problem.hessian is not None and not callable(problem.hessian)
    if may_shortcut and plan.interior is not Use.NEVER and not (start and start.is_basis):
        from snopt_py.pipelines.qp_route import solve_from_interior  # An LP need not load the LDL'.

        if isinstance(solver := solve_from_interior(problem, program, plan, working_set, monitor), Solution):
            return solver
    elif may_shortcut and plan.presolve is not Use.NEVER:
        solver = started_solver(program, replace(plan, lp_method=LpMethod.PRIMAL), working_set, monitor, make)
    else:
        if plan.presolve is Use.ALWAYS and callable(problem.hessian):
            monitor.notify(Event.NO_PRESOLVE_FOR_OPERATOR)
        solver = solver_at(program, plan, working_set, monitor, make)
    return ElasticPhases(problem, plan, solver).run()


def _solve_linear(
    problem: Problem, solver: SparseActiveSet, plan: QpPlan, start: WorkingSet | None
) -> Solution:
    """A basis from presolve or the dual method may be too ill-conditioned to prove anything."""
    program, monitor = solver.program, solver.monitor
    has_choice = start is None and plan.lp_method is not LpMethod.PRIMAL
    prepare = partial(move_to_elastic_minimizer, solver, plan) if has_choice else None
    solution = ElasticPhases(problem, plan, solver, prepare).run()
    took_short_cut = plan.presolve is not Use.NEVER or plan.lp_method is not LpMethod.PRIMAL
    if not (took_short_cut and STATUS[solution.outcome] in ("numerical", "inaccurate")):
        return solution
    monitor.notify(Event.PRIMAL_AFRESH)
    solver = solver_at(program, replace(plan, lp_method=LpMethod.PRIMAL), start, monitor)
    return ElasticPhases(problem, plan, solver).run()


def check_convexity(problem: Problem, plan: QpPlan, monitor: Monitor) -> Outcome | None:
    """Return the reason not to go on, if there is one."""
    convexity = judge_convexity(problem, monitor.watch) if plan.has_objective else Convexity.CONVEX
    if convexity is Convexity.WITHIN_DATA_ERROR:
        monitor.tell(Notice(monitor.counters.iterations, Event.NEARLY_CONVEX))  # It is a warning too.
    return Outcome.INDEFINITE if convexity is Convexity.INDEFINITE else monitor.watch.verdict()
