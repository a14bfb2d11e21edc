"""Scales by least squares on logarithms (Curtis and Reid 1972), with Huber's weights against outliers.

The unknowns u are the logarithms of the scales. Each observation k asks that the residual

    r[k] = u[first[k]] - power[k] u[second[k]] - target[k]

be zero, and with power 0 it bears on one unknown alone. A pass minimizes the sum of w[k] r[k]^2 by conjugate
gradients on the normal equations, with their diagonal as the preconditioner. In the first pass w is the given
weight. Later passes multiply that by min(1, OUTLIER / |r[k]|) (Huber 1964), and by `lenience` if
r[k] is positive and the power is not 0.

Invariant: an unknown that no observation bears on keeps its first value.
"""

from cython.cimports.libc.math import fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals, reals

OUTLIER = 2.0
PASSES, MOST_ITERATIONS = 6, 30
ACCURATE = 1e-2  # A pass ends when the preconditioned residual has this squared norm.


class LogFit:
    def __init__(
        self, first: Integers, second: Integers, power: Reals, target: Reals, weight: Reals, lenience: float
    ) -> None:
        self.first, self.second, self.power, self.target, self.weight = first, second, power, target, weight
        self.robust_weight, self.lenience = reals(len(weight)), lenience

    def improve(self, u: Reals) -> None:
        """Replace the first values of the unknowns with the fitted ones."""
        self.diagonal, self.descent = reals(len(u)), reals(len(u))
        self.direction, self.product = reals(len(u)), reals(len(u))
        for number in range(PASSES):
            self._form_normal_equations(u, number > 0)
            self._minimize(u)

    def _form_normal_equations(self, u: Reals, is_robust: bool) -> None:
        self.diagonal[:] = 0.0
        self.descent[:] = 0.0
        for k in range(len(self.target)):
            i, j, power = self.first[k], self.second[k], self.power[k]
            residual, weight = u[i] - power * u[j] - self.target[k], self.weight[k]
            if is_robust and fabs(residual) > OUTLIER:
                weight *= OUTLIER / fabs(residual)
            if is_robust and power and residual > 0.0:
                weight *= self.lenience
            self.robust_weight[k] = weight
            self.diagonal[i] += weight
            self.diagonal[j] += weight * power * power
            self.descent[i] -= weight * residual
            self.descent[j] += weight * power * residual

    def _minimize(self, u: Reals) -> None:
        before = 0.0
        for _ in range(MOST_ITERATIONS):
            norm = 0.0
            for i in range(len(u)):
                norm += self.descent[i] * self._preconditioned(i)
            if norm <= ACCURATE * ACCURATE:
                return
            for i in range(len(u)):
                self.direction[i] = self._preconditioned(i) + (
                    norm / before * self.direction[i] if before else 0.0
                )
            length, before = norm / self._multiply(), norm
            for i in range(len(u)):
                u[i] += length * self.direction[i]
                self.descent[i] -= length * self.product[i]

    def _preconditioned(self, i: int) -> float:
        return self.descent[i] / self.diagonal[i] if self.diagonal[i] else 0.0

    def _multiply(self) -> float:
        """Multiply the direction by the normal matrix, and return the curvature along it."""
        curvature = 0.0
        self.product[:] = 0.0
        for k in range(len(self.target)):
            i, j = self.first[k], self.second[k]
            rate = self.direction[i] - self.power[k] * self.direction[j]
            self.product[i] += self.robust_weight[k] * rate
            self.product[j] -= self.robust_weight[k] * rate * self.power[k]
            curvature += self.robust_weight[k] * rate * rate
        return curvature
