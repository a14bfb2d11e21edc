"""Models in natural units whose start leads a method astray. Each answer is known in closed form."""

from math import pi

import numpy as np
import pytest
from nonlinear_models import model

from snopt_py import solve

SOLVERS = ["snopt", "minos", "filtersqp", "npsol", "nlssol"]


def can(volume, start, is_exact):
    """The least area for a volume. At a radius of zero, the volume has no slope."""
    return model(
        start,
        lambda x: 2 * pi * x[0] * (x[0] + x[1]),
        lambda x: [pi * x[0] ** 2 * x[1]],
        lower=0,
        row_lower=volume,
        row_upper=volume if is_exact else np.inf,
    )


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("volume", "start", "is_exact"),
    [
        (3.3e-4, [1, 1], False),
        (0.33, [10, 10], False),
        (330, [0.1, 0.1], False),
        (3.3e-4, [5, 100], True),
        (3.3e11, [0, 0], True),
    ],
)
def test_a_point_where_the_row_is_flat_does_not_end_the_run(volume, start, is_exact, solver):
    result, radius = solve(can(volume, start, is_exact), solver=solver), (volume / 2 / pi) ** (1 / 3)
    assert (result.status, result.x) == ("optimal", pytest.approx([radius, 2 * radius], rel=1e-3))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_start_a_million_times_too_large_hides_no_gain(solver):
    seconds = np.linspace(0, 5e-3, 30)

    def misfit(x):
        residual = x[0] * np.exp(-seconds / x[1]) - 5e-6 * np.exp(-seconds / 8e-4)
        return residual @ residual

    result = solve(model([1, 1e-3], misfit, lower=0), solver=solver)
    assert (result.status, result.x) == ("optimal", pytest.approx([5e-6, 8e-4], rel=1e-3))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fit_comes_back_from_where_its_exponential_vanishes(solver):
    energies = 8.314 * np.linspace(300, 400, 12)

    def misfit(x):
        residual = x[0] * np.exp(-x[1] / energies) - 3e9 * np.exp(-8e4 / energies)
        return residual @ residual

    result = solve(model([1e9, 7e4], misfit, lower=0), solver=solver)
    assert (result.status, result.x) == ("optimal", pytest.approx([3e9, 8e4], rel=1e-2))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("objective", [lambda x: np.exp(-x[0]), lambda x: x[0] ** 8])
def test_an_objective_that_only_tends_to_zero_still_ends(objective, solver):
    result = solve(model([1], objective), solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(0, abs=1e-9))
    assert result.function_evaluations < 300
