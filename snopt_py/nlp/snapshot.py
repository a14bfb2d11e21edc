"""What a method's state looks like from outside: records for the logs, and the final solution."""

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Checkpoint, Major
from snopt_py.model.solution import NonlinearFacts, Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, SUPERBASIC, Start
from snopt_py.nlp.state import Method


def major(method: Method, before: Major | None, first_iteration: int) -> Major:
    iterations, sign = method.monitor.counters.iterations, _sign(method)
    record = Major(
        number=method.major,
        iterations=iterations,
        minors=iterations - (before.iterations if before else first_iteration),
        step=method.step_length,
        evaluations=method.evaluator.evaluations,
        feasibility=method.errors.feasibility,
        optimality=method.errors.optimality,
        is_feasible=method.errors.is_feasible,
        is_optimal=method.errors.is_optimal,
        objective=sign * method.point.objective if method.evaluator.sense else np.nan,
        flags=method.flags,
        point=Start(method.state, method.point.values),
        multipliers=sign * method.multipliers,
        jacobian=method.point.jacobian,
    )
    return method.annotate(record)


def checkpoint(method: Method) -> Checkpoint:
    """A column that the last subproblem put on a bound may not have got there yet."""
    state, value, conditions = method.basis(), method.point.values, method.conditions
    bound, n = np.where(state == AT_LOWER, conditions.lower, conditions.upper), len(method.point.x)
    away = (state <= AT_UPPER) & (
        np.abs(value - bound) > method.options.feasibility_tolerance * np.maximum(np.abs(value), 1)
    )
    state[:n][away[:n]] = SUPERBASIC
    start = Start(state, value, True, _sign(method) * method.multipliers, method.memory())
    violations = conditions.violations(method.point.activity)
    count = (
        0
        if method.errors.is_feasible
        else int(np.sum(violations > method.options.major_feasibility_tolerance))
    )
    figure = float(violations.sum()) if count else _sign(method) * method.point.objective
    return Checkpoint(start, method.monitor.counters.iterations, count, figure)


def solution(method: Method, outcome: Outcome, facts: NonlinearFacts) -> Solution:
    point, problem, sign = method.point, method.evaluator.problem, _sign(method)
    saved = checkpoint(method)
    multipliers = method.multipliers * (outcome is not Outcome.FEASIBLE)
    slack_costs = multipliers * (saved.start.state[len(point.x) :] == BASIC)
    return Solution(
        outcome=outcome,
        point=saved,
        lower=method.conditions.lower,
        upper=method.conditions.upper,
        gradient=sign * np.concatenate([point.gradient, -slack_costs]) + 0.0,
        multipliers=sign * multipliers + 0.0,
        reduced_gradient=sign
        * np.concatenate([point.reduced_gradient(multipliers), multipliers - slack_costs])
        + 0.0,
        constant_and_linear=float(problem.constant + problem.cost @ point.x),
        nonlinear_term=point.nonlinear_term if method.evaluator.sense else np.nan,
        degenerate_steps=method.monitor.counters.degenerate_steps,
        unit=method.unit,
        objective_unit=sign,
        elastic_weight=method.weight,
        ray=method.ray if outcome is Outcome.UNBOUNDED else None,
        nonlinear=facts,
    )


def _sign(method: Method) -> float:
    return -1.0 if method.evaluator.problem.maximize else 1.0
