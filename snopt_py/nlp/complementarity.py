"""The errors in the first-order conditions, as the logs state them and relative to the problem's own sizes.

With d = g - J'pi, the complementarity gap of column j is  |d[j]| min(slack, reach),  where the slack is the
distance to the bound that d[j] pushes towards. A row's gap has pi[i] in the place of d[j].

The stated errors are those of Gill, Murray and Saunders (2005, section 2.11), in the user's units. The reach
is 1, the gaps are divided by max(1, |pi|), and the violations by max(1, |x|).

The relative errors have no units. The reach is the size of the column or row,

    size[j] = max(|x[j] - origin[j]|, typical[j]),    size[n + i] = the sum of |J[i, j]| size[j],

and what rounding explains is left out. A violation is divided by the lesser of its row's size and of the
variation that the row has shown, since large variables with small differences would otherwise excuse it. But
the divisor is at least a share of the greater, as either may vanish.
"""

import numpy as np
from cython.cimports.libc.math import INFINITY, NAN, fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals, reals
from snopt_py.linalg.tolerances import SUM_ROUNDING

HELD = 1e-4  # A column within this share of its size of the bound that it pushes towards is held there.
LEAST_SHARE = 1e-4
MOST_VARIATION = 10.0  # It is in the user's units, so that a start far away excuses little.


def first_divisors(size: Reals, unit: Reals) -> Reals:
    """Return the divisors of rows that have these sizes, and have varied by as much."""
    return np.clip(MOST_VARIATION / unit, LEAST_SHARE * size, size)


class Complementarity:
    """Vectors hold the columns and then the rows. A value for the user is `unit` times the value here.

    The caller may edit `typical` between points. A row with a typical size has that size and that divisor.
    A row's variation is its distance from its `first` value, but at least `least_variation`.
    """

    def __init__(
        self,
        lower: Reals,
        upper: Reals,
        unit: Reals,
        typical: Reals,
        origin: Reals,
        first: Reals,
        least_variation: Reals,
    ) -> None:
        self.lower, self.upper, self.unit = lower, upper, unit
        self.typical, self.first, self.least_variation = typical, first, least_variation
        self.n, self.m = len(lower) - len(first), len(first)
        self.origin, self.divisor = origin, reals(self.m)
        self.size, self.terms, self.slope = reals(len(lower)), reals(len(lower)), reals(len(lower))
        self.slack, self.violation, self.relative = reals(len(lower)), reals(self.m), reals(self.m)

    def take(
        self, row: Integers, column: Integers, entry: Reals, value: Reals, gradient: Reals, pi: Reals
    ) -> None:
        """`terms` gets the sizes of the terms in each column's slope, and in each row's value."""
        n, self.value, self.gradient = self.n, value, gradient
        for j in range(n):
            size = max(fabs(value[j] - self.origin[j]), self.typical[j])
            self.size[j] = size if self.lower[j] < self.upper[j] else 0.0
            self.slope[j], self.terms[j] = gradient[j], fabs(gradient[j])
        for i in range(self.m):
            self.size[n + i], self.slope[n + i], self.terms[n + i] = 0.0, pi[i], fabs(value[n + i])
        for k in range(len(entry)):
            i, j = row[k], column[k]
            self.slope[j] -= entry[k] * pi[i]
            self.terms[j] += fabs(entry[k] * pi[i])
            self.size[n + i] += fabs(entry[k]) * self.size[j]
            self.terms[n + i] += fabs(entry[k] * value[j])
        for j in range(n + self.m):
            self.slack[j] = value[j] - self.lower[j] if self.slope[j] > 0.0 else self.upper[j] - value[j]
        self._measure_rows()
        self._measure_gaps()

    def state(self, objective_unit: float) -> None:
        """Find `stated_optimality`, and the divisor `largest_x` of the stated violations."""
        largest_pi, worst, self.largest_x = 1.0, 0.0, 1.0
        for j in range(self.n + self.m):
            slope = fabs(self.slope[j]) * objective_unit / self.unit[j]
            worst = max(worst, slope * min(self.slack[j] * self.unit[j], 1.0))
            if j < self.n:
                self.largest_x = max(self.largest_x, fabs(self.value[j]) * self.unit[j])
            else:
                largest_pi = max(largest_pi, slope)
        self.stated_optimality = worst / largest_pi if self.gap < INFINITY else NAN

    def _measure_rows(self) -> None:
        for i in range(self.m):
            j = self.n + i
            size = self.size[j] = self.typical[j] or self.size[j]
            variation = min(
                max(fabs(self.value[j] - self.first[i]), self.least_variation[i]),
                MOST_VARIATION / self.unit[j],
            )
            self.divisor[i] = self.typical[j] or max(min(size, variation), LEAST_SHARE * max(size, variation))
            self.violation[i] = max(self.lower[j] - self.value[j], self.value[j] - self.upper[j], 0.0)
            excess = self.violation[i] - SUM_ROUNDING * self.terms[j]
            self.relative[i] = excess / max(self.divisor[i], excess) if excess > 0.0 else 0.0

    def _measure_gaps(self) -> None:
        """`gap` is the largest, or NaN. A change is the most that a gradient makes of its column's size."""
        self.gap = self.free_change = self.any_change = self.objective_terms = self.largest_size = 0.0
        for j in range(self.n + self.m):
            slope, slack = fabs(self.slope[j]), self.slack[j]
            if not slope + fabs(self.value[j]) < INFINITY:
                self.gap = NAN
                return
            if j < self.n:
                change = fabs(self.gradient[j]) * self.size[j]
                self.any_change = max(self.any_change, change)
                if slack > HELD * self.size[j] or slope <= HELD * self.terms[j]:
                    self.free_change = max(self.free_change, change)
                    self.largest_size = max(self.largest_size, self.size[j])
                self.objective_terms += fabs(self.gradient[j] * self.value[j])
                slope -= SUM_ROUNDING * self.terms[j]
            slack -= SUM_ROUNDING * (fabs(self.value[j]) if j < self.n else self.terms[j])
            self.gap = max(self.gap, max(slope, 0.0) * min(slack, self.size[j]))
