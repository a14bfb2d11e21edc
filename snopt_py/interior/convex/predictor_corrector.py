"""The primal-dual interior method of Mehrotra (1992), with the centrality correctors of Gondzio (1996).

In the notation of `primal_dual`, the Newton equations for a change rc in the products S z are

    (H dx - A'dy, dy) - E'dz = -rd,      A dx - dw = -rp,      E dv - ds = -rb,      Z ds + S dz = rc.

Eliminating ds and dz leaves the Newton system with the diagonal D = E' inv(S) Z E, and with the right-hand
side E' inv(S) (rc - Z rb) - rd. Each iteration factorizes it once, and solves it for

    the predictor:    rc = -S z,  which would take mu = mean(S z) to mu_a if it stopped at the boundary;
    the corrector:    rc = sigma mu - S z - dS dz,  with sigma = (mu_a / mu)^3 and the predictor's ds and dz;
    more correctors:  rc gains what would bring the products at a longer step into a range around sigma mu.

Invariants: s > 0 and z > 0. Until rb is zero, v may be outside its bounds.
"""

import cython
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.snopt_py.interior.convex.first_point import choose_first_point
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.interior.convex.newton_system import NewtonSystem
from snopt_py.interior.convex.primal_dual import Bounds, PrimalDual, Residuals

# The regularization is this share of mu, within these limits. All are relative to the sizes of v and y.
REGULARIZATION_SHARE, LEAST_REGULARIZATION, MOST_REGULARIZATION = 1e-2, 1e-8, 1e-7
MOST_REBALANCING = 4.0  # An iteration moves at most this factor from one of rho and delta to the other.
# s'z should stay above this share of what the residuals add to the gap, or it would vanish first.
RESIDUAL_SHARE = 1e-3
LONG_STEP = 0.9  # It needs no more correctors.
BLOCKING_SHARE = 0.01  # The product that blocks a step ends at this share of the mean.
# A step goes at least the first share of the way to the boundary, and at most the second.
LEAST_SHARE, MOST_SHARE = 0.9, 0.999999


class Step:
    """A direction, and the lengths at which it takes the slack and the dual with these numbers to zero."""

    def __init__(self, size: int, bounds: int) -> None:
        self.change = PrimalDual(size, bounds)
        self.primal_length = self.dual_length = 0.0
        self.blocking_slack = self.blocking_dual = -1


class PredictorCorrector:
    """`target` is rc. After `advance`, the two lengths of `step` are those that were taken.

    `best` is the point with the least error so far.
    """

    def __init__(self, system: NewtonSystem, most_correctors: int) -> None:
        qp = system.qp
        self.system, self.most_correctors, self.size = system, most_correctors, qp.size
        self.bounds = Bounds(qp)
        self.count = self.bounds.count
        self.residuals, self.point = Residuals(qp, self.bounds), PrimalDual(qp.size, self.count)
        self.step, self.trial = Step(qp.size, self.count), Step(qp.size, self.count)
        self.target, self.inverse_slack, self.inverse_dual = (
            work_reals(self.count),
            work_reals(self.count),
            work_reals(self.count),
        )
        self.best, self.least_error, self.balance = PrimalDual(qp.size, self.count), INFINITY, 1.0

    def start(self) -> int:
        """Choose the first point. Return False if its factorization was stopped."""
        with cython.nogil:
            if not choose_first_point(self.system, self.bounds, self.residuals, self.point, self.step.change):
                return False
            self._measure()
        return True

    def advance(self) -> int:
        """Take one step. Return False if its factorization was stopped."""
        with cython.nogil:
            if not self._factorize():
                return False
            centre = self._predict()
            self._correct(centre)
            self.correctors = 0
            while self.correctors < self.most_correctors and self._improve_centrality(centre):
                self.correctors += 1
            self._shorten()
            self._move()
            self._measure()
        return True

    def _measure(self) -> None:
        self.residuals.update(self.point)
        if self.residuals.error < self.least_error:
            self.least_error = self.residuals.error
            self.best.copy(self.point)

    def _factorize(self) -> int:
        for j in range(self.size):
            self.system.barrier[j] = INFINITY if self.system.qp.lower[j] == self.system.qp.upper[j] else 0.0
            self.system.primal_side[j] = -self.residuals.primal[j]
        for k in range(self.count):
            self.inverse_slack[k], self.inverse_dual[k] = 1.0 / self.point.slack[k], 1.0 / self.point.dual[k]
            self.system.barrier[self.bounds.variable[k]] += self.point.dual[k] * self.inverse_slack[k]
        relative_mu = self.residuals.mu / (self.residuals.dual_size * self.residuals.primal_size)
        size = min(max(REGULARIZATION_SHARE * relative_mu, LEAST_REGULARIZATION), MOST_REGULARIZATION)
        ratio = self.balance * self.residuals.dual_size / self.residuals.primal_size
        return self.system.factorize(size * ratio, size / ratio)

    def _predict(self) -> float:
        """Return sigma mu."""
        for k in range(self.count):
            self.target[k] = -self.point.slack[k] * self.point.dual[k]
        self._solve(self.step, False)
        if not self.count:
            return 0.0
        mu = self.residuals.mu
        ratio = min(self._mean_product(self.step) / mu, 1.0)
        least = min(RESIDUAL_SHARE * self.residuals.effect / self.count, 0.3 * mu)
        return max(ratio * ratio * ratio * mu, least)

    def _correct(self, centre: float) -> None:
        """The factors need only the product of rho and delta, so it is shared to even out the two errors."""
        for k in range(self.count):
            self.target[k] += centre - self.step.change.slack[k] * self.step.change.dual[k]
        self._solve(self.step, True)
        change = sqrt((self.system.primal_error + 1e-10) / (self.system.dual_error + 1e-10))
        self.balance *= min(max(change, 1.0 / MOST_REBALANCING), MOST_REBALANCING)

    def _improve_centrality(self, centre: float) -> bool:
        """Try one of Gondzio's correctors, and return whether another is worth trying."""
        primal, dual = min(self.step.primal_length, 1.0), min(self.step.dual_length, 1.0)
        if min(primal, dual) > LONG_STEP:
            return False
        longer_primal, longer_dual = min(1.5 * primal + 0.1, 1.0), min(1.5 * dual + 0.1, 1.0)
        least, most = 0.1 * centre, 10.0 * centre
        for k in range(self.count):
            slack = self.point.slack[k] + longer_primal * self.step.change.slack[k]
            product = slack * (self.point.dual[k] + longer_dual * self.step.change.dual[k])
            self.target[k] += max(min(max(product, least), most) - product, -most)
        self._solve(self.trial, self.system.refinements > 0)
        gain = min(self.trial.primal_length, 1.0) + min(self.trial.dual_length, 1.0) - primal - dual
        if gain > 0.0:
            with cython.gil:
                self.step, self.trial = self.trial, self.step
        return gain > 0.1 * (longer_primal + longer_dual - primal - dual)

    def _solve(self, step: Step, refines: bool) -> None:
        """Solve the Newton equations for rc = `target`, and find the lengths to the boundary."""
        for j in range(self.size):
            self.system.dual_side[j] = -self.residuals.dual[j]
        for k in range(self.count):
            eliminated = (self.target[k] - self.point.dual[k] * self.residuals.bound[k]) * self.inverse_slack[
                k
            ]
            self.system.dual_side[self.bounds.variable[k]] += self.bounds.sign[k] * eliminated
        dual_slop = self.residuals.dual_slop if refines else INFINITY
        self.system.solve(step.change.value, step.change.multipliers, dual_slop, self.residuals.primal_slop)

        primal_rate, dual_rate = 1e-30, 1e-30
        for k in range(self.count):
            slack = self.bounds.sign[k] * step.change.value[self.bounds.variable[k]] + self.residuals.bound[k]
            dual = (self.target[k] - self.point.dual[k] * slack) * self.inverse_slack[k]
            step.change.slack[k], step.change.dual[k] = slack, dual
            if -slack * self.inverse_slack[k] > primal_rate:
                primal_rate, step.blocking_slack = -slack * self.inverse_slack[k], k
            if -dual * self.inverse_dual[k] > dual_rate:
                dual_rate, step.blocking_dual = -dual * self.inverse_dual[k], k
        step.primal_length, step.dual_length = 1.0 / primal_rate, 1.0 / dual_rate

    def _mean_product(self, step: Step) -> float:
        primal, dual, total = min(step.primal_length, 1.0), min(step.dual_length, 1.0), 0.0
        for k in range(self.count):
            slack = self.point.slack[k] + primal * step.change.slack[k]
            total += slack * (self.point.dual[k] + dual * step.change.dual[k])
        return total / self.count

    def _shorten(self) -> None:
        """Stop where the blocking product is a small share of the mean at the boundary (Mehrotra 1992)."""
        primal, dual = min(self.step.primal_length, 1.0), min(self.step.dual_length, 1.0)
        least, primal_share, dual_share = (
            BLOCKING_SHARE * self._mean_product(self.step),
            MOST_SHARE,
            MOST_SHARE,
        )
        if self.step.primal_length < 2.0:
            k = self.step.blocking_slack
            product = self.point.slack[k] * (self.point.dual[k] + dual * self.step.change.dual[k])
            primal_share = _share_of_step(least, product)
        if self.step.dual_length < 2.0:
            k = self.step.blocking_dual
            product = self.point.dual[k] * (self.point.slack[k] + primal * self.step.change.slack[k])
            dual_share = _share_of_step(least, product)
        self.step.primal_length = min(primal_share * self.step.primal_length, 1.0)
        self.step.dual_length = min(dual_share * self.step.dual_length, 1.0)

    def _move(self) -> None:
        primal, dual = self.step.primal_length, self.step.dual_length
        for j in range(self.size):
            self.point.value[j] += primal * self.step.change.value[j]
            self.point.multipliers[j] += dual * self.step.change.multipliers[j]
        for k in range(self.count):
            self.point.slack[k] += primal * self.step.change.slack[k]
            self.point.dual[k] += dual * self.step.change.dual[k]


def _share_of_step(least: float, product: float) -> float:
    """Return the share of the way to the boundary at which a product falls from `product` to `least`."""
    return min(max(1.0 - least / product, LEAST_SHARE), MOST_SHARE) if product > 0.0 else LEAST_SHARE
