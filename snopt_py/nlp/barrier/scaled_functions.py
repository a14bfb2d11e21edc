"""The values and the gradients of a standard form, from those of the problem. See `standard_form`."""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    inner,
)

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.tolerances import SUM_ROUNDING
from snopt_py.nlp.barrier.settings import RELAXATION
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.kkt_error import KktConditions

# A residual counts only beyond this share of its tolerance. If rows force a variable onto a bound, it then
# keeps that much slack. Otherwise its slack would vanish, and its dual and their multipliers would explode.
DEAD_ZONE = 1e-6
UNEXPLAINED = 0.25  # A gradient does not explain a change that differs from its prediction by this share.


class ScaledFunctions:
    """Extra variable k has this `cost`, and this `coefficient` in the row `row[k]`."""

    def __init__(
        self,
        conditions: KktConditions,
        scale: Reals,
        weight: float,
        target: Reals,
        row: Integers,
        coefficient: Reals,
        cost: Reals,
    ) -> None:
        self.conditions, self.n, self.m, self.scale = conditions, conditions.n, conditions.m, scale
        self.weight, self.target, self.row, self.coefficient, self.cost = (
            weight,
            target,
            row,
            coefficient,
            cost,
        )
        self._scaled = work_reals(self.m)

    def objective(self, value: Reals, sample: Sample) -> float:
        return self.weight * sample.objective + inner(self.cost, value[self.n :])

    def rows(self, sample: Sample) -> Reals:
        """Return c(x) - b."""
        rows = work_reals(self.m)
        for i in range(self.m):
            rows[i] = self.scale[self.n + i] * sample.activity[i] - self.target[i]
        return as_array(rows)

    def remove_dead_zone(self, residual: Reals) -> None:
        """It stays well within what the relative test allows a small row."""
        for i in range(self.m):
            share = min(DEAD_ZONE, RELAXATION * self.conditions.rows.divisor[i])
            zone = share * self.conditions.row_tolerances[i] * self.scale[self.n + i]
            residual[i] -= clipped(residual[i], -zone, zone)

    def gradients(self, point: Point, multipliers: Reals, pull: Reals | None) -> tuple[Reals, Reals]:
        """Return g and g - J'y. `pull` is the gradient of a further term in x."""
        gradient, reduced = work_reals(self.n + len(self.cost)), work_reals(self.n + len(self.cost))
        for i in range(self.m):
            self._scaled[i] = self.scale[self.n + i] * multipliers[i]
        point.pattern.multiply_transposed(point.entries, self._scaled, reduced)
        for j in range(self.n):
            gradient[j] = self.weight * self.scale[j] * point.gradient[j] + (0.0 if pull is None else pull[j])
            reduced[j] = gradient[j] - self.scale[j] * reduced[j]
        for k in range(len(self.cost)):
            gradient[self.n + k] = self.cost[k]
            reduced[self.n + k] = self.cost[k] - self.coefficient[k] * multipliers[self.row[k]]
        return as_array(gradient), as_array(reduced)

    def violation(self, sample: Sample) -> float:
        """Return the sum of the scaled violations of the rows' own bounds."""
        total = 0.0
        for i in range(self.m):
            total += self.conditions.violation(sample.activity, i) * self.scale[self.n + i]
        return total

    def may_cross_pole(self, origin: Point, trial: Sample) -> bool:
        """Return whether a step leaves the inequality rows with a change that the gradient does not explain.

        Such rows often keep x from a pole of the objective. The filter would take any fall beyond that.
        """
        predicted, change = 0.0, trial.objective - origin.objective
        for j in range(self.n):
            predicted += origin.gradient[j] * (trial.x[j] - origin.x[j])
        if fabs(change - predicted) <= UNEXPLAINED * fabs(predicted) + SUM_ROUNDING * fabs(origin.objective):
            return False
        return self._violates_inequality(trial) and not self._violates_inequality(origin)

    def _violates_inequality(self, sample: Sample) -> bool:
        count = 0
        for k in range(len(self.row)):
            count += (
                self.conditions.violation(sample.activity, self.row[k])
                > self.conditions.row_tolerances[self.row[k]]
            )
        return count > 0
