"""Points that satisfy the bounds and the linear rows, near a given one."""

from dataclasses import replace
from functools import partial

import numpy as np

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.solver import Interior
from snopt_py.linalg.sparse.arrays import Integers, largest
from snopt_py.linalg.sparse.csc_products import combined_columns, csc_from
from snopt_py.model.problem import Problem, Vector, nonlinear_columns
from snopt_py.model.records import (
    AtWork,
    Checkpoint,
    Event,
    InteriorIteration,
    Iteration,
    Listener,
    Notice,
    Record,
)
from snopt_py.model.start import BASIC, BETWEEN, SUPERBASIC, Start
from snopt_py.nlp.linear_rows import given_point, linear_part, satisfies_linear_rows
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_problem import ProximalProblem
from snopt_py.qp.program import Program
from snopt_py.qp.request import Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.scaling import scale
from snopt_py.qp.settings import UNLIMITED, Settings
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.status import QpStatus
from snopt_py.qp.working_set import BasisFrom, WorkingSet

LOOSE_OPTIMALITY = 1e-2  # The proximal point need be only roughly the nearest.
PROJECTION_TOLERANCE = 1e-9
LARGE = 1000  # From this many rows and columns together, the interior method projects more quickly.
FAR = 1e8  # A point this many times 1 + |x0| from x0 suggests an ill-conditioned basis.
PERTURBATION = 1e-2  # An irregular shift moves each column by up to this share of 1 + |x|.
_DISTANCE_EVENTS = {1: Event.PROXIMAL_DISTANCE_1, 2: Event.PROXIMAL_DISTANCE_2}


class _Relay(Listener):
    """It passes on the iterations towards x0. Variable j of their problem is the whole one's `origin[j]`."""

    origin: Integers

    def __init__(self, listener: Listener) -> None:
        self.listener = listener
        self.log_frequencies, self.wants_progress = listener.log_frequencies, listener.wants_progress

    def hear(self, record: Record) -> None:
        if isinstance(record, Iteration):
            # Its values are distances from x0, which a listing of the basis would pass off as x.
            self.listener.hear(replace(record, basis=None).renumbered(self.origin))
        elif isinstance(record, InteriorIteration | AtWork):
            self.listener.hear(record)


def move_towards(
    x0: Vector,
    problem: Problem,
    feasible: Checkpoint,
    plan: NlpPlan,
    listener: Listener,
    watch: Watch,
    unit: Vector,
) -> Checkpoint:
    """Return a point near x0 that satisfies the linear rows, or `feasible` if none is found.

    The active-set method goes on from the basis of `feasible`. If that basis is so ill-conditioned that its
    point is far away, or if that method fails, x0 is projected by the interior method, which needs no basis.
    The distance is logged in the user's units, in which a column is `unit` times its value here.
    """
    listener.hear(Notice(feasible.iteration, Event.PROXIMAL_POINT, plan.proximal_point))
    n, relay = len(x0), _Relay(listener)
    monitor = Monitor(relay, watch, feasible.iteration)
    is_far = largest(feasible.start.value[:n] - x0) > FAR * (1 + largest(x0))
    project = partial(_project, x0, problem, plan, monitor)
    pivot = partial(_minimize_distance, x0, problem, plan, monitor, relay, feasible)
    start = (project() or pivot()) if is_far else (pivot() or project())
    if start is None:
        return feasible._replace(iteration=monitor.counters.iterations)
    if listener.wants_progress:
        change = ((start.value[:n] - x0) * unit)[nonlinear_columns(problem)]
        distance = float(np.linalg.norm(change, plan.proximal_point))
        listener.hear(Notice(monitor.counters.iterations, _DISTANCE_EVENTS[plan.proximal_point], distance))
    return Checkpoint(start, monitor.counters.iterations, 0, 0.0)


def _minimize_distance(
    x0: Vector, problem: Problem, plan: NlpPlan, monitor: Monitor, relay: _Relay, feasible: Checkpoint
) -> Start | None:
    nearest = ProximalProblem(problem, x0, plan.proximal_point)
    if relay.log_frequencies:
        relay.origin = nearest.numbers()
    program = scale(nearest.problem, plan.scale_option, plan.scale_tolerance)
    settings = plan.qp._replace(optimality_tolerance=LOOSE_OPTIMALITY, superbasics_limit=UNLIMITED)
    result = _solve(
        SparseActiveSet(program, settings, monitor), nearest.working_set(feasible.start, program.unit)
    )
    return None if result is None else _if_feasible(problem, nearest.start(result), plan)


def _project(x0: Vector, problem: Problem, plan: NlpPlan, monitor: Monitor) -> Start | None:
    """Minimize the 2-norm of the change in all the columns. The start has the slacks for its basis."""
    rows, activity = linear_part(problem), combined_columns(problem.matrix, x0)
    program = _projection(
        problem, x0, np.zeros(len(x0)), rows.row_lower - activity, rows.row_upper - activity
    )
    if (
        result := _solve(
            Interior(program, _projection_settings(program, monitor.counters.iterations), monitor), None
        )
    ) is None:
        return None
    state = np.repeat([BETWEEN, BASIC], [len(x0), len(activity)]).astype(np.intc)
    return _if_feasible(problem, Start(state, np.append(x0, activity) + result.value), plan)


def _if_feasible(problem: Problem, start: Start, plan: NlpPlan) -> Start | None:
    x = start.value[: len(problem.cost)]
    x[:] = given_point(problem, start)
    tolerance = plan.tolerances.linear * max(float(largest(start.value)), 1.0)
    return start if satisfies_linear_rows(problem, x, tolerance) else None


def nearest_point(problem: Problem, x: Vector, shift: Vector, watch: Watch) -> Vector:
    """Return the projection of x + shift on the bounds and the linear rows, or x itself if that fails."""
    rows, activity = linear_part(problem), combined_columns(problem.matrix, x)
    row_bounds = np.minimum(rows.row_lower - activity, 0.0), np.maximum(rows.row_upper - activity, 0.0)
    program, size = _projection(problem, x, shift, *row_bounds), len(x) + len(activity)
    start = WorkingSet(np.full(size, SUPERBASIC, np.intc), np.zeros(size), BasisFrom.CRASH)
    settings, unheard = _projection_settings(program), Monitor(Listener(), watch)
    result = _solve(Interior(program, settings, unheard), None) if size >= LARGE else None
    result = result or _solve(SparseActiveSet(program, settings, unheard), start)
    return x if result is None else np.clip(x + result.value[: len(x)], problem.lower, problem.upper)


def _projection(problem: Problem, x: Vector, shift: Vector, row_lower: Vector, row_upper: Vector) -> Program:
    """Return the unscaled QP for the step from x that is nearest to the shift."""
    projection = Problem(
        cost=-shift,
        hessian=csc_from(
            np.arange(len(x) + 1, dtype=np.intc), np.arange(len(x), dtype=np.intc), np.ones(len(x)), len(x)
        ),
        matrix=problem.matrix,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=problem.lower - x,
        upper=problem.upper - x,
    )
    return scale(projection, 0, 1.0)


def _projection_settings(program: Program, done: int = 0) -> Settings:
    return Settings(
        feasibility_tolerance=PROJECTION_TOLERANCE,
        optimality_tolerance=PROJECTION_TOLERANCE,
        iteration_limit=done + max(10000, 50 * len(program.lower)),
    )


def irregular_shift(problem: Problem, x: Vector, seed: int) -> Vector:
    """Return a small, repeatable shift with no symmetry, which turns away from a bound in its path."""
    shift: Vector = PERTURBATION * (1 + np.abs(x)) * np.sin(2.4 * np.arange(len(x)) + seed + 1)
    shift[(x + shift < problem.lower) | (x + shift > problem.upper)] *= -1
    return shift


def _solve(solver: QpSolver, start: WorkingSet | None) -> QpResult | None:
    settings, result = solver.settings, QpResult(solver.program)
    solver.adopt(start)
    status = solver.solve(Request(settings.feasibility_tolerance, settings.optimality_tolerance), result)
    return result if status is QpStatus.OPTIMAL else None
