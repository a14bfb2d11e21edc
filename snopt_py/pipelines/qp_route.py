"""The way to the solution of a convex QP through the interior method.

Its last iterations put the active variables on their bounds, so the crossover need not move the point. It
chooses a basis from the variables that are free, and the others of those stay superbasic.
"""

import numpy as np

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.interior.convex.method import Complementary, InteriorMethod, analyse
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.model.start import SUPERBASIC
from snopt_py.pipelines.method_choice import MOST_WORK, worthwhile_work
from snopt_py.qp.kkt_check import measure_accuracy
from snopt_py.qp.result import QpResult
from snopt_py.qp.unscaling import unscale
from snopt_py.qp.working_set import BasisFrom, WorkingSet, placed

import os
ACCURACIES = eval(os.environ.get("ACC","1e-8, 1e-11"))  # An active set is tried when the error has fallen to each of these.
USABLE = 1e-4  # A point with a larger error is no better a start than any other.


def solve_from_interior(
    problem: Problem, solver: SparseActiveSet, start: WorkingSet | None, is_required: bool
) -> Solution | None:
    """Return a solution that passes the recheck. Otherwise `solver` holds the best start there is."""
    program, monitor = solver.program, solver.monitor
    point, is_exact = _interior_solution(solver, is_required)
    if point is None:
        solver.adopt(start)
        return None
    result = QpResult(program)
    result.state[:], result.value[:] = placed(point.state, point.value, program.lower, program.upper)
    result.multipliers[:], result.objective_weight = point.multipliers, 1.0
    working_set = WorkingSet(result.state, result.value, BasisFrom.SUPERBASICS, seems_optimal=True)
    solution = _rechecked(problem, solver, result) if is_exact else None
    if solution:
        solver.adopt(working_set._replace(basis=BasisFrom.SPARSE_SUPERBASICS))
        solution.point.start.state[:] = solver.working_set().state
    else:
        solver.adopt(working_set)
    monitor.notify(Event.INTERIOR_ENDS, int(np.count_nonzero(solver.working_set().state == SUPERBASIC)))
    return solution


def _interior_solution(solver: SparseActiveSet, is_required: bool) -> tuple[Complementary | None, bool]:
    """Return the best point if there is one, and whether it solves the equations of its active set."""
    program, monitor = solver.program, solver.monitor
    if (analysed := analyse(program, MOST_WORK if is_required else worthwhile_work(program), monitor)) is None:
        if not monitor.watch.verdict():
            monitor.notify(Event.TOO_MUCH_FILL)
        return None, False
    monitor.notify(Event.INTERIOR_START, analysed.factors.nonzeros)
    method = InteriorMethod(program, analysed, monitor, solver.settings.iteration_limit)
    for accuracy in ACCURACIES:
        if (error := method.run(accuracy)) > USABLE:
            monitor.notify(Event.INTERIOR_FAILED)
            return None, False
        if point := method.polished():
            return point, True
        if error > accuracy:
            break
    return method.estimate(), False


def _rechecked(problem: Problem, solver: SparseActiveSet, result: QpResult) -> Solution | None:
    solution = unscale(problem, result, Outcome.OPTIMAL, solver.monitor.counters)
    accuracy = measure_accuracy(problem, solution, result, solver.settings)
    if os.environ.get("V"): print(accuracy)
    return solution if accuracy.acceptable and max(accuracy.primal_effect, accuracy.sure_effect) <= 1 else None
