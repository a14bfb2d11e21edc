"""Scales by least squares on logarithms (Curtis and Reid 1972), with Huber's weights against outliers.

The unknowns u are the binary logarithms of the scales. An observation asks that a residual be zero:

    for a value,  r = u[i] - log(value),            and for a term,  r = u[i] - power u[j] - log(factor).

A pass minimizes the sum of w r^2 by conjugate gradients on the normal equations, with their diagonal as the
preconditioner. In the first pass w is the given weight. Later passes multiply that by min(1, OUTLIER / |r|)
(Huber 1964), and by `lenience` if a term's r is positive.

Invariant: a scale that no observation bears on is 1.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs, log2
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, fill

from snopt_py.linalg.sparse.arrays import Reals

OUTLIER = 2.0
PASSES, MOST_ITERATIONS = 6, 30
ACCURATE = 1e-3  # A pass ends when the preconditioned residual has this root mean square.


class LogFit:
    """It has room for so many observations. The terms fill that from the front, and the values from the back.

    An observation of zero or infinity says nothing, and is left out.
    """

    def __init__(self, scales: int, room: int, lenience: float) -> None:
        self.lenience, self.terms, self.first_value, self.room = lenience, 0, room, room
        self.first, self.second = work_integers(room), work_integers(room)
        self.power, self.target = work_reals(room), work_reals(room)
        self.weight, self.robust_weight = work_reals(room), work_reals(room)
        self.u, self.descent, self.direction = work_reals(scales), work_reals(scales), work_reals(scales)
        self.product, self.diagonal, self.value_weight = (
            work_reals(scales),
            work_reals(scales),
            work_reals(scales),
        )

    def add_value(self, i: int, value: float, weight: float) -> None:
        """Ask that  scale[i] = value."""
        if 0.0 < value < INFINITY:
            self._require_room()
            self.first_value -= 1
            self.first[self.first_value], self.target[self.first_value] = i, log2(value)
            self.weight[self.first_value] = weight

    def add_term(self, i: int, factor: float, j: int, power: float, weight: float) -> None:
        """Ask that  scale[i] = factor scale[j]^power."""
        if 0.0 < factor < INFINITY:
            self._require_room()
            k, self.terms = self.terms, self.terms + 1
            self.first[k], self.second[k], self.power[k] = i, j, power
            self.target[k], self.weight[k] = log2(factor), weight

    def solve(self) -> Reals:
        """Return the binary logarithms of the scales."""
        with cython.nogil:
            for number in range(PASSES):
                self._form_normal_equations(number > 0)
                if not self._minimize() and number > 0:
                    break
        return as_array(self.u)

    def _require_room(self) -> None:
        if self.terms >= self.first_value:
            raise ValueError("there are more observations than there is room for")

    def _form_normal_equations(self, is_robust: bool) -> None:
        fill(self.value_weight, 0.0)
        fill(self.descent, 0.0)
        for k in range(self.first_value, self.room):
            i = self.first[k]
            residual = self.u[i] - self.target[k]
            weight = self.weight[k] * (_huber(residual) if is_robust else 1.0)
            self.value_weight[i] += weight
            self.descent[i] -= weight * residual
        copy(self.value_weight, self.diagonal)
        for k in range(self.terms):
            i, j, power = self.first[k], self.second[k], self.power[k]
            residual, weight = self.u[i] - power * self.u[j] - self.target[k], self.weight[k]
            if is_robust:
                weight *= _huber(residual) * (self.lenience if residual > 0.0 else 1.0)
            self.robust_weight[k] = weight
            self.diagonal[i] += weight
            self.diagonal[j] += weight * power * power
            self.descent[i] -= weight * residual
            self.descent[j] += weight * power * residual

    def _minimize(self) -> int:
        """Return the number of iterations."""
        scales, before = len(self.u), 0.0
        for iteration in range(MOST_ITERATIONS):
            norm = 0.0
            for i in range(scales):
                self.product[i] = self.descent[i] / self.diagonal[i] if self.diagonal[i] else 0.0
                norm += self.descent[i] * self.product[i]
            if norm <= ACCURATE * ACCURATE * scales:
                return iteration
            kept = norm / before if before else 0.0
            for i in range(scales):
                self.direction[i] = self.product[i] + kept * self.direction[i]
            length, before = norm / self._multiply(), norm
            for i in range(scales):
                self.u[i] += length * self.direction[i]
                self.descent[i] -= length * self.product[i]
        return MOST_ITERATIONS

    def _multiply(self) -> float:
        """Multiply the direction by the normal matrix, and return the curvature along it."""
        curvature = 0.0
        for i in range(len(self.u)):
            self.product[i] = self.value_weight[i] * self.direction[i]
            curvature += self.product[i] * self.direction[i]
        for k in range(self.terms):
            i, j = self.first[k], self.second[k]
            rate = self.direction[i] - self.power[k] * self.direction[j]
            pull = self.robust_weight[k] * rate
            self.product[i] += pull
            self.product[j] -= pull * self.power[k]
            curvature += pull * rate
        return curvature


def _huber(residual: float) -> float:
    return OUTLIER / fabs(residual) if fabs(residual) > OUTLIER else 1.0
