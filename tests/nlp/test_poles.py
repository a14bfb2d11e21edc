"""Rows that keep x from a pole of the objective, as in mesh smoothing.

The inverse mean ratio of a triangle is 1 if it is equilateral, and larger otherwise. It falls to minus
infinity just after the triangle has flipped, so each signed area must stay positive.
"""

import numpy as np
import pytest

from snopt_py import Problem, solve

SIDE = 6
NODE = np.arange(SIDE**2).reshape(SIDE, SIDE)
TRIANGLES = np.hstack(
    [
        np.reshape([NODE[:-1, :-1], NODE[:-1, 1:], NODE[1:, :-1]], (3, -1)),
        np.reshape([NODE[:-1, 1:], NODE[1:, 1:], NODE[1:, :-1]], (3, -1)),
    ]
).T
LATTICE = (NODE % SIDE + NODE // SIDE * np.exp(1j * np.pi / 3)).ravel()
IS_FREE = np.pad(np.ones((SIDE - 2, SIDE - 2), bool), 1).ravel()


def mesh(offset, jitter, seed=0, edge=1.0):
    """The nodes are complex numbers, and x has the real and imaginary parts of the inner ones."""

    def corners(x):
        nodes = edge * LATTICE + offset
        nodes[IS_FREE] = x[0::2] + 1j * x[1::2]
        at = nodes[TRIANGLES]
        return at, np.roll(at, -1, axis=1), np.roll(at, -2, axis=1)

    def jacobian(by_corner):
        whole = np.zeros((len(TRIANGLES), SIDE**2), complex)
        np.put_along_axis(whole, TRIANGLES, by_corner, axis=1)
        return np.ascontiguousarray(whole[:, IS_FREE]).view(float)

    def areas(x):
        a, b, c = corners(x)
        return 0.5 * (np.conj(b - a) * (c - a)).imag[:, 0], jacobian(0.5j * (c - b))

    def objective(x):
        (a, b, c), (area, area_slopes) = corners(x), areas(x)
        ratio = (np.abs(b - a) ** 2).sum(axis=1) / (48**0.5 * area)
        return ratio.sum(), (1 / area) @ jacobian(2 * (2 * a - b - c) / 48**0.5) - (
            ratio / area
        ) @ area_slopes

    x0 = (edge * LATTICE + offset)[IS_FREE].view(float)
    x0 += edge * jitter * np.random.default_rng(seed).uniform(-1, 1, len(x0))
    assert (areas(x0)[0] > 0).all()
    rows = np.zeros(len(TRIANGLES))
    return Problem(
        x0=x0, lower=-np.inf, objective=objective, constraints=areas, row_lower=rows, row_upper=np.inf
    )


@pytest.mark.parametrize("solver", ["snopt", "minos", "filtersqp", "npsol", "nlssol"])
@pytest.mark.parametrize("offset", [20, 30, 50, 100])
def test_the_probe_does_not_leave_a_minimizer_for_the_far_side_of_a_pole(solver, offset):
    result = solve(mesh(offset * (1 + 1j), 0.0), solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(len(TRIANGLES)))


@pytest.mark.parametrize("solver", ["snopt", "minos"])
@pytest.mark.parametrize("jitter", [1e-12, 1e-8, 1e-4])
def test_the_small_slopes_near_a_minimizer_do_not_call_for_a_long_first_step(solver, jitter):
    result = solve(mesh(3 + 3j, jitter), solver=solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(len(TRIANGLES)))


def test_a_start_at_the_minimizer_soon_gets_central_differences():
    result = solve(mesh(3 + 3j, 0.0), solver="minos", options="Derivative level 0\nMajor iterations 10")
    assert (result.status, result.objective) == ("optimal", pytest.approx(len(TRIANGLES)))


@pytest.mark.parametrize("seed", range(4))
def test_the_first_barrier_steps_flip_no_triangle(seed):
    problem = mesh(0, 0.02, seed, edge=0.02)
    result = solve(problem, options="NLP method Barrier\nMajor iterations 3")
    assert (problem.constraints(result.x)[0] > 0).all()


@pytest.mark.parametrize(("edge", "jitter", "seed"), [(1e-3, 0.25, 0), (1e-5, 0.02, 2), (1e-5, 0.1, 3)])
def test_a_stalled_barrier_method_hands_over_no_tangled_mesh_for_its_tiny_areas(edge, jitter, seed):
    result = solve(mesh(0, jitter, seed, edge=edge), options="NLP method Barrier")
    assert (result.status, result.objective) == ("optimal", pytest.approx(len(TRIANGLES)))
