"""The complementarity gaps, as the logs state them and over the problem's own sizes.

With d = g - J'pi, the gap of column j is  |d[j]| min(slack, reach),  where the slack is the distance to the
bound that d[j] pushes towards. A row's gap has pi[i] in the place of d[j].

The stated gaps are those of Gill, Murray and Saunders (2005, section 2.11), in the user's units. The reach is
1, and they are divided by max(1, |pi|). The others leave out what rounding explains, and their reach is

    size[j] = max(|x[j] - origin[j]|, typical[j]),    size[n + i] = the sum of |J[i, j]| size[j].

Such a gap is a change in the objective, whatever the units of the columns and the rows.
"""

from cython.cimports.libc.math import INFINITY, NAN, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.nlp.functions.point import Point

HELD = 1e-4  # A column within this share of its size of the bound that it pushes towards is held there.
MOST_EXCUSE = 100.0  # A stated gap's divisor is at most this multiple of its own terms, or of 1.


class Complementarity:
    """Vectors hold the columns and then the rows. A value for the user is `unit` times the value here.

    The caller may edit `typical` between points. A row whose typical size is not 0 has that size.
    """

    def __init__(
        self, lower: Reals, upper: Reals, unit: Reals, objective_unit: float, origin: Reals, typical: Reals
    ) -> None:
        self.lower, self.upper, self.unit, self.objective_unit = lower, upper, unit, objective_unit
        self.origin, self.typical, self.n, self.m = origin, typical, len(origin), len(lower) - len(origin)
        self.size, self.terms = work_reals(len(lower)), work_reals(len(lower))
        self.slope, self.slack = work_reals(len(lower)), work_reals(len(lower))

    def take(self, point: Point, pi: Reals) -> None:
        """`terms` gets the sizes of the terms in each column's slope, and in each row's value."""
        n, value, gradient, entry = self.n, point.values, point.gradient, point.entries
        for j in range(n):
            size = max(fabs(value[j] - self.origin[j]), self.typical[j])
            self.size[j] = size if self.lower[j] < self.upper[j] else 0.0
            self.slope[j], self.terms[j] = gradient[j], fabs(gradient[j])
        for i in range(self.m):
            self.size[n + i], self.slope[n + i], self.terms[n + i] = 0.0, pi[i], fabs(value[n + i])
        for k in range(len(entry)):
            i, j = point.pattern.row[k], point.pattern.column[k]
            self.slope[j] -= entry[k] * pi[i]
            self.terms[j] += fabs(entry[k] * pi[i])
            self.size[n + i] += fabs(entry[k]) * self.size[j]
            self.terms[n + i] += fabs(entry[k] * value[j])
        for j in range(n, n + self.m):
            self.size[j] = self.typical[j] or self.size[j]
        for j in range(n + self.m):
            self.slack[j] = value[j] - self.lower[j] if self.slope[j] > 0.0 else self.upper[j] - value[j]
        self._measure_relative(value, gradient)
        self._measure_stated(value)

    def _measure_relative(self, value: Reals, gradient: Reals) -> None:
        """`gap` is the largest, or NaN. A change is the most that a gradient makes of its column's size."""
        self.gap = self.free_change = self.any_change = self.largest_size = 0.0
        for j in range(self.n + self.m):
            slope, slack = fabs(self.slope[j]), self.slack[j]
            if not slope + fabs(value[j]) < INFINITY:
                self.gap = NAN
                return
            if j < self.n:
                change = fabs(gradient[j]) * self.size[j]
                self.any_change = max(self.any_change, change)
                if slack > HELD * self.size[j] or slope <= HELD * self.terms[j]:
                    self.free_change = max(self.free_change, change)
                    self.largest_size = max(self.largest_size, self.size[j])
                slope -= SUM_ROUNDING * self.terms[j]
            slack -= SUM_ROUNDING * (fabs(value[j]) if j < self.n else self.terms[j])
            self.gap = max(self.gap, max(slope, 0.0) * min(slack, self.size[j]))

    def _measure_stated(self, value: Reals) -> None:
        """Find `stated_optimality`, and the divisor `largest_x` of the stated violations."""
        largest_pi, worst, self.largest_x = 1.0, 0.0, 1.0
        for j in range(self.n):
            self.largest_x = max(self.largest_x, fabs(value[j]) * self.unit[j])
        for j in range(self.n, self.n + self.m):
            largest_pi = max(largest_pi, fabs(self.slope[j]) * self.objective_unit / self.unit[j])
        for j in range(self.n + self.m):
            slope = fabs(self.slope[j]) * self.objective_unit / self.unit[j]
            terms = self.terms[j] * self.objective_unit / self.unit[j] if j < self.n else slope
            divisor = min(largest_pi, MOST_EXCUSE * max(terms, 1.0))
            worst = max(worst, slope * min(self.slack[j] * self.unit[j], 1.0) / divisor)
        self.stated_optimality = worst if self.gap < INFINITY else NAN
