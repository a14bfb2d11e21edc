"""The direction solvers of the sparse method, against a Z'HZ that is formed from a dense inverse."""

import numpy as np
import pytest
from kernel_setup import dense_z, null_space, random_matrix, settings, slack_basis, triangle
from numpy.testing import assert_allclose

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_gradient.partial_r import PartialR
from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.conjugate_gradients import ConjugateGradients
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.quasi_newton import QuasiNewton
from snopt_py.control.counters import Counters
from snopt_py.linalg.dense.self_scaling import self_scaling_factor
from snopt_py.model.start import AT_LOWER
from snopt_py.qp.request import RankTwoUpdate

M, N = 5, 14


class Subspace:
    """A random QP at its lower bounds, with a basis of slacks and the first columns superbasic."""

    def __init__(self, seed, new_solver=Cholesky, superbasics=0, eigenvalues=None, upper=np.inf):
        self.rng = rng = np.random.default_rng(seed)
        self.a = random_matrix(rng, M, N, 1.0)
        self.cost, self.h = rng.normal(size=N), np.diag(np.ones(N) if eigenvalues is None else eigenvalues)
        if eigenvalues is None:
            root = rng.normal(size=(N, N))
            self.h += root.T @ root
        self.basis = slack_basis(self.a, np.full(N + M, -1e6), np.full(N + M, upper), self.cost)
        np.asarray(self.basis.variables.value)[:] = 0.0
        self.basis.variables.set_phase_costs(1.0, 0.0, False)
        space = null_space(self.basis, self.h)
        ratio_test = RatioTest(self.basis.head, self.basis.variables, settings())
        self.method = ReducedHessianIteration(space, ratio_test, Counters(100), settings())
        self.solver, self.superbasics = new_solver(space), self.method.superbasics
        self.superbasics.restart(self.solver)
        for j in range(superbasics):
            self.superbasics.add(j, 1.0)

    def reduced_hessian(self):
        z = dense_z(self.a, self.basis)
        return z.T @ self.h @ z

    def reduced_gradient(self):
        x = np.asarray(self.basis.variables.value)[:N]
        return dense_z(self.a, self.basis).T @ (self.cost + self.h @ x)

    def newton_direction(self):
        return -np.linalg.solve(self.reduced_hessian(), self.reduced_gradient())

    def direction(self):
        step = np.zeros(N + M)
        self.superbasics.measure()
        self.superbasics.find_direction(step)
        return step[: self.basis.superbasics]

    def factor_product(self):
        r = triangle(self.solver.factor)
        return r.T @ r

    def change_at_random(self, may_add):
        """Add or remove a superbasic, or exchange one with a basic variable."""
        state, count = np.asarray(self.basis.variables.state), self.basis.superbasics
        if may_add and self.rng.random() > count / (N - 2):
            self.superbasics.add(self.rng.choice(np.flatnonzero(state == AT_LOWER)), 1.0)
            return
        position = self.rng.integers(M + count)
        leaving = self.basis.head[position]
        if position >= M:
            self.superbasics.remove(position - M)
        elif may_add and self.rng.random() < 0.5:
            self.superbasics.swap_with_basic(position)
            leaving = []
        else:
            self.superbasics.make_basic(position)
        state[leaving] = AT_LOWER
        if self.basis.is_due():
            assert self.basis.factorize() == M


@pytest.mark.parametrize("seed", range(5))
def test_r_follows_additions_removals_and_exchanges(seed):
    subspace = Subspace(seed)
    for _ in range(60):
        subspace.change_at_random(may_add=True)
        assert not subspace.solver.singular
        assert_allclose(subspace.factor_product(), subspace.reduced_hessian(), rtol=1e-7, atol=1e-7)
        assert_allclose(subspace.direction(), subspace.newton_direction(), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_r_is_singular_exactly_when_the_reduced_hessian_is_indefinite(seed):
    subspace, indefinite = Subspace(seed, eigenvalues=np.r_[-3.0, -2.0, np.linspace(1, 2, N - 2)]), 0
    for _ in range(80):
        subspace.change_at_random(may_add=not subspace.solver.singular)
        reduced, product = subspace.reduced_hessian(), subspace.factor_product()
        if subspace.solver.has_drifted:
            assert np.linalg.eigvalsh(reduced[:-1, :-1]).min() < 1e-6
            break
        assert subspace.solver.singular == (np.linalg.eigvalsh(reduced) < 0).any()
        if subspace.solver.singular:
            indefinite += 1
            p = subspace.direction()
            assert p @ reduced @ p < 0
            product[-1, -1] += p @ reduced @ p
        assert_allclose(product, reduced, rtol=1e-6, atol=1e-6)
    assert indefinite


def test_a_semidefinite_hessian_gives_a_direction_of_zero_curvature():
    subspace = Subspace(0, superbasics=4, eigenvalues=np.r_[1.0, 2.0, 3.0, np.zeros(N - 3)])
    assert subspace.solver.singular
    assert_allclose(subspace.direction(), [0, 0, 0, 1])
    subspace.superbasics.remove(0)
    assert subspace.solver.singular
    subspace.superbasics.remove(2)
    assert not subspace.solver.singular


def test_r_follows_a_change_of_the_hessian_unless_that_makes_it_singular():
    subspace = Subspace(0, superbasics=7)
    subspace.superbasics.swap_with_basic(2)
    u, v = np.r_[subspace.rng.normal(size=N), np.zeros(M)], np.r_[np.full(N, 0.1), np.zeros(M)]
    assert subspace.solver.follow_update(RankTwoUpdate(2.0, u, v))
    subspace.h = 2 * subspace.h + (np.outer(u, u) - np.outer(v, v))[:N, :N]
    assert_allclose(subspace.factor_product(), subspace.reduced_hessian())
    assert not subspace.solver.follow_update(RankTwoUpdate(1.0, 0 * u, 1e3 * v))


@pytest.mark.parametrize("new_solver", [QuasiNewton, lambda space: PartialR(space, N, False)])
def test_bfgs_with_exact_steps_learns_the_reduced_hessian_in_as_many_steps_as_it_has_columns(new_solver):
    subspace = Subspace(0, new_solver, superbasics=5)
    subspace.method.take_steps(1e-12, 5)
    assert_allclose(subspace.factor_product(), subspace.reduced_hessian(), rtol=1e-6)
    assert_allclose(subspace.reduced_gradient(), 0, atol=1e-9)


@pytest.mark.parametrize(("ratio", "factor"), [(0.01, 0.5), (0.7, 0.7), (0.9, 1.0), (30.0, 1.0)])
def test_self_scaling_only_shrinks_and_by_at_most_a_half(ratio, factor):
    assert self_scaling_factor(ratio) == factor


def conjugate_gradients(**changes):
    return lambda space: ConjugateGradients(space, settings(**changes))


@pytest.mark.parametrize("steps", [1, 2, 3, 8])
def test_conjugate_gradients_minimize_over_the_preconditioned_krylov_space(steps):
    subspace = Subspace(0, conjugate_gradients(cg_iterations=steps), superbasics=8)
    subspace.superbasics.swap_with_basic(1)
    reduced, gradient = subspace.reduced_hessian(), subspace.reduced_gradient()
    operator, first = reduced / reduced.diagonal()[:, None], gradient / reduced.diagonal()
    span, _ = np.linalg.qr(np.array([np.linalg.matrix_power(operator, k) @ first for k in range(steps)]).T)
    expected = -span @ np.linalg.solve(span.T @ reduced @ span, span.T @ gradient)
    assert_allclose(subspace.direction(), expected, rtol=1e-6)


def test_conjugate_gradients_stop_at_the_tolerance():
    subspace = Subspace(0, conjugate_gradients(cg_tolerance=0.1), superbasics=N)
    gradient = subspace.reduced_gradient()
    residual = subspace.reduced_hessian() @ subspace.direction() + gradient
    assert 1e-3 < np.abs(residual).max() / np.abs(gradient).max() <= 0.1


def test_conjugate_gradients_stop_once_they_pass_a_bound():
    subspace = Subspace(0, conjugate_gradients(), superbasics=8, upper=1e-4)
    assert_allclose(
        np.ptp(subspace.direction() * subspace.h.diagonal()[:8] / subspace.cost[:8]), 0, atol=1e-12
    )
    assert subspace.solver.iterations == 1


def test_conjugate_gradients_return_a_downhill_direction_without_curvature():
    subspace = Subspace(0, conjugate_gradients(), superbasics=3, eigenvalues=np.r_[1.0, 2.0, np.zeros(N - 2)])
    p = subspace.direction()
    assert subspace.reduced_gradient() @ p < 0
    assert_allclose(subspace.reduced_hessian() @ p, 0, atol=1e-9 * np.abs(p).max())
