"""The errors of each variable in the optimality conditions, and the sums that `kkt_check` judges.

An error within the rounding error of its terms does not count. All is in the user's units.

    violation   the distance outside a hard bound
    drift       the distance of a nonbasic variable from its bound
    wrong       the part of a reduced gradient that says the variable should move
    gain        wrong times the distance that the variable might move

If a value or a reduced gradient is not finite, `primal` is NaN, which passes no test.
"""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.model.solution import Solution
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, SUPERBASIC

NO_CANCELLATION = 1e-3  # Rounding cannot explain a reduced gradient that is this share of its terms.
FAR = 1e6  # A variable with no other bound may go this many times further than any variable has gone.


class KktErrors:
    """`primal` and `dual` are the largest relative errors. `value` has the rows as computed afresh."""

    def take(self, solution: Solution, value: Reals, lower: Reals, upper: Reals, unit: Reals) -> None:
        self.value, self.lower, self.upper, self.unit = value, lower, upper, unit
        self.state, self.reduced_gradient = solution.point.start.state, solution.reduced_gradient
        self.sense = 1.0 if solution.objective_unit > 0 else -1.0

    def measure_primal(self, terms: Reals, elastic: Integers, is_elastic: bool) -> None:
        """`terms` has the size of those in each value, and `elastic` the sides that may be soft."""
        worst = violations = steepest = drift_effect = not_finite = 0.0
        for j in range(len(self.value)):
            x, slope, noise = self.value[j], fabs(self.reduced_gradient[j]), SUM_ROUNDING * terms[j]
            below, above = self.lower[j] - x, x - self.upper[j]
            soft = elastic[j] if is_elastic else 0
            outside = max(0.0 if soft & BELOW else below, 0.0 if soft & ABOVE else above)
            violation = max(outside - noise, 0.0)
            drift = below if self.state[j] == AT_LOWER else above if self.state[j] == AT_UPPER else 0.0
            worst, violations = (
                max(worst, violation / max(1.0, fabs(x))),
                violations + violation / self.unit[j],
            )
            steepest = max(steepest, slope * self.unit[j])
            drift_effect += slope * max(fabs(drift) - noise, 0.0)
            not_finite += 0.0 * x + 0.0 * slope
        self.primal, self.drift_effect = worst + not_finite, drift_effect
        self.violation_effect = steepest * violations

    def measure_dual(
        self, terms: Reals, largest_pi: float, noise: float, reach: float, looks_far: bool
    ) -> None:
        """`terms` has the size of those that make up each reduced gradient.

        The next three are scaled: the largest multiplier, the noise in a gradient, and the largest column.
        If `looks_far`, a nonbasic variable is assumed able to reach its other bound.
        """
        self.dual = self.gains = self.sure_gains = self.likely_gains = 0.0
        for j in range(len(self.value)):
            wrong = self._nonoptimality(j) - SUM_ROUNDING * (terms[j] + largest_pi / self.unit[j])
            if wrong <= 0.0:
                continue
            span, own_size = self.upper[j] - self.lower[j], max(fabs(self.value[j]), self.unit[j])
            horizon = max(own_size, reach * self.unit[j])
            is_nonbasic = self.state[j] != BASIC and self.state[j] != SUPERBASIC
            if looks_far and is_nonbasic:
                horizon = span if span < INFINITY else FAR * horizon
            gain = wrong * min(span, horizon) if wrong > noise / self.unit[j] else 0.0
            self.dual, self.gains = max(self.dual, wrong / max(1.0, terms[j])), self.gains + gain
            self.sure_gains += gain if is_nonbasic and wrong > NO_CANCELLATION * terms[j] else 0.0
            self.likely_gains += wrong * min(span, own_size)

    def _nonoptimality(self, j: int) -> float:
        slope, state = self.sense * self.reduced_gradient[j], self.state[j]
        if state != AT_LOWER and state != AT_UPPER:
            return fabs(slope)
        return 0.0 if self.lower[j] == self.upper[j] else -slope if state == AT_LOWER else slope
