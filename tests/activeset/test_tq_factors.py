"""The factors of the dense method, F Q = (0 T) and R, against dense products."""

import numpy as np
import pytest
import scipy.sparse as sp
from kernel_setup import TOLERANCE, hessian_operator, new_variables, random_matrix, settings, triangle
from numpy.testing import assert_allclose

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import BASIC

M, N = 8, 12


def empty_working_set(a):
    tq = TqFactors(ConstraintMatrix(sp.csc_array(a)))
    tq.reset(np.arange(a.shape[1], dtype=np.intc))
    return tq


def dense_q(tq):
    """Return Q with a row for every column of A. Those of the fixed columns are zero."""
    q = np.zeros((tq.matrix.n, tq.free))
    q[np.asarray(tq.column)[: tq.free]] = np.asarray(tq.q)[: tq.free, : tq.free].T
    return q


@pytest.mark.parametrize("seed", range(5))
def test_the_factors_follow_random_additions_and_deletions(seed):
    rng = np.random.default_rng(seed)
    a = random_matrix(rng, M, N)
    tq, normals, held = empty_working_set(a), np.vstack([np.eye(N), a]), set()
    for j in rng.integers(N + M, size=150).tolist():
        if j in held:
            z = dense_q(tq)[:, : tq.nullity]
            tq.delete(j)
            held.remove(j)
            assert_allclose(dense_q(tq)[:, : tq.nullity - 1], z)
        else:
            is_independent = np.linalg.matrix_rank(normals[[*held, j]]) > len(held)
            assert tq.add(j, 1e-9) == is_independent
            held |= {j} if is_independent else set()

        q, rows = dense_q(tq), np.asarray(tq.row)[: tq.rows]
        t = np.asarray(tq.t)[: tq.free, : tq.rows].T
        assert held == set(range(N)) - set(tq.column[: tq.free]) | set(N + rows)
        assert tq.nullity == N - len(held)
        assert_allclose(q.T @ q, np.eye(tq.free), atol=1e-12)
        assert_allclose(a[rows] @ q, t, atol=1e-12)
        assert not np.triu(t[:, ::-1], 1).any()
        assert t[:, ::-1].diagonal().all()


def test_a_row_that_depends_on_the_working_set_is_refused():
    tq = empty_working_set(np.array([[1.0, 2, 3, 4], [1, 0, 1, 0], [7, 2, 4, 4]]))
    assert [tq.add(j, 1e-9) for j in (4, 5, 0, 6)] == [True, True, True, False]
    assert (tq.rows, tq.nullity) == (2, 1)


def test_the_working_rows_are_satisfied_by_the_shortest_move():
    rng = np.random.default_rng(0)
    a, before = random_matrix(rng, M, N, 1.0), rng.normal(size=N + M)
    tq, value, rows = empty_working_set(a), before.copy(), np.array([5, 2, 6])
    assert all(tq.add(j, 1e-9) for j in [*(N + rows), 0])
    tq.satisfy(value, SparseVector(N + M))
    move = np.linalg.pinv(a[rows, 1:]) @ (before[N + rows] - a[rows] @ before[:N])
    assert_allclose(value[:N], before[:N] + np.r_[0, move])
    assert_allclose(value[N:], a @ value[:N])


@pytest.mark.parametrize("negative", [0, 4])
@pytest.mark.parametrize("seed", range(5))
def test_r_stays_the_factor_of_the_reduced_hessian_on_the_way_to_a_kkt_point(seed, negative):
    rng = np.random.default_rng(seed)
    a, root, cost = random_matrix(rng, M, N), rng.normal(size=(N, N)), 10 * rng.normal(size=N)
    h = root.T @ np.diag([-1.0] * negative + [1.0] * (N - negative)) @ root
    variables = new_variables(-np.ones(N + M), np.ones(N + M), BASIC, gradient=np.r_[cost, np.zeros(M)])
    variables.set_phase_costs(1.0, 0.0, False)
    tq = empty_working_set(a)
    inertia, multipliers = InertiaControl(tq, hessian_operator(h), 1e-14), Multipliers(tq, variables)
    ratio_test = RatioTest(inertia.identity, variables, settings())
    method = DenseIteration(inertia, multipliers, ratio_test, Counters(200), settings())
    method.refresh(False, True, TOLERANCE)
    while (reason := method.run(0)) == StopReason.PAUSED:
        r, z = triangle(inertia.factor), dense_q(tq)[:, : inertia.factor.size]
        product = r.T @ r
        product[-1:, -1:] += inertia.last_pivot
        assert_allclose(product, z.T @ h @ z, atol=1e-8)
        assert r.diagonal()[: len(r) - inertia.singular].all()

    assert reason == StopReason.STATIONARY
    value, multiplier = np.asarray(variables.value), np.asarray(multipliers.multiplier)
    assert_allclose(cost + h @ value[:N], multiplier[:N] + a.T @ multiplier[N:], atol=1e-5)
    assert_allclose(value[multiplier != 0], -np.sign(multiplier[multiplier != 0]), atol=1e-5)
    assert np.abs(np.r_[value[:N], a @ value[:N]]).max() <= 1 + TOLERANCE
