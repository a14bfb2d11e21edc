"""The way to the solution of a convex QP through the interior method.

Its last iterations put the active variables on their bounds, so the crossover need not move the point. It
chooses a basis from the variables that are free, and the others of those stay superbasic.
"""

from collections.abc import Iterator

import numpy as np

from snopt_py.activeset.basis.final_basis import make_basic
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.interior.convex.method import USABLE, Complementary, InteriorMethod, analyse
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.model.start import BASIC, SUPERBASIC, Start
from snopt_py.pipelines.lp_route import solver_at
from snopt_py.pipelines.method_choice import MOST_OPERATIONS, worthwhile_operations
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.pipelines.reduction import presolved
from snopt_py.qp.kkt_check import measure_accuracy
from snopt_py.qp.placement import placed
from snopt_py.qp.program import Program
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Use
from snopt_py.qp.unscaling import unscale
from snopt_py.qp.working_set import BasisFrom, WorkingSet

ACCURACIES = 1e-8, 1e-11  # An active set is tried when the error has fallen to each of these.


def solve_from_interior(
    problem: Problem, program: Program, plan: QpPlan, start: WorkingSet | None, monitor: Monitor
) -> Solution | SparseActiveSet:
    """Return a solution that passes the recheck, or else a solver at the best start there is."""
    result, solution = _best_candidate(problem, program, plan, monitor)
    if solution:
        make_basic(program, state := solution.point.start.state, plan.settings.pivoting, monitor)
        monitor.notify(Event.INTERIOR_ENDS, int(np.count_nonzero(state == SUPERBASIC)))
        return solution
    if result is None:
        return solver_at(program, plan, start, monitor)
    start = WorkingSet(result.state, result.value, BasisFrom.SUPERBASICS, seems_optimal=True)
    solver = solver_at(program, plan, start, monitor)
    monitor.notify(Event.INTERIOR_ENDS, int(np.count_nonzero(solver.working_set().state == SUPERBASIC)))
    return solver


def _best_candidate(
    problem: Problem, program: Program, plan: QpPlan, monitor: Monitor
) -> tuple[QpResult | None, Solution | None]:
    """Return the last point, and its solution if it passes the recheck."""
    result, candidates = None, _candidates if plan.presolve is Use.NEVER else _postsolved_candidates
    for point in candidates(program, plan, monitor):
        result = QpResult(program)
        result.state[:], result.value[:] = placed(point.state, point.value, program.lower, program.upper)
        result.multipliers[:], result.objective_weight = point.multipliers, 1.0
        solution = unscale(problem, result, Outcome.OPTIMAL, monitor.counters)
        accuracy = measure_accuracy(problem, solution, result, plan.settings)
        if accuracy.acceptable and max(accuracy.primal_effect, accuracy.sure_effect) <= 1:
            return result, solution
    return result, None


def _candidates(program: Program, plan: QpPlan, monitor: Monitor) -> Iterator[Complementary]:
    """Yield points that may be solutions. A later one is more accurate."""
    entries = getattr(program.hessian, "nnz", 0)
    most = MOST_OPERATIONS if plan.interior is Use.ALWAYS else worthwhile_operations(program, entries)
    if (analysed := analyse(program, most, monitor)) is None:
        monitor.notify_unless_stopped(Event.TOO_MUCH_FILL)
        return
    monitor.notify(Event.INTERIOR_START, analysed.factors.nonzeros)
    method = InteriorMethod(program, analysed, monitor, plan.settings.iteration_limit)
    for accuracy in ACCURACIES:
        if (error := method.run(accuracy)) > USABLE:
            if method.may_go_on():
                monitor.notify(Event.INTERIOR_FAILED)
            return
        yield method.polished() or method.estimate()
        if error > accuracy:
            return


def _postsolved_candidates(whole: Program, plan: QpPlan, monitor: Monitor) -> Iterator[Complementary]:
    reduced, relayed = presolved(whole, monitor)
    for point in _candidates(reduced.program, plan, relayed):
        start, multipliers = reduced.restore(Start(point.state, point.value), point.multipliers)
        yield Complementary(np.where(start.state == BASIC, SUPERBASIC, start.state), start.value, multipliers)
