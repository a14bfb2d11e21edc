"""The surroundings of a point that looks stationary: which bounds are active, and what gain would matter.

Steps are measured in the sizes of the columns, so nothing here depends on the units.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask, largest
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.kkt_error import KktConditions

GAIN_SHARE = 0.5  # A gain is worthwhile if it exceeds this share of what the tolerance allows the objective.
NEAR, ON = 1e-3, 1e-7  # These are distances from a bound.
ROW_SHARE = 0.99  # A step takes at most this share of a row's slack, so that rounding cannot cross the bound.
STRONG = 10.0  # A bound is sure to stay active if its slope is this many times the tolerance.
LEVEL = 1e-9  # A smaller rate of change is rounding error.


class Neighbourhood:
    """Masks and sizes hold the columns and then the rows. The conditions were last measured at the point.

    A bound is active if its slope is larger than its slack, each relative to its own scale. A column that
    could gain something worthwhile on the way to its bound is not there yet.

    An objective that tends to zero would always have more to gain, so a gain can be `negligible` beside its
    variation. While the run `is_fresh`, that does not excuse a gain that takes it well past zero.
    """

    def __init__(self, conditions: KktConditions, point: Point, multipliers: Vector, is_fresh: bool) -> None:
        parts, n, tolerance = conditions.parts, len(point.x), conditions.tolerances.optimality
        self.conditions, self.point, self.n, self.is_fresh = conditions, point, n, is_fresh
        self.size = size = np.array(parts.size)
        slope, slack, terms = np.array(parts.slope), np.array(parts.slack), np.array(parts.terms)

        noise = conditions.noise + conditions.evaluator.precision * float(np.abs(multipliers) @ terms[n:])
        level = min(abs(point.objective), max(conditions.variation, parts.free_change))
        self.negligible = GAIN_SHARE * tolerance * conditions.least_scale
        floor = min(self.negligible, 2 * max(point.objective, 0.0)) if is_fresh else self.negligible
        self.discernible = max(noise, GAIN_SHARE * tolerance * level)
        self.worthwhile = max(self.discernible, floor)
        self.may_cross_zero = is_fresh and noise < point.objective < self.negligible

        change, scale = np.abs(slope) * size, conditions.objective_scale
        is_near = slack <= size * np.clip(change / scale if scale else 0.0, ON, NEAR)
        is_near[:n] &= (np.abs(slope) * slack <= 2 * self.worthwhile)[:n]
        is_fixed = conditions.lower == conditions.upper
        self.is_active = is_fixed | (is_near & (change > 0))
        self.is_strong = is_fixed | (is_near & (change > STRONG * tolerance * scale))

        self.below, self.above = point.values - conditions.lower, conditions.upper - point.values
        is_on_way = ~is_near & (np.arange(len(size)) < n)
        self.is_on_lower = self._is_on(self.below, self.above) & ~(is_on_way & (slope > 0))
        self.is_on_upper = self._is_on(self.above, self.below) & ~(is_on_way & (slope < 0))
        self.is_clear = ~(self.is_on_lower | self.is_on_upper)

        self.multipliers = multipliers * self.is_active[n:]
        # The slopes, and so the active set, are in doubt if a row that is not active had a say in them.
        self.is_in_doubt = bool((change[n:] * ~self.is_active[n:] > STRONG * tolerance * scale).any())
        self.scale = max(scale, float(largest(self.multipliers * size[n:])))
        self.jacobian = point.jacobian._replace(value=point.jacobian.value * size[point.jacobian.column])
        self.gradient = point.reduced_gradient(self.multipliers) * size[:n]
        self.gradient_noise = SUM_ROUNDING * terms[:n] * size[:n]

    def blocked(self, direction: Vector) -> Mask:
        """Return the variables that are on a bound, and would cross it."""
        rate = self._rates(direction)
        return np.asarray(np.where(rate > 0, self.is_on_upper, self.is_on_lower) & (rate != 0))

    def longest_step(self, direction: Vector) -> float:
        """Return the step to the first bound of a column, or nearly to that of a linearized row."""
        rate = self._rates(direction)
        room = np.where(rate > 0, self.above, self.below)
        room[self.n :] *= ROW_SHARE
        is_limit = (rate != 0) & ~(self.is_strong & (room <= NEAR * self.size))
        return float((room[is_limit] / np.abs(rate[is_limit])).min(initial=np.inf))

    def _is_on(self, distance: Vector, other: Vector) -> Mask:
        return np.asarray((distance <= ON * self.size) | (self.is_active & (distance <= other)))

    def _rates(self, direction: Vector) -> Vector:
        rate = np.append(direction * self.size[: self.n], self.jacobian.times(direction))
        return np.where(np.abs(rate) > LEVEL * self.size, rate, 0.0)
