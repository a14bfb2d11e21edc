"""A convex QP by the interior method, and the crossover from its solution to a basis.

The primal-dual active-set method has put the active variables on their bounds already, so the crossover
takes no step. It only chooses a basis from the variables that are free.
"""

import numpy as np

from snopt_py.interior.solver import Interior, analyse
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.model.start import SUPERBASIC
from snopt_py.qp.kkt_check import measure_accuracy
from snopt_py.qp.request import Request
from snopt_py.qp.result import QpResult, QpStatus
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.unscaling import unscale
from snopt_py.qp.working_set import placed

TOLERANCE = 1e-11  # It is tight, because the interior method gets no second round.


def solve_from_interior(problem: Problem, active_set: QpSolver, is_required: bool) -> Solution | None:
    """Return a solution that passes the recheck. Otherwise `active_set` holds the best start there is."""
    program, settings, monitor = active_set.program, active_set.settings, active_set.monitor
    if (hessian := program.hessian_sum()) is None:
        return None
    if (kkt := analyse(hessian.matrix, Triplets.of(program.matrix), monitor.watch, is_required)) is None:
        monitor.notify(Event.TOO_MUCH_FILL)
        return None

    monitor.notify(Event.INTERIOR_START, kkt.nonzeros)
    interior, result = Interior(program, settings, monitor, kkt), QpResult(program)
    if interior.solve(Request(TOLERANCE, TOLERANCE), result) is not QpStatus.OPTIMAL:
        monitor.notify(Event.INTERIOR_FAILED)
        return None
    result.state[:], result.value[:] = placed(result.state, result.value, program.lower, program.upper)
    solution = unscale(problem, result, Outcome.OPTIMAL, monitor.counters)
    accuracy = measure_accuracy(problem, solution, result, settings)

    active_set.adopt(interior.working_set()._replace(seems_optimal=True))
    state = solution.point.start.state
    state[:] = active_set.working_set().state
    monitor.notify(Event.INTERIOR_ENDS, int(np.count_nonzero(state == SUPERBASIC)))
    return (
        solution if accuracy.acceptable and max(accuracy.primal_effect, accuracy.sure_effect) <= 1 else None
    )
