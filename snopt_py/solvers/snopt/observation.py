"""What the SQP method's state looks like from outside: records for the logs, and the final solution."""

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Checkpoint, Major
from snopt_py.model.solution import NonlinearFacts, Ray, Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, SUPERBASIC, Start
from snopt_py.solvers.snopt.sqp import Sqp


def major(sqp: Sqp, before: Major | None, first_iteration: int) -> Major:
    engine, sign = sqp.engine, _sign(sqp)
    subspace = engine.reduced.superbasics.subspace
    swaps, engine.factorizer.swaps = engine.factorizer.swaps, 0
    return Major(
        number=sqp.major,
        iterations=engine.progress.iterations,
        minors=engine.progress.iterations - (before.iterations if before else first_iteration),
        step=sqp.step_length,
        evaluations=sqp.evaluator.evaluations,
        feasibility=sqp.errors.feasibility,
        optimality=sqp.errors.optimality,
        is_feasible=sqp.errors.is_feasible,
        is_optimal=sqp.errors.is_optimal,
        objective=sign * sqp.point.objective if sqp.evaluator.sense else np.nan,
        merit=sign * sqp.merit.first_value,
        factor_nonzeros=engine.basis.lu.nonzeros,
        swaps=swaps,
        superbasics=engine.basis.superbasics,
        condition=subspace.condition() if subspace else 0.0,
        penalty=float(np.linalg.norm(sqp.merit.penalties)),
        flags=sqp.flags,
        point=Start(np.array(engine.variables.state), _values(sqp)),
        multipliers=sign * sqp.multipliers,
        jacobian=sqp.point.jacobian,
    )


def checkpoint(sqp: Sqp) -> Checkpoint:
    """A column that the last subproblem put on a bound may not have got there yet."""
    state, value, gauge = np.array(sqp.engine.variables.state), _values(sqp), sqp.gauge
    bound, n = np.where(state == AT_LOWER, gauge.lower, gauge.upper), len(sqp.point.x)
    away = (state <= AT_UPPER) & (
        np.abs(value - bound) > sqp.options.feasibility_tolerance * np.maximum(np.abs(value), 1)
    )
    state[:n][away[:n]] = SUPERBASIC
    start = Start(state, value, True, _sign(sqp) * sqp.multipliers, sqp.hessian.memory())
    violations = gauge.violations(sqp.point.activity)
    count = 0 if sqp.errors.is_feasible else int(np.sum(violations > sqp.options.major_feasibility_tolerance))
    figure = float(violations.sum()) if count else _sign(sqp) * sqp.point.objective
    return Checkpoint(start, sqp.engine.progress.iterations, count, figure)


def solution(sqp: Sqp, outcome: Outcome, facts: NonlinearFacts) -> Solution:
    point, problem, sign, engine = sqp.point, sqp.evaluator.problem, _sign(sqp), sqp.engine
    saved = checkpoint(sqp)
    multipliers = sqp.multipliers * (outcome is not Outcome.FEASIBLE)
    slack_costs = multipliers * (saved.start.state[len(point.x) :] == BASIC)
    has_ray = outcome is Outcome.UNBOUNDED and "u" in sqp.flags
    return Solution(
        outcome=outcome,
        point=saved,
        lower=sqp.gauge.lower,
        upper=sqp.gauge.upper,
        gradient=sign * np.concatenate([point.gradient, -slack_costs]) + 0.0,
        multipliers=sign * multipliers + 0.0,
        reduced_gradient=sign
        * np.concatenate([point.reduced_gradient(multipliers), multipliers - slack_costs])
        + 0.0,
        constant_and_linear=float(problem.constant + problem.cost @ point.x),
        nonlinear_term=point.nonlinear_term if sqp.evaluator.sense else np.nan,
        degenerate_steps=engine.progress.degenerate_steps,
        hessian_products=engine.reduced.space.products,
        unit=sqp.subproblems.unit,
        objective_unit=sign,
        elastic_weight=sqp.elastic.weight,
        ray=Ray(engine.method.entering, engine.method.sign > 0) if has_ray else None,
        nonlinear=facts,
    )


def _values(sqp: Sqp) -> Vector:
    return np.concatenate([sqp.point.x, sqp.point.activity])


def _sign(sqp: Sqp) -> float:
    return -1.0 if sqp.evaluator.problem.maximize else 1.0
