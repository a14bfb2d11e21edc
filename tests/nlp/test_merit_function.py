"""The augmented Lagrangian merit function, beside its definition and differences of its values."""

import numpy as np
import pytest
from nonlinear_models import model

from snopt_py.control.watch import Watch
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.globalization.augmented_lagrangian import AugmentedLagrangian
from snopt_py.nlp.subproblem.direction import Direction


def objective(x):
    return np.sum(np.exp(0.3 * x)) + x[0] * x[1]


def constraints(x):
    return np.array([x @ x, x[0] * x[2] + np.sin(x[3])])


def prepared(seed, first_penalty=0.0, weight=0.0, **bounds):
    """At a random point, take the step of the QP with H = I that makes both linearized rows equal 1."""
    rng = np.random.default_rng(seed)
    problem = model(
        np.zeros(4), objective, constraints, **{"row_lower": [1, 1], "row_upper": [1, 1]} | bounds
    )
    evaluator = Evaluator(problem, 1.0, 3, (1e-7, 1e-5), Watch())
    point = evaluator.at(rng.normal(size=4))
    jacobian = point.jacobian.compressed().toarray()
    multipliers = np.linalg.solve(jacobian @ jacobian.T, 1 - point.activity + jacobian @ point.gradient)
    step = jacobian.T @ multipliers - point.gradient
    direction = Direction(4, 2)
    direction.step[:], direction.multipliers[:], direction.curvature = step, multipliers, step @ step
    direction.find_rates(point)
    merit = AugmentedLagrangian(problem, first_penalty, 3 * rng.normal(size=2))
    merit.prepare(point, direction, weight)
    return merit, point, direction, lambda length: evaluator.at(point.x + length * step)


@pytest.mark.parametrize("seed", range(10))
def test_the_value_is_the_definition_and_the_slope_is_its_derivative(seed):
    merit, _, direction, along = prepared(seed, first_penalty=2.0, row_upper=[5, np.inf])
    for length in 0.0, 0.4, 1.0:
        x = along(length).x
        residual = constraints(x) - (merit.slacks + length * (1 - merit.slacks))
        pi = merit.multipliers + length * (direction.multipliers - merit.multipliers)
        expected = objective(x) - pi @ residual + merit.penalties @ residual**2 / 2
        assert merit.value(along(length), length) == pytest.approx(expected)
        after, before = (merit.value(along(length + h), length + h) for h in (1e-6, -1e-6))
        assert merit.slope(along(length), length) == pytest.approx(
            (after - before) / 2e-6, rel=1e-5, abs=1e-6
        )


def test_the_penalties_are_the_least_that_make_the_step_lead_downhill():
    raised = 0
    for seed in range(40):
        merit, point, direction, _ = prepared(seed)
        slope, target = merit.slope(point, 0.0), -direction.curvature / 2
        assert merit.first_slope == pytest.approx(slope)
        if merit.penalties.any():
            # The least vector with a given product with the squared residuals is parallel to them.
            squares, raised = (point.activity - 1) ** 2, raised + 1
            assert slope == pytest.approx(target)
            assert merit.penalties / merit.penalties.sum() == pytest.approx(squares / squares.sum())
        else:
            assert slope <= target
    assert 5 < raised < 35


@pytest.mark.parametrize("weight", [0.0, 1.5])
@pytest.mark.parametrize("seed", range(10))
def test_the_slacks_minimize_it(seed, weight):
    merit, point, _, _ = prepared(seed, first_penalty=2.0, weight=weight, row_upper=[3, 3])
    grid = np.linspace(-20, 20, 40001) if weight else np.linspace(1, 3, 2001)
    for activity, pi, slack in zip(point.activity, merit.multipliers, merit.slacks, strict=True):
        values = weight * np.abs(grid - grid.clip(1, 3)) - pi * (activity - grid) + (activity - grid) ** 2
        assert slack == pytest.approx(grid[values.argmin()], abs=1e-3)
