"""Points that satisfy the bounds and the linear rows, near a given one.

The proximal point problems are those of Gill, Murray and Saunders (2005, section 6.1).
"""

import copy
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.problem import Problem, Vector, function_rows, nonlinear_columns
from snopt_py.model.records import Checkpoint, Event, Listener, Notice
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.nlp.plan import NlpPlan
from snopt_py.qp.program import Program
from snopt_py.qp.request import Request
from snopt_py.qp.result import QpResult, QpStatus
from snopt_py.qp.scaling import scale
from snopt_py.qp.settings import UNLIMITED, Settings
from snopt_py.qp.working_set import BasisFrom, WorkingSet

LOOSE_OPTIMALITY = 1e-2  # The proximal point need be only roughly the nearest.
PROJECTION_TOLERANCE = 1e-9
PERTURBATION = 1e-2  # An irregular shift moves each column by up to this share of 1 + |x|.


def linear_part(problem: Problem) -> Problem:
    """Return the problem with no objective, and with its nonlinear rows free."""
    part = copy.copy(problem)
    part.cost, part.constant, part.hessian = np.zeros(len(problem.cost)), 0.0, None
    part.objective = part.constraints = part.nonlinear_rows = part.lagrangian_hessian = None
    part.row_lower, part.row_upper = problem.row_lower.copy(), problem.row_upper.copy()
    part.row_lower[function_rows(problem)], part.row_upper[function_rows(problem)] = -np.inf, np.inf
    return part


def given_point(problem: Problem, start: Start) -> Vector:
    state, value = start.state[: len(problem.cost)], start.value[: len(problem.cost)]
    x = np.where(state == AT_LOWER, problem.lower, np.where(state == AT_UPPER, problem.upper, value))
    return np.minimum(np.maximum(np.where(np.isfinite(x), x, 0.0), problem.lower), problem.upper)


def satisfies_linear_rows(problem: Problem, x: Vector, tolerance: float) -> bool:
    linear, activity = np.ones(len(problem.row_lower), bool), problem.matrix @ x
    linear[function_rows(problem)] = False
    return bool(
        (np.maximum(problem.row_lower - activity, activity - problem.row_upper) <= tolerance)[linear].all()
    )


def move_towards(
    x0: Vector,
    problem: Problem,
    feasible: Checkpoint,
    plan: NlpPlan,
    listener: Listener,
    watch: Watch,
) -> Checkpoint:
    """Minimize the 1-norm (problem PP1) or the 2-norm (PP2) of the change from x0 in the nonlinear columns.

    For the 1-norm, each of those columns is split into a rise and a fall. On failure, `feasible` is returned.
    """
    (m, n), rows = problem.matrix.shape, linear_part(problem)
    norm, nonlinear = plan.proximal_point, nonlinear_columns(problem)
    split = np.flatnonzero(nonlinear & (norm == 1))
    activity = problem.matrix @ x0
    lower, upper = problem.lower - x0, problem.upper - x0
    nearest = Problem(
        cost=np.concatenate([nonlinear, np.ones(len(split))]) * (norm == 1),
        hessian=sp.diags_array(nonlinear * 1.0) if norm == 2 else None,
        matrix=sp.hstack([problem.matrix, -problem.matrix[:, split]]),
        row_lower=rows.row_lower - activity,
        row_upper=rows.row_upper - activity,
        lower=np.concatenate([np.where(nonlinear & (norm == 1), 0.0, lower), np.zeros(len(split))]),
        upper=np.concatenate([upper, -lower[split]]),
    )
    column = np.concatenate([np.arange(n), split, n + np.arange(m)])  # Each stands for this variable.
    sign = np.concatenate([np.ones(n), -np.ones(len(split)), np.ones(m)])
    origin = np.concatenate([x0, activity])
    change = sign * (feasible.start.value - origin)[column]
    idle = np.isin(column, split) & np.where(sign > 0, change < 0, change <= 0)
    state = np.where(~idle & (feasible.start.state[column] == BASIC), BASIC, BETWEEN).astype(np.intc)

    listener.hear(Notice(feasible.iteration, Event.PROXIMAL_POINT, norm))
    program, _ = scale(nearest, plan.scale_option, plan.scale_tolerance)
    settings = replace(plan.qp, optimality_tolerance=LOOSE_OPTIMALITY, superbasics_limit=UNLIMITED)
    unheard = Monitor(Listener(), watch, feasible.iteration)
    result = _solve(program, settings, unheard, WorkingSet(state, change * ~idle / program.unit))
    feasible = feasible._replace(iteration=unheard.counters.iterations)
    if result is None:
        return feasible

    value = origin + np.bincount(column, sign * result.value * program.unit)
    value[:n] = np.clip(value[:n], problem.lower, problem.upper)
    if not satisfies_linear_rows(problem, value[:n], plan.tolerances.linear * np.abs(value).max(initial=1.0)):
        return feasible
    distance = float(np.linalg.norm((value[:n] - x0)[nonlinear], norm))
    listener.hear(Notice(feasible.iteration, Event.PROXIMAL_DISTANCE, distance))
    state = np.where(np.bincount(column, result.state == BASIC), BASIC, BETWEEN)
    return Checkpoint(Start(state.astype(np.intc), value), feasible.iteration, 0, 0.0)


def nearest_point(problem: Problem, x: Vector, shift: Vector, watch: Watch) -> Vector:
    """Return the projection of x + shift on the bounds and the linear rows, or x itself if that fails."""
    rows, activity = linear_part(problem), problem.matrix @ x
    projection = Problem(
        cost=-shift,
        hessian=sp.eye_array(len(x)),
        matrix=problem.matrix,
        row_lower=np.minimum(rows.row_lower - activity, 0.0),
        row_upper=np.maximum(rows.row_upper - activity, 0.0),
        lower=problem.lower - x,
        upper=problem.upper - x,
    )
    size = len(x) + len(activity)
    settings = Settings(
        feasibility_tolerance=PROJECTION_TOLERANCE,
        optimality_tolerance=PROJECTION_TOLERANCE,
        iteration_limit=max(10000, 50 * size),
    )
    start = WorkingSet(np.full(size, SUPERBASIC, np.intc), np.zeros(size), BasisFrom.CRASH)
    result = _solve(scale(projection, 0, 1.0)[0], settings, Monitor(Listener(), watch), start)
    return x if result is None else np.clip(x + result.value[: len(x)], problem.lower, problem.upper)


def irregular_shift(problem: Problem, x: Vector, seed: int) -> Vector:
    """Return a small, repeatable shift with no symmetry, which turns away from a bound in its path."""
    shift: Vector = PERTURBATION * (1 + np.abs(x)) * np.sin(2.4 * np.arange(len(x)) + seed + 1)
    shift[(x + shift < problem.lower) | (x + shift > problem.upper)] *= -1
    return shift


def _solve(program: Program, settings: Settings, monitor: Monitor, start: WorkingSet) -> QpResult | None:
    solver, result = SparseActiveSet(program, settings, monitor), QpResult(program)
    solver.adopt(start)
    status = solver.solve(Request(settings.feasibility_tolerance, settings.optimality_tolerance), result)
    return result if status is QpStatus.OPTIMAL else None
