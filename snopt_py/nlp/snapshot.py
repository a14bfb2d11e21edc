"""What a method's state looks like from outside: records for the logs, and the final solution."""

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Checkpoint, Major
from snopt_py.model.solution import NonlinearFacts, Solution
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC, Start, is_on_bound
from snopt_py.nlp.method import Method


def major(method: Method, iterations_before: int) -> Major:
    iterations, sign, errors = method.monitor.counters.iterations, _sign(method), method.errors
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
        objective=sign * method.point.objective if method.evaluator.sense else np.nan,
        flags=method.flags,
        point=Start(method.state(), method.point.values),
        multipliers=sign * method.multipliers,
        jacobian=method.point.jacobian,
        **method.figures()._asdict(),
    )


def checkpoint(method: Method) -> Checkpoint:
    """A column that the last subproblem put on a bound may not have got there yet. It is then superbasic."""
    state, value, conditions = method.basis(), method.point.values, method.conditions
    tolerances, n = method.plan.tolerances, len(method.point.x)
    distance = np.abs(value - np.where(state == AT_LOWER, conditions.lower, conditions.upper))
    is_away = is_on_bound(state) & (distance > tolerances.linear * np.maximum(np.abs(value), 1))
    state[:n][is_away[:n]] = SUPERBASIC
    start = Start(state, value, True, _sign(method) * method.multipliers, method.memory())

    violations = conditions.violations(method.point.activity)
    count = 0 if method.errors.is_feasible else int(np.sum(violations > tolerances.nonlinear))
    figure = float(violations.sum()) if count else _sign(method) * method.point.objective
    return Checkpoint(start, method.monitor.counters.iterations, count, figure)


def solution(method: Method, outcome: Outcome, facts: NonlinearFacts) -> Solution:
    point, problem, sign, saved = method.point, method.problem, _sign(method), checkpoint(method)
    multipliers = method.multipliers * (outcome is not Outcome.FEASIBLE)
    slack_costs = multipliers * (saved.start.state[len(point.x) :] == BASIC)
    reduced_gradient = np.concatenate([point.reduced_gradient(multipliers), multipliers - slack_costs])
    return Solution(
        outcome=outcome,
        point=saved,
        lower=method.conditions.lower,
        upper=method.conditions.upper,
        gradient=sign * np.concatenate([point.gradient, -slack_costs]) + 0.0,
        multipliers=sign * multipliers + 0.0,
        reduced_gradient=sign * reduced_gradient + 0.0,
        constant_and_linear=float(problem.constant + problem.cost @ point.x),
        nonlinear_term=point.nonlinear_term if method.evaluator.sense else np.nan,
        degenerate_steps=method.monitor.counters.degenerate_steps,
        unit=method.linearization.unit,
        objective_unit=sign,
        elastic_weight=method.weight,
        ray=method.ray if outcome is Outcome.UNBOUNDED else None,
        nonlinear=facts,
    )


def _sign(method: Method) -> float:
    return -1.0 if method.problem.maximize else 1.0
