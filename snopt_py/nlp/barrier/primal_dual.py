"""The vector arithmetic of the barrier method (Wachter and Biegler 2006, section 2.2), for the problem

    minimize  f(v)      subject to  r(v) = c(x) + A e - b = 0,   lower <= v = (x, e) <= upper.

Each extra variable e_k occurs in one row, with the coefficient 1 or -1. The finite bounds are written
E v - d = s > 0,  where a row of E is the unit vector of its variable, negated for an upper bound. With the
multipliers y, the duals z > 0 and the barrier parameter mu, Newton's method is applied to

    g - J'y - E'z = 0,      r = 0,      S z = mu.

These say that v is stationary for the barrier function  f - mu sum(log s)  on r = 0. A variable with one
bound adds  DAMPING mu s  to that function, so that it cannot drift away. With  Sigma = E' inv(S) Z E,  and
with p for the barrier function's gradient minus J'y, eliminating dz and de leaves

    [ H + Sigma_x              J_x'           ] [  dx ]     [ p_x                         ]
    [     J_x        -A inv(Sigma_e) A'       ] [ -dy ] = - [ r - A inv(Sigma_e) p_e      ].

Invariants: s > 0 and z > 0, and v is within its bounds. A slack that is too small to be the difference of v
and its bound is carried along by itself, so that it keeps its relative accuracy.
"""

import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, log
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy

from snopt_py.linalg.sparse.arrays import Integers, Reals

DAMPING = 1e-5
# A dual stays within this factor of mu / s (their equation 16).
MOST_DEVIATION = 1e10
# A slack is recomputed from its variable if it is at least this share of the bound.
RESOLVED = 1e-6
# A product of slacks is turned into a logarithm when it leaves the range from 1 / this to this.
LARGEST_PRODUCT = 1e100
LEAST_FRACTION = 0.99


def fraction_to_boundary(mu: float) -> float:
    """Return the share of the way to the boundary that a step may go (their equation 8)."""
    return max(LEAST_FRACTION, 1.0 - mu)


class Step:
    """The changes in v, y and z. The limits are the lengths that the fraction-to-the-boundary rule allows."""

    def __init__(self, variables: int, rows: int, bounds: int) -> None:
        self.value, self.multipliers, self.dual = work_reals(variables), work_reals(rows), work_reals(bounds)
        self.primal_limit = self.dual_limit = 1.0
        self.slope = 0.0  # This is the barrier function's.
        self.relative_size = 0.0


class PrimalDual:
    """Bound k is  `sign[k] * (v[variable[k]] - bound[k]) >= 0`.  Extra variable k is in the row `row[k]`.

    The methods that form a step use the iterate that `take` was last given.
    """

    def __init__(self, lower: Reals, upper: Reals, row: Integers, coefficient: Reals, m: int) -> None:
        """A variable with equal bounds gets no slack. Its column of the KKT matrix must be left out."""
        self.size, self.n, self.m = len(lower), len(lower) - len(row), m
        self.lower, self.upper, self.row, self.coefficient = lower, upper, row, coefficient
        has_lower, has_upper = np.isfinite(lower) & (lower < upper), np.isfinite(upper) & (lower < upper)
        variable = self.variable = np.append(np.flatnonzero(has_lower), np.flatnonzero(has_upper)).astype(
            np.intc
        )
        self.sign = np.repeat([1.0, -1.0], [np.count_nonzero(has_lower), np.count_nonzero(has_upper)])
        self.bound = np.append(lower[has_lower], upper[has_upper])
        self.damping = DAMPING * (has_lower != has_upper)[variable]
        self.sigma, self.pull, self.dual_residual = (
            work_reals(self.size),
            work_reals(self.size),
            work_reals(self.size),
        )

    def move(self, value: Reals, step: Reals, length: float) -> Reals:
        new_value = work_reals(self.size)
        for j in range(self.size):
            new_value[j] = min(max(value[j] + length * step[j], self.lower[j]), self.upper[j])
        return as_array(new_value)

    def residual(self, value: Reals, rows: Reals, resettable: int) -> Reals:
        """Add A e to `rows`, which holds c(x) - b. So many of the leading extra variables may be changed.

        Such a variable takes up its row's residual if that moves it further inside its bounds. That lowers
        the violation and the barrier terms at once (Byrd, Hribar and Nocedal 1999).
        """
        for k in range(len(self.row)):
            rows[self.row[k]] += self.coefficient[k] * value[self.n + k]
        for k in range(resettable):
            j, i = self.n + k, self.row[k]
            exact = value[j] - self.coefficient[k] * rows[i]
            distance = min(value[j] - self.lower[j], self.upper[j] - value[j])
            if min(exact - self.lower[j], self.upper[j] - exact) > max(distance, 2 * RESOLVED * fabs(exact)):
                value[j], rows[i] = exact, 0.0
        return as_array(rows)

    def slacks(self, value: Reals, old_slack: Reals, step: Reals, length: float) -> tuple[Reals, float]:
        """Return s at the v that this step has led to, and what mu multiplies in the barrier function."""
        slack, term, product = work_reals(len(self.variable)), 0.0, 1.0
        for k in range(len(self.variable)):
            j = self.variable[k]
            s = self.sign[k] * (value[j] - self.bound[k])
            if s <= RESOLVED * fabs(self.bound[k]):
                s = old_slack[k] + length * self.sign[k] * step[j]
            slack[k], product, term = s, product * s, term + self.damping[k] * s
            if not 1.0 / LARGEST_PRODUCT < product < LARGEST_PRODUCT:
                term, product = term - log(product), 1.0
        return as_array(slack), term - log(product)

    def move_duals(self, dual: Reals, step: Step, slack: Reals, mu: float) -> Reals:
        """`slack` is s after the step."""
        new_dual = work_reals(len(dual))
        for k in range(len(dual)):
            central = mu / slack[k]
            z = dual[k] + step.dual_limit * step.dual[k]
            new_dual[k] = min(max(z, central / MOST_DEVIATION), central * MOST_DEVIATION)
        return as_array(new_dual)

    def take(self, value: Reals, slack: Reals, dual: Reals, gradient: Reals, reduced_gradient: Reals) -> None:
        """The reduced gradient is g - J'y. Measure the dual residual and the range of the products S z."""
        self.value, self.slack, self.dual = value, slack, dual
        self.gradient, self.reduced_gradient = gradient, reduced_gradient
        copy(reduced_gradient, self.dual_residual)
        self.sigma[:] = 0.0
        self.pull[:] = 0.0  # This becomes the gradient of what mu multiplies.
        self.least_product, self.largest_product, self.gap, self.dual_sum = INFINITY, -INFINITY, 0.0, 0.0
        for k in range(len(self.variable)):
            j, s, z = self.variable[k], self.slack[k], self.dual[k]
            self.dual_residual[j] -= self.sign[k] * z
            self.sigma[j] += z / s
            self.pull[j] += self.sign[k] * (self.damping[k] - 1.0 / s)
            self.least_product, self.largest_product = (
                min(self.least_product, s * z),
                max(self.largest_product, s * z),
            )
            self.gap, self.dual_sum = self.gap + s * z, self.dual_sum + z
        self.dual_error = 0.0
        for j in range(self.size):
            self.dual_error = max(self.dual_error, fabs(self.dual_residual[j]))

    def diagonal(self, shift: float) -> Reals:
        """Return the diagonal of the KKT matrix, without H. The shift is added to all of Sigma."""
        self.shift = shift
        diagonal = work_reals(self.n + self.m)
        for j in range(self.n):
            diagonal[j] = self.sigma[j] + shift
        for k in range(len(self.row)):
            diagonal[self.n + self.row[k]] -= 1.0 / (self.sigma[self.n + k] + shift)
        return as_array(diagonal)

    def right_side(self, residual: Reals, mu: float) -> Reals:
        side = work_reals(self.n + self.m)
        for j in range(self.n):
            side[j] = -self.reduced_gradient[j] - mu * self.pull[j]
        for i in range(self.m):
            side[self.n + i] = -residual[i]
        for j in range(self.n, self.size):
            p = self.reduced_gradient[j] + mu * self.pull[j]
            side[self.n + self.row[j - self.n]] += (
                self.coefficient[j - self.n] * p / (self.sigma[j] + self.shift)
            )
        return as_array(side)

    def step(self, solution: Reals, mu: float, fraction: float) -> Step:
        """Recover what was eliminated. A step may go this fraction of the way to the boundary."""
        step = Step(self.size, self.m, len(self.variable))
        for j in range(self.n):
            step.value[j] = solution[j]
        for i in range(self.m):
            step.multipliers[i] = -solution[self.n + i]
        for j in range(self.n, self.size):
            p = self.reduced_gradient[j] + mu * self.pull[j]
            by_row = self.coefficient[j - self.n] * step.multipliers[self.row[j - self.n]]
            step.value[j] = (by_row - p) / (self.sigma[j] + self.shift)
        for j in range(self.size):
            step.slope += (self.gradient[j] + mu * self.pull[j]) * step.value[j]
            step.relative_size = max(step.relative_size, fabs(step.value[j]) / (1.0 + fabs(self.value[j])))
        for k in range(len(self.variable)):
            s, z, ds = self.slack[k], self.dual[k], self.sign[k] * step.value[self.variable[k]]
            dz = step.dual[k] = (mu - z * ds) / s - z
            if step.primal_limit * ds < -fraction * s:
                step.primal_limit = -fraction * s / ds
            if step.dual_limit * dz < -fraction * z:
                step.dual_limit = -fraction * z / dz
        return step
