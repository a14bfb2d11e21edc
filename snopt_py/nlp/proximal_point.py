"""A first point that satisfies the bounds and the linear rows, near the one that was given.

The method is that of Gill, Murray and Saunders (2005, section 6.1).
"""

import copy
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, function_rows, nonlinear_columns
from snopt_py.model.records import Checkpoint, Event, Listener, Notice
from snopt_py.model.solution import Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.pipelines.lp_qp import solve_program
from snopt_py.pipelines.settings import engine_settings
from snopt_py.qp.scaling import scale
from snopt_py.solvers.snopt.options import SnoptOptions

LOOSE_OPTIMALITY = 1e-2
STRICT = 1e-9


def linear_part(problem: Problem) -> Problem:
    """No objective, and the nonlinear rows free."""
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


def find_feasible_point(
    problem: Problem, options: NonlinearOptions, start: Start, listener: Listener, watch: Watch
) -> Solution:
    """Problem FLP. If the rows conflict, the run ends with this solution."""
    given = {**options.given, "goal": "feasible", "elastic_mode": min(options.elastic_mode, 1)}
    options = replace(
        options, given=given, shape=options.shape._replace(nonlinear_columns=0, is_nonlinear=False)
    )
    start = replace(start, is_basis=start.is_basis and problem.constraints is None)
    return solve_program(linear_part(problem), options, start, listener, watch)


def move_towards(
    x0: Vector,
    problem: Problem,
    feasible: Checkpoint,
    options: NonlinearOptions,
    listener: Listener,
    watch: Watch,
) -> Checkpoint:
    """Problem PP1 or PP2, in the change from x0. In PP1 each nonlinear column has a twin that falls."""
    (m, n), rows = problem.matrix.shape, linear_part(problem)
    method, nonlinear = options.proximal_point, nonlinear_columns(problem)
    split = np.flatnonzero(nonlinear & (method == 1))
    activity = problem.matrix @ x0
    lower, upper = problem.lower - x0, problem.upper - x0
    nearest = Problem(
        cost=np.concatenate([nonlinear, np.ones(len(split))]) * (method == 1),
        hessian=sp.diags_array(nonlinear * 1.0) if method == 2 else None,
        matrix=sp.hstack([problem.matrix, -problem.matrix[:, split]]),
        row_lower=rows.row_lower - activity,
        row_upper=rows.row_upper - activity,
        lower=np.concatenate([np.where(nonlinear & (method == 1), 0.0, lower), np.zeros(len(split))]),
        upper=np.concatenate([upper, -lower[split]]),
    )
    column = np.concatenate([np.arange(n), split, n + np.arange(m)])  # the variable that each stands for
    sign = np.concatenate([np.ones(n), -np.ones(len(split)), np.ones(m)])
    origin = np.concatenate([x0, activity])
    change = sign * (feasible.start.value - origin)[column]
    idle = np.isin(column, split) & np.where(sign > 0, change < 0, change <= 0)
    state = np.where(~idle & (feasible.start.state[column] == BASIC), BASIC, BETWEEN).astype(np.intc)

    listener.hear(Notice(feasible.iteration, Event.PROXIMAL_POINT, method))
    program, _ = scale(nearest, options.scale_option, options.scale_tolerance)
    settings = replace(
        engine_settings(options), optimality_tolerance=LOOSE_OPTIMALITY, superbasics_limit=2**62
    )
    engine = Engine(program, settings, Listener(), watch)
    engine.counters.iterations = feasible.iteration
    engine.start(Start(state, change * ~idle / program.unit))
    outcome = engine.minimize(Goal())
    value = origin + np.bincount(column, sign * engine.variables.value * program.unit)
    value[:n] = np.clip(value[:n], problem.lower, problem.upper)
    tolerance = options.feasibility_tolerance * np.abs(value).max(initial=1.0)
    if outcome is not Outcome.OPTIMAL or not satisfies_linear_rows(problem, value[:n], tolerance):
        return feasible._replace(iteration=engine.counters.iterations)
    distance = float(np.linalg.norm((value[:n] - x0)[nonlinear], method))
    listener.hear(Notice(engine.counters.iterations, Event.PROXIMAL_DISTANCE, distance))
    state = np.where(np.bincount(column, np.asarray(engine.variables.state) == BASIC), BASIC, BETWEEN)
    return Checkpoint(Start(state.astype(np.intc), value), engine.counters.iterations, 0, 0.0)


def nearest_point(
    problem: Problem, x: Vector, shift: Vector, options: NonlinearOptions, watch: Watch
) -> Vector:
    """The projection of x + shift on the bounds and the linear rows, or x itself if that fails."""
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
    tolerances = {"feasibility_tolerance": STRICT, "optimality_tolerance": STRICT}
    settings = engine_settings(SnoptOptions(tolerances, options.shape))
    engine = Engine(scale(projection, 0, 1.0)[0], settings, Listener(), watch)
    size = len(x) + len(activity)
    engine.start(Start(np.full(size, SUPERBASIC, np.intc), np.zeros(size), is_basis=False))
    if engine.minimize(Goal()) is not Outcome.OPTIMAL:
        return x
    return np.clip(x + engine.variables.value[: len(x)], problem.lower, problem.upper)
