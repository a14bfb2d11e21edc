"""A convex QP by the interior method, whose working set goes to the sparse engine."""

import numpy as np

from snopt_py.activeset.sparse_solver import Engine
from snopt_py.interior.kkt_system import MOST_WORK, KktSystem, Qp, TooMuchFill, worthwhile_work
from snopt_py.interior.predictor_corrector import Estimate
from snopt_py.interior.solver import KktSolver
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.records import Event
from snopt_py.model.solution import Solution
from snopt_py.model.start import SUPERBASIC, Start
from snopt_py.qp.kkt_check import measure_accuracy
from snopt_py.qp.unscaling import unscale

TOLERANCE = 1e-11


def solve_from_interior(problem: Problem, engine: Engine, is_required: bool) -> Solution | None:
    """One that passes the recheck stands. Otherwise the engine goes on from it, or from its own start."""
    estimate = _estimate(engine, is_required)
    if estimate is None:
        return None
    engine.stand_at(Start(estimate.state, estimate.value))
    solution = unscale(problem, engine, Outcome.OPTIMAL, estimate.multipliers)
    accuracy = measure_accuracy(problem, engine, solution)
    engine.complete_basis()
    state = np.array(engine.variables.state)
    engine.monitor.notify(Event.INTERIOR_ENDS, int(np.count_nonzero(state == SUPERBASIC)))
    solution.point.start.state[:] = state
    return (
        solution if accuracy.acceptable and max(accuracy.primal_effect, accuracy.sure_effect) <= 1 else None
    )


def _estimate(engine: Engine, is_required: bool) -> Estimate | None:
    program, monitor = engine.program, engine.monitor
    if program.hessian is None or callable(program.hessian):
        return None
    qp = Qp(
        Triplets.of(program.hessian), Triplets.of(program.matrix), program.cost, program.lower, program.upper
    )
    kkt = KktSystem(MOST_WORK if is_required else worthwhile_work(qp))
    try:
        kkt.load(qp)
    except TooMuchFill:
        monitor.notify(Event.TOO_MUCH_FILL)
        return None
    monitor.notify(Event.INTERIOR_START, kkt.factors.nonzeros)
    estimate = KktSolver(kkt, monitor).solve(None, TOLERANCE).estimate
    if estimate is None:
        monitor.notify(Event.INTERIOR_FAILED)
    return estimate
