"""The KKT system and the two methods on it, called directly, so that no fallback can hide an error."""

import numpy as np
import pytest
from oracles import piqp_objective, random_problem

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.estimate import Estimate
from snopt_py.interior.inertia import Inertia
from snopt_py.interior.inertia_correction import InertiaCorrection
from snopt_py.interior.kkt_matrix import KktMatrix, TooMuchFill
from snopt_py.interior.kkt_system import KktSystem, Qp
from snopt_py.interior.limits import FIXED
from snopt_py.interior.predictor_corrector import PredictorCorrector
from snopt_py.interior.primal_dual_active_set import PrimalDualActiveSet
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.records import Listener
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC
from snopt_py.qp.program import LowRank


def loaded(hessian, matrix, cost, lower, upper, low_rank=None, kkt=None, shiftable=None):
    kkt = kkt or KktSystem(KktMatrix(Watch()))
    qp = Qp(Triplets.of(hessian), Triplets.of(matrix), cost, lower, upper, low_rank)
    kkt.load(qp, np.zeros(len(cost)) if shiftable is None else shiftable)
    return kkt


def unbounded_system(hessian, matrix, **more):
    infinite = np.full(sum(matrix.shape), np.inf)
    return loaded(hessian, matrix, np.zeros(len(hessian)), -infinite, infinite, **more)


def system_of(problem):
    sign = -1.0 if problem.maximize else 1.0
    lower, upper = np.r_[problem.lower, problem.row_lower], np.r_[problem.upper, problem.row_upper]
    return loaded(sign * problem.hessian, problem.matrix, sign * problem.cost, lower, upper)


def factorizer(kkt, most_factorizations=1000, is_convex=True):
    monitor = Monitor(Listener(), Watch())
    monitor.counters.limit = most_factorizations
    inertia = InertiaCorrection(monitor)
    inertia.attach(kkt, is_convex)
    return inertia


def estimate_of(value, multipliers, state):
    estimate = Estimate(len(value) - len(multipliers), len(multipliers))
    estimate.value[:], estimate.multipliers[:], estimate.state[:] = value, multipliers, state
    return estimate


def central_path(kkt, tolerance, **more):
    """Return the error that the predictor-corrector method reaches, and its estimate."""
    method, estimate = PredictorCorrector(factorizer(kkt, **more)), Estimate(kkt.n, kkt.size - kkt.n)
    assert method.start(1.0)
    error = method.run(tolerance)
    method.estimate(estimate)
    return error, estimate


def corrected(kkt, guess, **more):
    return guess if PrimalDualActiveSet(factorizer(kkt, **more)).solve(guess, 1e-11) else None


def random_matrices(rng, m, n):
    root, matrix = (rng.normal(size=(rows, n)) * (rng.random((rows, n)) < 0.3) for rows in (n, m))
    return root.T @ root + np.eye(n), matrix


def kkt_error(qp, estimate):
    """The projected gradient step is zero exactly where the bounds, signs and complementarity all hold."""
    hessian, matrix = qp.hessian.compressed(), qp.matrix.compressed()
    value, y = estimate.value, estimate.multipliers
    x, w = np.split(value, [len(qp.cost)])
    gradient = np.r_[hessian @ x + qp.cost - matrix.T @ y, y]
    return np.abs(np.r_[matrix @ x - w, value - np.clip(value - gradient, qp.lower, qp.upper)]).max()


def objective(problem, estimate):
    x = estimate.value[: len(problem.cost)]
    return problem.constant + x @ (problem.cost + problem.hessian @ x / 2)


def planted_qp(seed):
    """Return the system of a strictly convex QP, and its unique, strictly complementary solution."""
    rng, m, n = np.random.default_rng(seed), 8, 30
    hessian, matrix = random_matrices(rng, m, n)
    x = rng.normal(size=n)
    value = np.r_[x, matrix @ x]
    state = rng.choice([AT_LOWER, AT_UPPER, SUPERBASIC], n + m, p=[0.15, 0.15, 0.7]).astype(np.intc)
    gradient = rng.uniform(1, 2, n + m) * np.select([state == AT_LOWER, state == AT_UPPER], [1, -1])
    cost = gradient[:n] + matrix.T @ gradient[n:] - hessian @ x
    below, above = rng.choice([1, 3, np.inf], (2, n + m))
    lower, upper = (
        value - np.where(state == AT_LOWER, 0, below),
        value + np.where(state == AT_UPPER, 0, above),
    )
    return loaded(hessian, matrix, cost, lower, upper), estimate_of(value, gradient[n:], state)


@pytest.mark.parametrize("rank", [0, 2])
@pytest.mark.parametrize("seed", range(8))
def test_the_step_is_that_of_a_dense_solve(seed, rank):
    rng, m, n = np.random.default_rng(seed), 6, 20
    kkt = unbounded_system(*random_matrices(rng, m, n))  # The next load must extend this pattern.
    hessian, matrix = random_matrices(rng, m, n)
    low_rank = LowRank(0.1 * rng.normal(size=(rank, n)), np.array([1.0, -1.0][:rank]))
    shifts = rng.random(n)
    unbounded_system(hessian, matrix, low_rank=low_rank if rank else None, kkt=kkt, shiftable=shifts / 2)
    kkt.shift = 2.0
    diagonal = 10 ** rng.uniform(-4, 4, n + m) * (rng.random(n + m) < 0.7)
    dual_side, primal_side = rng.normal(size=n + m), rng.normal(size=m)
    assert kkt.factorize(diagonal, False) is not Inertia.NEGATIVE_CURVATURE
    step, multiplier_step = np.zeros(n + m), np.zeros(m)
    error = kkt.solve(dual_side, primal_side, 1e-13, step, multiplier_step)

    whole = hessian + np.diag(shifts) + low_rank.vectors.T @ np.diag(low_rank.signs) @ low_rank.vectors
    rows = np.hstack([matrix, -np.eye(m)])
    dense = np.block([[np.pad(whole, (0, m)) + np.diag(diagonal), -rows.T], [rows, np.zeros((m, m))]])
    expected = np.linalg.solve(dense, np.r_[dual_side, primal_side])
    np.testing.assert_allclose(np.r_[step, multiplier_step], expected, rtol=1e-7, atol=1e-8)
    assert error <= 1e-13
    assert kkt.curvature(step[:n]) == pytest.approx(step[:n] @ whole @ step[:n])


@pytest.mark.parametrize(("row", "is_convex"), [([0.0, 1.0], True), ([1.0, 0.0], False)])
def test_the_inertia_shows_only_the_curvature_that_an_equality_allows(row, is_convex):
    kkt = unbounded_system(np.diag([1.0, -1.0]), np.array([row]))
    assert (kkt.factorize(np.array([0.0, 0.0, FIXED]), False) is Inertia.RIGHT) is is_convex
    assert kkt.factorize(np.zeros(3), False) is Inertia.NEGATIVE_CURVATURE


def test_a_factorization_that_would_take_too_long_is_refused():
    with pytest.raises(TooMuchFill):
        unbounded_system(np.ones((30, 30)), np.ones((1, 30)), kkt=KktSystem(KktMatrix(Watch(), 1000.0)))


@pytest.mark.parametrize("seed", range(40))
def test_the_predictor_corrector_alone_agrees_with_piqp(seed):
    problem = random_problem(seed, hessian_rank=[0.3, 1][seed % 2])
    kkt = system_of(problem)
    error, estimate = central_path(kkt, 1e-9)
    assert error <= 1e-9
    # At a degenerate bound, the slack and the dual are each only as small as the root of the gap.
    assert kkt_error(kkt.qp, estimate) <= 1e-2
    assert objective(problem, estimate) == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_predictor_corrector_finds_a_planted_active_set_in_few_iterations(seed):
    kkt, solution = planted_qp(seed)
    _, estimate = central_path(kkt, 1e-10)
    assert kkt_error(kkt.qp, estimate) <= 1e-7
    np.testing.assert_array_equal(estimate.state, solution.state)
    assert kkt.matrix.factorizations <= 13


@pytest.mark.parametrize("seed", range(10))
def test_the_active_set_method_corrects_a_guess_with_no_active_bounds(seed):
    kkt, solution = planted_qp(seed)
    guess = estimate_of(0 * solution.value, 0 * solution.multipliers, SUPERBASIC)
    found = corrected(kkt, guess)
    assert kkt_error(kkt.qp, found) <= 1e-10
    np.testing.assert_array_equal(found.state, solution.state)


@pytest.mark.parametrize("seed", range(10))
def test_the_active_set_method_releases_nearby_bounds_that_were_wrongly_active(seed):
    kkt, solution = planted_qp(seed)
    state = solution.state.copy()
    near = np.flatnonzero(state == SUPERBASIC)[:2]
    state[near], kkt.qp.lower[near] = AT_LOWER, solution.value[near] - 0.01
    found = corrected(kkt, estimate_of(solution.value, solution.multipliers, state))
    np.testing.assert_allclose(found.value, solution.value, atol=1e-10)
    np.testing.assert_allclose(found.multipliers, solution.multipliers, atol=1e-10)


def test_the_active_set_method_finishes_degenerate_qps_exactly_or_not_at_all():
    finished = 0
    for seed in range(40):
        problem = random_problem(seed, hessian_rank=[0.3, 1][seed % 2])
        kkt = system_of(problem)
        _, estimate = central_path(kkt, 1e-9)
        if found := corrected(kkt, estimate):
            finished += 1
            # Dependent active rows can have huge multipliers, whose rounding error reaches the gradient.
            assert kkt_error(kkt.qp, found) <= 1e-9 + 1e-14 * np.abs(found.multipliers).max()
            assert objective(problem, found) == pytest.approx(piqp_objective(problem), rel=1e-6, abs=1e-6)
    assert finished >= 36


@pytest.mark.parametrize("size", [1e4, 1e8, 1e12])
@pytest.mark.parametrize("seed", range(3))
def test_the_predictor_corrector_is_indifferent_to_the_size_of_the_objective(seed, size):
    kkt, solution = planted_qp(seed)
    qp = kkt.qp
    kkt.load(
        qp._replace(cost=size * qp.cost, hessian=qp.hessian._replace(value=size * qp.hessian.value)),
        np.zeros(kkt.n),
    )
    _, estimate = central_path(kkt, 1e-10)
    np.testing.assert_allclose(estimate.value, solution.value, atol=1e-7)
    assert kkt.matrix.factorizations <= 13


def test_a_shift_of_the_hessian_takes_effect_in_the_same_step():
    """With no bounds, the method must solve the QP with the shift that made it convex."""
    infinite, cost, curvatures = np.full(3, np.inf), np.array([3.0, 6.0]), np.array([1.0, -1.0])
    kkt = loaded(np.diag(curvatures), np.zeros((1, 2)), cost, -infinite, infinite, shiftable=np.ones(2))
    _, estimate = central_path(kkt, -1.0, is_convex=False, most_factorizations=2)
    assert kkt.shift > 1
    assert estimate.value[:2] == pytest.approx(-cost / (curvatures + kkt.shift))


def test_neither_method_claims_to_solve_an_infeasible_qp():
    kkt = loaded(np.eye(2), np.ones((1, 2)), np.zeros(2), np.array([0.0, 0, 3]), np.array([1.0, 1, 4]))
    error, estimate = central_path(kkt, 1e-9)
    assert error > 1e-3
    assert corrected(kkt, estimate) is None


def test_a_refused_factorization_ends_either_method():
    kkt, solution = planted_qp(0)
    assert not PredictorCorrector(factorizer(kkt, most_factorizations=0)).start(1.0)
    assert corrected(kkt, solution, most_factorizations=0) is None
