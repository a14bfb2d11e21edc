"""What a method's state looks like from outside: records, a start for another method, and the solution."""

from dataclasses import replace

import numpy as np
from cython.cimports.libc.math import NAN, fabs
from cython.cimports.snopt_py.activeset.core.states import is_on_bound
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
    inner,
    multiply_by,
)
from cython.cimports.snopt_py.model.outcome import Outcome

from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.model.records import Checkpoint, Major
from snopt_py.model.solution import NonlinearFacts, Ray, Solution
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC, Start
from snopt_py.nlp.confirmation.divergence import runaway
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.method import Method
from snopt_py.nlp.setup import Setup


def major(method: Method, iterations_before: int) -> Major:
    iterations, sign, errors = method.monitor.counters.iterations, _sign(method), method.errors.stated
    units = method.evaluator.units
    point = method.point.scaled(units.inverse)
    memory = method.memory() if method.reporter.callback else None
    return Major(
        number=method.major,
        iterations=iterations,
        minors=iterations - iterations_before,
        step=None if np.isnan(method.step_length) else method.step_length,
        evaluations=method.evaluator.evaluations,
        feasibility=errors.feasibility,
        optimality=errors.optimality,
        is_feasible=errors.is_feasible,
        is_optimal=errors.is_optimal,
        objective=sign * point.objective if method.evaluator.sense else np.nan,
        flags=method.flags,
        point=Start(method.state(), point.values, memory=memory and units.inverse.memory(memory)),
        multipliers=sign * method.multipliers * units.multiplier,
        gradient=sign * np.array(point.gradient),
        jacobian=point.jacobian,
        **method.figures()._asdict(),
    )


def checkpoint(method: Method) -> Checkpoint:
    sign, units, multipliers = _sign(method), method.evaluator.units, method.multipliers
    multiply_by(multipliers, sign)
    start = units.inverse.start(_own_start(method, multipliers))
    objective, iterations = (
        sign * method.current.objective * units.objective,
        method.monitor.counters.iterations,
    )
    return with_figure(start, iterations, objective, method.conditions, method.current, method.errors)


def in_units(method: Method, setup: Setup, change: Units) -> Setup:
    """Return what a method needs to go on from this one, in units that are measured in the present ones."""
    start = _own_start(method, None if method.weight else method.multipliers)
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


def _own_start(method: Method, multipliers: Reals | None) -> Start:
    """Return the method's state, in its own units.

    A column that the last subproblem put on a bound may not have got there yet. It is then superbasic.
    """
    state, x, conditions, tolerance = (
        method.basis(),
        method.current.x,
        method.conditions,
        method.plan.tolerances.linear,
    )
    for j in range(len(x)):
        bound = conditions.lower[j] if state[j] == AT_LOWER else conditions.upper[j]
        if is_on_bound(state[j]) and fabs(x[j] - bound) > tolerance * max(fabs(x[j]), 1.0):
            state[j] = SUPERBASIC
    return Start(as_array(state), method.point.values.copy(), True, multipliers, method.memory())


def with_figure(
    start: Start,
    iterations: int,
    objective: float,
    conditions: KktConditions,
    point: Point,
    errors: KktErrors,
) -> Checkpoint:
    """The figure is the objective at a feasible point, and otherwise the sum of the violations."""
    if errors.is_feasible:
        return Checkpoint(start, iterations, 0, objective)
    count, total = 0, 0.0
    for i in range(conditions.m):
        count += conditions.violation(point.activity, i) > conditions.row_tolerances[i]
        total += conditions.violation(point.activity, i) * conditions.evaluator.units.row[i]
    return Checkpoint(start, iterations, max(count, 1), total)


def solution(method: Method, outcome: Outcome, facts: NonlinearFacts) -> Solution:
    units, problem, sign, saved = (
        method.evaluator.units,
        method.evaluator.original,
        _sign(method),
        checkpoint(method),
    )
    point, state, n, m = (
        method.current.scaled(units.inverse),
        saved.start.state,
        method.conditions.n,
        method.conditions.m,
    )
    multipliers, gradient, reduced, is_wanted = (
        reals(m),
        reals(n + m),
        reals(n + m),
        outcome != Outcome.FEASIBLE,
    )
    for i in range(m if is_wanted else 0):
        multipliers[i] = method.pi[i] * units.objective / units.row[i]
    copy(point.gradient, gradient)
    point.find_reduced_gradient(multipliers, reduced[:n])
    for i in range(m):
        slack_cost = multipliers[i] if state[n + i] == BASIC else 0.0
        gradient[n + i], reduced[n + i], multipliers[i] = (
            -slack_cost,
            multipliers[i] - slack_cost,
            sign * multipliers[i] + 0.0,
        )
    lower, upper, unit = reals(n + m), reals(n + m), reals(n + m)
    for j in range(n + m):
        gradient[j], reduced[j] = sign * gradient[j] + 0.0, sign * reduced[j] + 0.0
        lower[j], upper[j] = (
            method.conditions.lower[j] * units.values[j],
            method.conditions.upper[j] * units.values[j],
        )
        unit[j] = method.linearization.unit[j] * units.values[j]
    return Solution(
        outcome=outcome,
        point=saved,
        lower=as_array(lower),
        upper=as_array(upper),
        gradient=as_array(gradient),
        multipliers=as_array(multipliers),
        reduced_gradient=as_array(reduced),
        constant_and_linear=problem.constant + inner(point.x, problem.cost),
        nonlinear_term=point.nonlinear_term if method.evaluator.sense else NAN,
        degenerate_steps=method.monitor.counters.degenerate_steps,
        unit=as_array(unit),
        objective_unit=sign * units.objective,
        elastic_weight=method.weight,
        weighs_objective=bool(method.evaluator.sense) and is_wanted,
        ray=_ray(method) if outcome == Outcome.UNBOUNDED else None,
        nonlinear=facts,
    )


def _ray(method: Method) -> Ray | None:
    """Return the ray of the last subproblem, or else the way of the columns that have run away."""
    units = method.evaluator.units
    if ray := method.ray():
        return ray.rescaled(np.asarray(units.values))
    way = runaway(method.conditions, method.point, method.seen.first) * units.column
    return Ray.along(way, False) if way.any() and np.isfinite(way).all() else None


def _sign(method: Method) -> float:
    return -1.0 if method.problem.maximize else 1.0
