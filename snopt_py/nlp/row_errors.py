"""The violations of the rows, as the logs state them and relative to the rows' own sizes.

A stated violation is in the user's units, and is divided by max(1, |x|) (Gill, Murray and Saunders 2005,
section 2.11). A relative one leaves out what rounding explains, and is divided by

    the largest of  min(size, variation, BOUND_FACTOR max(|bound|, terms)),  SIZE_SHARE size,
    and  min(VARIATION_SHARE variation, |bound|).

The variation is how far the row has moved. Without it, large variables with small differences would excuse a
violation. The shares are there because either may vanish. A bound of zero does not count.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING

SIZE_SHARE, VARIATION_SHARE, BOUND_FACTOR = 1e-4, 1e-6, 100.0
FIRST_SHARE = 0.1  # A row's variation is at least this share of its first size, and its first violation.
MOST_VARIATION = 10.0  # It is in the user's units, so that a start far away excuses little.


class RowErrors:
    """A value for the user is `unit` times the value here. A `given_size` that is not 0 is the divisor.

    `nonlinear` and `linear` are the largest errors of those rows. `least_unit` is the least amount that a
    violated row's tolerance is a share of.
    """

    def __init__(
        self,
        lower: Reals,
        upper: Reals,
        unit: Reals,
        is_nonlinear: Mask,
        tolerance: Reals,
        given_size: Reals,
    ) -> None:
        self.lower, self.upper, self.unit, self.is_nonlinear = lower, upper, unit, is_nonlinear
        self.tolerance, self.given_size = tolerance, given_size
        self.violation, self.divisor, self.relative = (
            work_reals(len(lower)),
            work_reals(len(lower)),
            work_reals(len(lower)),
        )

    def begin(self, users_value: Reals, users_size: Reals) -> None:
        """Take the values and the sizes at the first point, in the user's units.

        `first_divisor` is that of a row which has its first size, and has varied by as much.
        """
        m = len(self.lower)
        self.first, self.least_variation, self.first_divisor = work_reals(m), work_reals(m), work_reals(m)
        for i in range(m):
            value, size = users_value[i] / self.unit[i], users_size[i] / self.unit[i]
            self.first[i] = value
            self.least_variation[i] = max(self.lower[i] - value, value - self.upper[i], FIRST_SHARE * size)
            self.first_divisor[i] = clipped(MOST_VARIATION / self.unit[i], SIZE_SHARE * size, size)

    def take(self, value: Reals, size: Reals, terms: Reals, largest_x: float) -> None:
        self.nonlinear = self.linear = self.stated_nonlinear = self.stated_linear = 0.0
        self.holds, self.holds_as_stated, self.least_unit = True, True, 1.0
        for i in range(len(value)):
            variation = max(fabs(value[i] - self.first[i]), self.least_variation[i])
            variation = min(variation, MOST_VARIATION / self.unit[i])
            bound = fabs(self.lower[i] if value[i] < self.lower[i] else self.upper[i]) or INFINITY
            least = max(SIZE_SHARE * size[i], min(VARIATION_SHARE * variation, bound))
            self.divisor[i] = self.given_size[i] or max(
                min(size[i], variation, BOUND_FACTOR * max(bound, terms[i])), least
            )
            self.violation[i] = max(self.lower[i] - value[i], value[i] - self.upper[i], 0.0)
            excess, stated = (
                self.violation[i] - SUM_ROUNDING * terms[i],
                self.violation[i] * self.unit[i] / largest_x,
            )
            self.relative[i] = excess / max(self.divisor[i], excess) if excess > 0.0 else 0.0
            if self.is_nonlinear[i]:
                self.nonlinear = max(self.nonlinear, self.relative[i])
                self.stated_nonlinear = max(self.stated_nonlinear, stated)
            else:
                self.linear = max(self.linear, self.relative[i])
                self.stated_linear = max(self.stated_linear, stated)
            if self.relative[i] > self.tolerance[i]:
                self.holds, self.least_unit = False, min(self.least_unit, self.divisor[i])
            if stated > self.tolerance[i]:
                self.holds_as_stated, self.least_unit = False, min(self.least_unit, largest_x / self.unit[i])
