"""A primal-dual point of the interior method, or a step from one, and the errors of such a point.

The finite bounds on v = (x, w) are written  E v - b = s >= 0,  where a row of E is e_j' for a lower bound and
-e_j' for an upper one. The slack of an equality has no such row. The slacks s have the duals z, and the rows
have the multipliers y. The dual, primal and bound residuals are

    rd = (Hx + c - A'y, y) - E'z,      rp = A x - w,      rb = E v - b - s.

The primal and the dual objective differ by  s'z + v'rd + y'rp + z'rb.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.interior.convex.equilibrated_qp import EquilibratedQp


class Bounds:
    """Row k of E has `sign[k]` in the column `variable[k]`, and b is `sign * bound`."""

    def __init__(self, qp: EquilibratedQp) -> None:
        self.variable, self.sign, self.bound = (
            work_integers(2 * qp.size),
            work_reals(2 * qp.size),
            work_reals(2 * qp.size),
        )
        self.count = 0
        self._list(qp)

    def _list(self, qp: EquilibratedQp) -> None:
        for j in range(qp.size):
            if -INFINITY < qp.lower[j] < qp.upper[j]:
                self._append(j, 1.0, qp.lower[j])
            if qp.lower[j] < qp.upper[j] < INFINITY:
                self._append(j, -1.0, qp.upper[j])

    def _append(self, j: int, sign: float, bound: float) -> None:
        self.variable[self.count], self.sign[self.count], self.bound[self.count] = j, sign, bound
        self.count += 1


class PrimalDual:
    """It holds v, y, s and z. The multiplier of row i is `multipliers[n + i]`."""

    def __init__(self, size: int, bounds: int) -> None:
        self.value, self.multipliers = work_reals(size), work_reals(size)
        self.slack, self.dual = work_reals(bounds), work_reals(bounds)

    def copy(self, other: "PrimalDual") -> None:
        for j in range(len(self.value)):
            self.value[j], self.multipliers[j] = other.value[j], other.multipliers[j]
        for k in range(len(self.slack)):
            self.slack[k], self.dual[k] = other.slack[k], other.dual[k]


class Residuals:
    """`gradient` is (Hx + c - A'y, y). The three errors are relative, and `error` is the largest.

    `effect` is what the residuals add to the gap. A slop is the error that the next step may leave in rd or
    rp.
    """

    def __init__(self, qp: EquilibratedQp, bounds: Bounds) -> None:
        self.qp, self.bounds = qp, bounds
        self.gradient, self.dual, self.primal = work_reals(qp.size), work_reals(qp.size), work_reals(qp.size)
        self.bound = work_reals(bounds.count)

    def of_equations(self, point: PrimalDual) -> None:
        """Compute the gradient, rp and the objective, which depend on v and y alone."""
        n, stacked = self.qp.n, self.dual
        for j in range(self.qp.size):
            stacked[j] = point.value[j] if j < n else -point.multipliers[j]
        self.qp.multiply(self.qp.curvature, stacked, self.primal)

        linear, twice_quadratic, primal_size, dual_size, violation, effect = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for j in range(n):
            linear += self.qp.cost[j] * point.value[j]
            twice_quadratic += self.primal[j] * point.value[j]
            self.gradient[j] = self.primal[j] + self.qp.cost[j]
            primal_size = max(primal_size, fabs(point.value[j]))
            dual_size = max(dual_size, fabs(self.qp.cost[j]), fabs(self.primal[j]))
        for j in range(n, self.qp.size):
            twice_quadratic += self.primal[j] * point.multipliers[j]
            self.gradient[j] = point.multipliers[j]
            self.primal[j] -= point.value[j]
            violation, effect = (
                max(violation, fabs(self.primal[j])),
                effect + self.primal[j] * self.gradient[j],
            )
            dual_size = max(dual_size, fabs(self.gradient[j]))
        self.objective = self.qp.constant + linear + (0.0 if self.qp.is_linear else 0.5 * twice_quadratic)
        self.primal_size, self.dual_size = 1.0 + primal_size, 1.0 + dual_size
        self.primal_norm, self.primal_effect = violation, effect

    def update(self, point: PrimalDual) -> None:
        self.of_equations(point)
        for j in range(self.qp.size):
            self.dual[j] = self.gradient[j] if self.qp.lower[j] < self.qp.upper[j] else 0.0
        products, outside, effect = 0.0, 0.0, self.primal_effect
        for k in range(self.bounds.count):
            j, sign = self.bounds.variable[k], self.bounds.sign[k]
            self.dual[j] -= sign * point.dual[k]
            self.bound[k] = sign * (point.value[j] - self.bounds.bound[k]) - point.slack[k]
            outside = max(outside, fabs(self.bound[k]) - 1e-12 * point.slack[k])
            products += point.slack[k] * point.dual[k]
            effect += self.bound[k] * point.dual[k]
        dual_norm, dual_effect, values, multipliers = 0.0, 0.0, 1.0, 1.0
        for j in range(self.qp.size):
            values, multipliers = values + fabs(point.value[j]), multipliers + fabs(point.multipliers[j])
            dual_norm, dual_effect = (
                max(dual_norm, fabs(self.dual[j])),
                dual_effect + self.dual[j] * point.value[j],
            )

        self.mu, self.dual_norm = products / max(self.bounds.count, 1), dual_norm
        self.effect = fabs(effect) + fabs(dual_effect)
        self.dual_slop = _slop(dual_norm, products / values, self.dual_size)
        self.primal_slop = _slop(self.primal_norm, products / multipliers, self.primal_size)
        self.primal_error = max(self.primal_norm, outside) / self.primal_size
        self.dual_error = dual_norm / self.dual_size
        gap = products + effect + dual_effect
        self.gap = max(products, fabs(gap)) / (self.qp.small_objective + fabs(self.objective))
        self.error = max(self.primal_error, self.dual_error, self.gap)
        if not fabs(gap) < INFINITY:
            self.error = INFINITY


def _slop(residual: float, harmless: float, size: float) -> float:
    """A step should remove most of a residual, unless that adds no more to the gap than s'z does."""
    return 0.1 * max(residual, min(3.0 * harmless, 1e-3 * size), 1e-11 * size)
