"""The surroundings of a point that looks stationary: which bounds are active, and what gain would matter.

Steps are measured in the sizes of the columns, so nothing here depends on the units.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped, copy

from snopt_py.linalg.sparse.arrays import Mask, Reals, mask, share
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.tolerances import LEVEL, NEAR

GAIN_SHARE = 0.5  # A gain is worthwhile if it exceeds this share of what the tolerance allows the objective.
ON = 1e-7  # A variable within this share of its size of a bound is on it.
ROW_SHARE = 0.99  # A step takes at most this share of a row's slack, so that rounding cannot cross the bound.
STRONG = 10.0  # A bound is sure to stay active if its slope is this many times the tolerance.


class Neighbourhood:
    """Masks and sizes hold the columns and then the rows. The conditions were last measured at the point.

    A bound is active if its slope is larger than its slack, each relative to its own scale. A column that
    could gain something worthwhile on the way to its bound is not there yet.

    An objective that tends to zero would always have more to gain, so a gain can be `negligible` beside its
    variation. While the run `is_fresh`, that does not excuse a gain that takes it well past zero.
    """

    def __init__(self, conditions: KktConditions, point: Point, multipliers: Reals, is_fresh: bool) -> None:
        self.conditions, self.point, self.is_fresh = conditions, point, is_fresh
        self.n, self.m = n, m = conditions.n, conditions.m
        self.size = shared_reals(self, "size", n + m)
        self.multipliers = shared_reals(self, "multipliers", m)  # They are zero for inactive rows.
        copy(self.conditions.parts.size, self.size)
        copy(multipliers, self.multipliers)
        self.below, self.above = shared_reals(self, "below", n + m), shared_reals(self, "above", n + m)
        self.is_active, self.is_strong = (
            share(self, "is_active", mask(n + m)),
            share(self, "is_strong", mask(n + m)),
        )
        self.is_on_lower, self.is_on_upper = mask(n + m), mask(n + m)
        self.entries, self._rate = work_reals(self.point.pattern.count), work_reals(n + m)
        self.gradient, self.gradient_noise = (
            shared_reals(self, "gradient", n),
            shared_reals(self, "gradient_noise", n),
        )
        self._weigh_gains()
        self._find_active_bounds()
        self._scale_derivatives()

    @property
    def jacobian(self) -> Triplets:
        return self.point.pattern.triplets(as_array(self.entries))

    def has_curved_rows(self) -> bool:
        """Say whether an active nonlinear row has a multiplier."""
        count = 0
        for i in range(self.m):
            count += self.conditions.is_nonlinear[i] != 0 and self.multipliers[i] != 0
        return count > 0

    def hold_blocked(self, direction: Reals, is_held: Mask) -> bool:
        """Mark the variables that are on a bound, and would cross it. Return whether that marked any more."""
        self._find_rates(direction)
        count = 0
        for j in range(self.n + self.m):
            if (
                self._rate[j]
                and not is_held[j]
                and (self.is_on_upper[j] if self._rate[j] > 0 else self.is_on_lower[j])
            ):
                is_held[j] = True
                count += 1
        return count > 0

    def longest_step(self, direction: Reals) -> float:
        """Return the step to the first bound of a column, or nearly to that of a linearized row."""
        self._find_rates(direction)
        longest = INFINITY
        for j in range(self.n + self.m):
            room = (self.above[j] if self._rate[j] > 0 else self.below[j]) * (
                1.0 if j < self.n else ROW_SHARE
            )
            if self._rate[j] and not (self.is_strong[j] and room <= NEAR * self.size[j]):
                longest = min(longest, room / fabs(self._rate[j]))
        return longest

    def _weigh_gains(self) -> None:
        tolerance, objective, noise = self.conditions.stated_tolerance, self.point.objective, 0.0
        for i in range(self.m):
            noise += fabs(self.multipliers[i]) * self.conditions.parts.terms[self.n + i]
        noise = self.conditions.noise + self.conditions.evaluator.precision * noise
        level = min(fabs(objective), max(self.conditions.variation, self.conditions.parts.free_change))
        self.negligible = GAIN_SHARE * tolerance * self.conditions.least_scale
        floor = min(self.negligible, 2 * max(objective, 0.0)) if self.is_fresh else self.negligible
        self.discernible = max(noise, GAIN_SHARE * tolerance * level)
        self.worthwhile = max(self.discernible, floor)
        self.may_cross_zero = self.is_fresh and noise < objective < self.negligible

    def _find_active_bounds(self) -> None:
        self.scale = scale = self.conditions.objective_scale
        strong, self.is_in_doubt = STRONG * self.conditions.stated_tolerance * scale, False
        for j in range(self.n + self.m):
            slope, slack, size = self.conditions.parts.slope[j], self.conditions.parts.slack[j], self.size[j]
            change, is_fixed = fabs(slope) * size, self.conditions.lower[j] == self.conditions.upper[j]
            is_near = slack <= size * clipped(change / scale if scale else 0.0, ON, NEAR)
            is_near &= j >= self.n or fabs(slope) * slack <= 2 * self.worthwhile
            self.is_active[j], self.is_strong[j] = (
                is_fixed or (is_near and change > 0),
                is_fixed or (is_near and change > strong),
            )

            below = self.below[j] = self.point.values[j] - self.conditions.lower[j]
            above = self.above[j] = self.conditions.upper[j] - self.point.values[j]
            is_on_way = j < self.n and not is_near
            self.is_on_lower[j] = self._is_on(j, below, above) and not (is_on_way and slope > 0)
            self.is_on_upper[j] = self._is_on(j, above, below) and not (is_on_way and slope < 0)
            if j >= self.n and self.is_active[j]:
                self.scale = max(self.scale, fabs(self.multipliers[j - self.n]) * size)
            elif j >= self.n:
                # The slopes, and so the active set, are in doubt if an inactive row had a say in them.
                self.multipliers[j - self.n], self.is_in_doubt = 0.0, self.is_in_doubt or change > strong

    def _scale_derivatives(self) -> None:
        for k in range(len(self.entries)):
            self.entries[k] = self.point.entries[k] * self.size[self.point.pattern.column[k]]
        self.point.find_reduced_gradient(self.multipliers, self.gradient)
        for j in range(self.n):
            self.gradient[j] *= self.size[j]
            self.gradient_noise[j] = SUM_ROUNDING * self.conditions.parts.terms[j] * self.size[j]

    def _is_on(self, j: int, distance: float, other: float) -> bool:
        return distance <= ON * self.size[j] or (self.is_active[j] and distance <= other)

    def _find_rates(self, direction: Reals) -> None:
        self.point.pattern.multiply(self.entries, direction, self._rate[self.n :])
        for j in range(self.n + self.m):
            rate = direction[j] * self.size[j] if j < self.n else self._rate[j]
            self._rate[j] = rate if fabs(rate) > LEVEL * self.size[j] else 0.0
