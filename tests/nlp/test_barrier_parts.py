"""The parts of the barrier method, each against the equations that define it."""

import numpy as np
import pytest
from nonlinear_models import model

from snopt_py.control.watch import Watch
from snopt_py.nlp.barrier.curvature import LimitedMemoryCurvature
from snopt_py.nlp.barrier.primal_dual import PrimalDual
from snopt_py.nlp.barrier.quality_function import QualityFunction
from snopt_py.nlp.functions.evaluator import Evaluator

N, M = 5, 3


class Iterate:
    """Every variable has two bounds, so none is damped. Row 0 has two extra variables, and row 2 has none."""

    def __init__(self, seed):
        rng, size = np.random.default_rng(seed), N + 3
        row, coefficient = np.array([0, 0, 1], np.intc), np.array([-1.0, 1.0, -1.0])
        self.vectors = PrimalDual(np.zeros(size), np.ones(size), row, coefficient, M)
        self.value, self.dual = rng.uniform(0.1, 0.9, size), rng.uniform(0.1, 2, 2 * size)
        self.slack, self.bounds = np.r_[self.value, 1 - self.value], np.vstack([np.eye(size), -np.eye(size)])
        self.jacobian = np.hstack([rng.normal(size=(M, N)), np.eye(M)[:, row] * coefficient])
        self.hessian = np.diag(np.r_[rng.random(N), np.zeros(3)])
        self.gradient, self.residual = rng.normal(size=size), rng.normal(size=M)
        self.reduced_gradient = self.gradient - rng.normal(size=M) @ self.jacobian
        self.vectors.take(self.value, self.slack, self.dual, self.gradient, self.reduced_gradient)

    def step(self, mu, fraction=0.99):
        columns = self.jacobian[:, :N]
        kkt = np.block([[self.hessian[:N, :N], columns.T], [columns, np.zeros((M, M))]])
        kkt += np.diag(self.vectors.diagonal(0.0))
        return self.vectors.step(
            np.linalg.solve(kkt, self.vectors.right_side(self.residual, mu)), mu, fraction
        )


@pytest.mark.parametrize("seed", range(5))
def test_a_step_solves_the_whole_newton_system_and_keeps_inside_the_bounds(seed):
    at, mu = Iterate(seed), 0.3
    step = at.step(mu)
    dv, dy, dz = map(np.asarray, (step.value, step.multipliers, step.dual))
    ds = at.bounds @ dv
    assert at.hessian @ dv - dy @ at.jacobian - dz @ at.bounds == pytest.approx(
        at.dual @ at.bounds - at.reduced_gradient
    )
    assert at.jacobian @ dv == pytest.approx(-at.residual)
    assert at.dual * ds + at.slack * dz == pytest.approx(mu - at.slack * at.dual)
    assert step.slope == pytest.approx(at.gradient @ dv - mu * np.sum(ds / at.slack))
    assert step.primal_limit == pytest.approx(0.99 / np.max(-ds / at.slack, initial=0.99))
    assert step.dual_limit == pytest.approx(0.99 / np.max(-dz / at.dual, initial=0.99))


@pytest.mark.parametrize("seed", range(5))
def test_the_quality_function_is_the_error_that_the_step_for_that_mu_predicts(seed):
    at, mu = Iterate(seed), 0.05
    quality = QualityFunction(at.vectors, at.step(0.0), at.step(np.mean(at.slack * at.dual)), at.residual)
    step = at.step(mu)
    a, b = step.primal_limit, step.dual_limit
    products = (at.slack + a * at.bounds @ step.value) * (at.dual + b * np.asarray(step.dual))
    errors = (1 - b) * (at.reduced_gradient - at.dual @ at.bounds), (1 - a) * at.residual, products
    assert quality.value(mu) == pytest.approx(sum(np.mean(error**2) for error in errors))


def test_slacks_too_small_for_their_bounds_keep_their_digits_and_their_logarithms():
    count, nothing = 500, np.zeros(0)
    vectors = PrimalDual(np.full(count, 1e4), np.full(count, np.inf), nothing.astype(np.intc), nothing, 0)
    slack, term = vectors.slacks(np.full(count, 1e4), np.full(count, 2e-15), np.full(count, -1e-15), 1.0)
    assert (slack / 1e-15, term) == (pytest.approx(1.0), pytest.approx(-count * np.log(1e-15)))


def test_the_limited_memory_satisfies_the_latest_secant_equation_and_forgets_the_oldest():
    rng, weights = np.random.default_rng(0), np.arange(1.0, 7)
    problem = model(np.zeros(6), lambda x: weights @ x**2 / 2)
    evaluator = Evaluator(problem, 1.0, 3, (1e-7, 1e-5), Watch())
    memory, points = LimitedMemoryCurvature(problem, 2.0 ** np.arange(6), 3), rng.normal(size=(6, 6))
    hessian = [memory.at(evaluator.at(x), np.zeros(0), 1.0) for x in points][-1]
    step = points[-1] - points[-2]
    assert (hessian(step), len(hessian.low_rank.vectors)) == (pytest.approx(weights * step), 6)
