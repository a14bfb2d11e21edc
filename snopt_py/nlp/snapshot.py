"""What a method's state looks like from outside: records, a start for another method, and the solution."""

from dataclasses import replace

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import BarrierStep, Checkpoint, Flags, Major
from snopt_py.model.solution import NonlinearFacts, Solution
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC, Start, is_on_bound
from snopt_py.nlp.barrier.crossover import interior_start
from snopt_py.nlp.barrier.iteration import Barrier
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.method import Method, Setup


def major(method: Method, iterations_before: int) -> Major:
    iterations, sign, errors = method.monitor.counters.iterations, _sign(method), method.errors.stated
    units = method.evaluator.units
    point = method.point.scaled(units.inverse)
    return Major(
        number=method.major,
        iterations=iterations,
        minors=iterations - iterations_before,
        step=method.step_length,
        evaluations=method.evaluator.evaluations,
        feasibility=errors.feasibility,
        optimality=errors.optimality,
        is_feasible=errors.is_feasible,
        is_optimal=errors.is_optimal,
        objective=sign * point.objective if method.evaluator.sense else np.nan,
        flags=method.flags,
        point=Start(method.state(), point.values),
        multipliers=sign * method.multipliers * units.multiplier,
        jacobian=point.jacobian,
        **method.figures()._asdict(),
    )


def barrier_major(barrier: Barrier, number: int, iterations: int) -> Major:
    """Its linear rows need not hold, so they count towards the feasibility error."""
    path, errors, evaluator = barrier.path, barrier.errors.stated, barrier.path.form.evaluator
    latest, sign = barrier.latest, -1.0 if evaluator.problem.maximize else 1.0
    point = barrier.point.scaled(evaluator.units.inverse)
    objective = sign * point.objective if evaluator.sense else np.nan
    return Major(
        number=number,
        iterations=iterations,
        minors=min(number, 1),
        step=latest.length,
        evaluations=evaluator.evaluations,
        feasibility=max(errors.feasibility, errors.linear_feasibility),
        optimality=errors.optimality,
        is_feasible=errors.is_feasible,
        is_optimal=errors.is_optimal,
        objective=objective,
        flags=Flags.RESTORATION if latest.is_restoration else Flags.NONE,
        point=evaluator.units.inverse.start(interior_start(barrier)),
        multipliers=sign * barrier.multipliers * evaluator.units.multiplier,
        jacobian=point.jacobian,
        merit=objective,
        factor_nonzeros=path.newton.kkt.nonzeros,
        barrier_step=BarrierStep(latest.mu, latest.shift, latest.dual_length),
    )


def barrier_checkpoint(barrier: Barrier, record: Major) -> Checkpoint:
    """The barrier method has no basis, so that of the slacks is saved."""
    state = record.point.state.copy()
    state[len(barrier.point.x) :] = BASIC
    start = Start(state, record.point.value, True, record.multipliers)
    return _with_figure(start, record.iterations, record.objective, barrier)


def checkpoint(method: Method) -> Checkpoint:
    sign, units, start = _sign(method), method.evaluator.units, _own_start(method)
    start = units.inverse.start(replace(start, multipliers=sign * method.multipliers))
    objective = sign * method.point.objective * units.objective
    return _with_figure(start, method.monitor.counters.iterations, objective, method)


def in_units(method: Method, setup: Setup, change: Units) -> Setup:
    """Return what a method needs to go on from this one, in units that are measured in the present ones."""
    start = _own_start(method)
    if method.weight:
        start = replace(start, multipliers=None)
    if method.weight or (change.column != 1).any():  # Its Hessian began as I in the poor units.
        start = replace(start, memory=None)
    return setup._replace(
        first=method.point.scaled(change),
        start=change.start(start),
        seen=method.seen.scaled(change),
        is_handed_over=False,
        is_minimizer=False,
        curvature=method.conditions.curvature / change.objective,
        row_curvature=method.conditions.row_curvature / change.row,
    )


def _own_start(method: Method) -> Start:
    """Return the method's state, in its own units.

    A column that the last subproblem put on a bound may not have got there yet. It is then superbasic.
    """
    state, value, conditions = method.basis(), method.point.values, method.conditions
    tolerances, n = method.plan.tolerances, len(method.point.x)
    distance = np.abs(value - np.where(state == AT_LOWER, conditions.lower, conditions.upper))
    is_away = is_on_bound(state) & (distance > tolerances.linear * np.maximum(np.abs(value), 1))
    state[:n][is_away[:n]] = SUPERBASIC
    return Start(state, value, True, method.multipliers, method.memory())


def _with_figure(start: Start, iterations: int, objective: float, method: Method | Barrier) -> Checkpoint:
    conditions = method.conditions
    violations = conditions.violations(method.point.activity)
    total = float(violations @ conditions.evaluator.units.row)
    count = 0 if method.errors.is_feasible else max(int(np.sum(violations > conditions.row_tolerances)), 1)
    return Checkpoint(start, iterations, count, total if count else objective)


def solution(method: Method, outcome: Outcome, facts: NonlinearFacts) -> Solution:
    units, problem, sign, saved = (
        method.evaluator.units,
        method.evaluator.original,
        _sign(method),
        checkpoint(method),
    )
    point = method.point.scaled(units.inverse)
    multipliers = method.multipliers * units.multiplier * (outcome is not Outcome.FEASIBLE)
    slack_costs = multipliers * (saved.start.state[len(point.x) :] == BASIC)
    reduced_gradient = np.concatenate([point.reduced_gradient(multipliers), multipliers - slack_costs])
    return Solution(
        outcome=outcome,
        point=saved,
        lower=method.conditions.lower * units.values,
        upper=method.conditions.upper * units.values,
        gradient=sign * np.concatenate([point.gradient, -slack_costs]) + 0.0,
        multipliers=sign * multipliers + 0.0,
        reduced_gradient=sign * reduced_gradient + 0.0,
        constant_and_linear=float(problem.constant + problem.cost @ point.x),
        nonlinear_term=point.nonlinear_term if method.evaluator.sense else np.nan,
        degenerate_steps=method.monitor.counters.degenerate_steps,
        unit=method.linearization.unit * units.values,
        objective_unit=sign * units.objective,
        elastic_weight=method.weight,
        ray=method.ray if outcome is Outcome.UNBOUNDED else None,
        nonlinear=facts,
    )


def _sign(method: Method) -> float:
    return -1.0 if method.problem.maximize else 1.0
