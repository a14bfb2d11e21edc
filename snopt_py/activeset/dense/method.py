"""One iteration: delete a constraint if that is due, find a direction, step, and add what blocks the step."""

import cython
from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.dense.inertia import Inertia
from snopt_py.activeset.dense.prices import Prices
from snopt_py.activeset.events import (
    FEASIBLE,
    NEW_SUBSPACE,
    OUT_OF_ITERATIONS,
    OUT_OF_SUPERBASICS,
    PAUSED,
    RAY,
    REFACTORIZE,
    ROW_RESIDUALS,
    STATIONARY,
)
from snopt_py.activeset.progress import Progress
from snopt_py.activeset.ratio_test import RatioTest
from snopt_py.activeset.settings import ROW_TOLERANCE, Settings
from snopt_py.activeset.stall import Stall
from snopt_py.linalg.arrays import reals
from snopt_py.linalg.vector import SparseVector
from snopt_py.model.start import BASIC

PATIENCE = 4  # steps that achieve nothing before the subspace counts as solved
DRIFT = 0.25  # of a Newton step from 1, beyond which R is formed again
LEVEL = 1e-9  # a ray with no more slope than this, beside its terms, proves nothing
CLEARLY_NEGATIVE = 1e3  # times the noise in a curvature
ROUNDING = 1e-16


class DenseMethod:
    """A variable outside the working set has the state BASIC. A linear phase follows -ZZ'g, and has no R."""

    def __init__(
        self, inertia: Inertia, prices: Prices, ratio_test: RatioTest, progress: Progress, settings: Settings
    ) -> None:
        self.inertia = inertia
        self.prices = prices
        self.working, self.variables = self.prices.working, self.prices.variables
        self.direction = self.inertia.direction
        self.ratio_test = ratio_test
        self.progress = progress
        self.step = reals(self.variables.size)
        self.residual = SparseVector(self.working.matrix.m)
        self.stall = Stall()
        self.check_frequency = settings.check_frequency
        self.most_freedom = settings.superbasics_limit
        self.infinite_step = settings.infinite_step
        self.demand = 0
        self.may_diverge = False  # a nonconvex QP can zigzag to infinity, by steps that each have an end

    def refresh(self, seeking_feasibility: bool, is_curved: bool, tolerance: float) -> None:
        """Start again from new factors or new costs."""
        self.seeking_feasibility, self.is_curved, self.misled = seeking_feasibility, is_curved, False
        self.resolution = 0.0
        for j in range(self.variables.size):
            self.resolution += ROUNDING * fabs(self.variables.cost[j] * self.variables.value[j])
        self.prices.tolerance = tolerance
        self.prices.measure()
        self.stall.note_recomputed(self.prices.norm(self.dimension()))

    def run(self, pause_at: int) -> int:
        """Iterate until an event, or until the iteration count is `pause_at`."""
        with cython.nogil:
            event = self._iterate()
            while event == PAUSED and self.progress.iterations < pause_at:
                event = self._iterate()
        return event

    def _iterate(self) -> int:
        if self.seeking_feasibility and self.variables.violated == 0:
            return FEASIBLE
        if self.demand or self.ratio_test.steps_left <= 0:
            return REFACTORIZE
        if self.misled:
            return NEW_SUBSPACE
        choice = -1
        if self._at_minimizer():
            choice = self.prices.choose(self.dimension())
            if choice < 0:
                return STATIONARY
            if self.is_curved and self.dimension() >= self.most_freedom:
                return OUT_OF_SUPERBASICS
        if self.progress.iterations >= self.progress.limit:
            return OUT_OF_ITERATIONS

        self._delete(choice)
        self._find_direction(choice >= 0)
        self._find_length(choice >= 0)
        if self._is_endless():
            return self._judge_ray()
        self._move()
        self._add(self.ratio_test.position)
        self._take_stock()
        return PAUSED

    def dimension(self) -> int:
        """Of the subspace in which the steps lie."""
        return self.inertia.factor.size if self.is_curved else self.working.nullity

    def _at_minimizer(self) -> bool:
        if self.inertia.singular:
            return False
        return (
            self.prices.norm(self.dimension()) <= self.prices.tolerance or self.stall.idle_steps >= PATIENCE
        )

    def _delete(self, choice: int) -> int:
        if choice < 0:
            self.progress.begin(-1, 0.0)
            return 0
        k = choice - self.variables.size
        self.progress.begin(choice, self.prices.multiplier[choice] if k < 0 else self.prices.reduced[k])
        self.stall.clear()
        if k < 0:
            k, self.deleted_state = self.working.nullity, self.variables.state[choice]
            self.variables.release(choice, -self.prices.multiplier[choice], BASIC)
            self.working.delete(choice)
        if self.is_curved:
            self.inertia.extend(k)
        self.prices.measure()
        return 0

    def _find_direction(self, has_deleted: bool) -> int:
        """It points downhill, and its largest entry is 1, as the pivot tolerance assumes.

        After a deletion only the last entry of Z'g counts, so the step is sure to leave that constraint.
        """
        size = self.dimension()
        for k in range(size):
            self.step[k] = 0.0 if has_deleted and k < size - 1 else -self.prices.reduced[k]
        if self.is_curved and (has_deleted or self.inertia.singular):
            self.inertia.factor.conjugate(self.step)
        elif self.is_curved:
            self.inertia.factor.solve_transposed(self.step, size)
            self.inertia.factor.solve(self.step, size)
        slope = 0.0
        for k in range(size - 1 if has_deleted else 0, size):
            slope += self.step[k] * self.prices.reduced[k]
        self.working.combine(self.step, 0, size, self.direction)
        self.unit_length = self.direction.largest()
        self.descent = fabs(slope) / self.unit_length
        for k in range(self.direction.count):
            self.direction.value[self.direction.index[k]] /= (
                self.unit_length if slope <= 0.0 else -self.unit_length
            )
        if self.is_curved:
            self.inertia.curve()
        self.working.extend_to_rows(self.direction)
        return 0

    def _find_length(self, has_deleted: bool) -> None:
        """The true curvature decides, and R is corrected by it or else mistrusted."""
        curvature, noise, best = self.inertia.curvature, self.inertia.hessian.noise, INFINITY
        is_bent = self.is_curved and curvature > noise
        if is_bent:
            best = self.descent / curvature
        if self.is_curved and (has_deleted or self.inertia.singular):
            square = self.unit_length * self.unit_length
            self.inertia.set_last_pivot(curvature * square, noise * square)
            self.unit_length = best if is_bent and best > 0.0 else self.unit_length
        elif self.is_curved:
            self.misled = fabs(best / self.unit_length - 1.0) > DRIFT
        if self.seeking_feasibility:
            self.ratio_test.find_turn(self.direction, 1.0, best, self.descent)
        else:
            self.ratio_test.find_block(self.direction, 1.0, best)

    def _is_endless(self) -> bool:
        """Note the column that moves fastest, in the user's units."""
        fastest = self.terms = 0.0
        for k in range(self.direction.count):
            j, rate = self.direction.index[k], self.direction.value[self.direction.index[k]]
            self.terms += fabs(self.variables.cost[j] * rate)
            if j < self.working.matrix.n and fabs(rate) * self.variables.unit[j] > fastest:
                self.entering, self.sign, fastest = j, rate, fabs(rate) * self.variables.unit[j]
        if self.seeking_feasibility or (
            self.is_curved and not self.inertia.singular and not self.may_diverge
        ):
            return not self.ratio_test.length < INFINITY
        return not self.ratio_test.length * fastest < self.infinite_step

    def _judge_ray(self) -> int:
        """A sum of violations cannot fall for ever, and a ray that is all but level proves nothing."""
        if self.is_curved and self.inertia.curvature < -CLEARLY_NEGATIVE * self.inertia.hessian.noise:
            return RAY
        if self.variables.objective_weight and self.descent > LEVEL * max(self.terms, 1.0):
            return RAY
        self.prices.tolerance = max(self.prices.tolerance, 2.0 * self.prices.norm(self.dimension()))
        self.inertia.shrink()
        return PAUSED

    def _move(self) -> None:
        length = self.ratio_test.length
        for k in range(self.direction.count):
            j = self.direction.index[k]
            self.variables.value[j] += length * self.direction.value[j]
            if self.variables.may_pass and self.variables.side[j] | self.variables.elastic[j]:
                open_sides = self.variables.side[j] | self.variables.elastic[j]
                self.variables.put_on_side(j, self.variables.find_side(j) & open_sides)
        for k in range(self.inertia.product.count if self.is_curved else 0):
            j = self.inertia.product.index[k]
            self.variables.gradient[j] += length * self.inertia.product.value[j]
            self.variables.cost[j] += length * self.inertia.product.value[j]
        self.progress.count(length / self.unit_length, self.ratio_test.degenerate)
        self.ratio_test.expand()

    def _add(self, j: int) -> None:
        if j >= 0 and self.working.add(j, 0.0):
            self.variables.settle(j)
            self.inertia.follow_addition()
            self.progress.left_basis, self.progress.pivot = j, self.ratio_test.pivot
            self.stall.clear()

    def _take_stock(self) -> None:
        self.prices.measure()
        has_gained = self.descent * self.ratio_test.length > self.resolution
        self.stall.note_step(self.prices.norm(self.dimension()), has_gained or self.ratio_test.position >= 0)
        if self.progress.iterations % self.check_frequency == 0:
            error = self.working.matrix.residual(self.variables.value, self.residual)
            self.demand = ROW_RESIDUALS if error > ROW_TOLERANCE else 0
