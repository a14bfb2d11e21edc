"""The choice of mu by the quality function of Nocedal, Wachter and Waltz (2009).

The Newton step is  affine + mu centering.  If its primal and dual parts go as far as the bounds allow, with
the lengths a and b, then the linear model predicts the mean squared errors

    q(mu) = (1 - b)^2 mean(dual residual^2) + (1 - a)^2 mean(r^2) + mean(((s + a ds) (z + b dz))^2).

The new mu is the multiple of mean(S z) that makes q least. It exceeds that mean if the step would jam.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.nlp.barrier.primal_dual import fraction_to_boundary

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.barrier.primal_dual import PrimalDual, Step

MULTIPLES = 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.2, 0.4, 0.7, 1.0, 3.0, 10.0, 100.0


class QualityFunction:
    """Each ds / s is `slack_rate + mu * slack_gain`, and each dz / z is `dual_rate + mu * dual_gain`."""

    def __init__(self, vectors: PrimalDual, affine: Step, central: Step, residual: Reals) -> None:
        """The two steps are those for mu = 0 and for mu = mean(S z)."""
        self._take(vectors, affine, central, residual)

    def _take(self, vectors: PrimalDual, affine: Step, central: Step, residual: Reals) -> None:
        count = self.count = len(vectors.slack)
        self.mean = vectors.gap / self.count
        self.product, self.slack_rate, self.slack_gain = (
            work_reals(count),
            work_reals(count),
            work_reals(count),
        )
        self.dual_rate, self.dual_gain = work_reals(count), work_reals(count)
        for k in range(self.count):
            j, s, z = vectors.variable[k], vectors.slack[k], vectors.dual[k]
            self.product[k] = s * z
            self.slack_rate[k], self.dual_rate[k] = vectors.sign[k] * affine.value[j] / s, affine.dual[k] / z
            self.slack_gain[k] = vectors.sign[k] * (central.value[j] - affine.value[j]) / (s * self.mean)
            self.dual_gain[k] = (central.dual[k] - affine.dual[k]) / (z * self.mean)
        self.dual_error, self.primal_error = _mean_square(vectors.dual_residual), _mean_square(residual)

    def best_mu(self, least: float, most: float) -> float:
        best, lowest, previous, multiples = self.mean, INFINITY, 0.0, np.array(MULTIPLES, float)
        with cython.nogil:
            for k in range(len(multiples)):
                mu = max(min(multiples[k] * self.mean, most), least)
                if mu != previous:
                    value, previous = self.value(mu), mu
                    if value < lowest:
                        best, lowest = mu, value
        return best

    def value(self, mu: float) -> float:
        fraction = fraction_to_boundary(mu)
        slack_fall = dual_fall = fraction
        for k in range(self.count):
            slack_fall = max(-self.slack_rate[k] - mu * self.slack_gain[k], slack_fall)
            dual_fall = max(-self.dual_rate[k] - mu * self.dual_gain[k], dual_fall)
        a, b, total = fraction / slack_fall, fraction / dual_fall, 0.0
        for k in range(self.count):
            slack_factor = 1.0 + a * (self.slack_rate[k] + mu * self.slack_gain[k])
            product = (
                self.product[k] * slack_factor * (1.0 + b * (self.dual_rate[k] + mu * self.dual_gain[k]))
            )
            total += product * product
        return (
            (1 - b) * (1 - b) * self.dual_error + (1 - a) * (1 - a) * self.primal_error + total / self.count
        )


def _mean_square(vector: Reals) -> float:
    total = 0.0
    for k in range(len(vector)):
        total += vector[k] * vector[k]
    return total / max(len(vector), 1)
