"""One iteration: delete a constraint if that is due, find a direction, step, and add what blocks the step."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stall import Stall
from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import ROW_TOLERANCE, UNIT_ROUNDOFF
from snopt_py.model.start import BASIC
from snopt_py.qp.settings import Settings

PATIENCE = 4  # steps that achieve nothing before the subspace counts as solved
DRIFT = 0.25  # of a Newton step from 1, beyond which R is formed again
LEVEL = 1e-9  # a ray with no more slope than this, beside its terms, proves nothing
CLEARLY_NEGATIVE = 1e3  # times the noise in a curvature


class DenseIteration:
    """A variable outside the working set has the state BASIC. A linear phase follows -ZZ'g, and has no R."""

    def __init__(
        self,
        inertia: InertiaControl,
        multipliers: Multipliers,
        ratio_test: RatioTest,
        counters: Counters,
        settings: Settings,
    ) -> None:
        self.inertia = inertia
        self.multipliers = multipliers
        self.tq, self.variables = self.multipliers.tq, self.multipliers.variables
        self.direction = self.inertia.direction
        self.ratio_test = ratio_test
        self.counters = counters
        self.step = reals(self.variables.size)
        self.residual = SparseVector(self.tq.matrix.m)
        self.stall = Stall()
        self.check_frequency = settings.check_frequency
        self.most_freedom = settings.superbasics_limit
        self.infinite_step = settings.infinite_step
        self.refactor_reason = RefactorReason.NOT_DUE
        self.may_diverge = False  # a nonconvex QP can zigzag to infinity, by steps that each have an end

    def refresh(self, seeking_feasibility: bool, is_curved: bool, tolerance: float) -> None:
        """Start again from new factors or new costs."""
        self.seeking_feasibility, self.is_curved, self.misled = seeking_feasibility, is_curved, False
        self.resolution = 0.0
        for j in range(self.variables.size):
            self.resolution += UNIT_ROUNDOFF * fabs(self.variables.cost[j] * self.variables.value[j])
        self.multipliers.tolerance = tolerance
        self.multipliers.measure()
        self.stall.note_recomputed(self.multipliers.norm(self.dimension()))

    def run(self, pause_at: int) -> StopReason:
        """Iterate until an event, or until the iteration count is `pause_at`."""
        with cython.nogil:
            event = self._iterate()
            while event == StopReason.PAUSED and self.counters.iterations < pause_at:
                event = self._iterate()
        return event

    def _iterate(self) -> StopReason:
        if self.seeking_feasibility and self.variables.violated == 0:
            return StopReason.FEASIBLE
        if self.refactor_reason != RefactorReason.NOT_DUE or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.misled:
            return StopReason.NEW_SUBSPACE
        choice = -1
        if self._at_minimizer():
            choice = self.multipliers.choose(self.dimension())
            if choice < 0:
                return StopReason.STATIONARY
            if self.is_curved and self.dimension() >= self.most_freedom:
                return StopReason.OUT_OF_SUPERBASICS
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS

        self._delete(choice)
        self._find_direction(choice >= 0)
        self._find_length(choice >= 0)
        if self._is_endless():
            return self._judge_ray()
        self._move()
        self._add(self.ratio_test.position)
        self._take_stock()
        return StopReason.PAUSED

    def dimension(self) -> int:
        """Of the subspace in which the steps lie."""
        return self.inertia.factor.size if self.is_curved else self.tq.nullity

    def _at_minimizer(self) -> bool:
        if self.inertia.singular:
            return False
        return (
            self.multipliers.norm(self.dimension()) <= self.multipliers.tolerance
            or self.stall.idle_steps >= PATIENCE
        )

    def _delete(self, choice: int) -> int:
        if choice < 0:
            self.counters.begin(-1, 0.0)
            return 0
        k = choice - self.variables.size
        self.counters.begin(
            choice, self.multipliers.multiplier[choice] if k < 0 else self.multipliers.reduced[k]
        )
        self.stall.clear()
        if k < 0:
            k, self.deleted_state = self.tq.nullity, self.variables.state[choice]
            self.variables.release(choice, -self.multipliers.multiplier[choice], BASIC)
            self.tq.delete(choice)
        if self.is_curved:
            self.inertia.extend(k)
        self.multipliers.measure()
        return 0

    def _find_direction(self, has_deleted: bool) -> int:
        """It points downhill, and its largest entry is 1, as the pivot tolerance assumes.

        After a deletion only the last entry of Z'g counts, so the step is sure to leave that constraint.
        """
        size = self.dimension()
        for k in range(size):
            self.step[k] = 0.0 if has_deleted and k < size - 1 else -self.multipliers.reduced[k]
        if self.is_curved and (has_deleted or self.inertia.singular):
            self.inertia.factor.conjugate(self.step)
        elif self.is_curved:
            self.inertia.factor.solve_transposed(self.step, size)
            self.inertia.factor.solve(self.step, size)
        slope = 0.0
        for k in range(size - 1 if has_deleted else 0, size):
            slope += self.step[k] * self.multipliers.reduced[k]
        self.tq.combine(self.step, 0, size, self.direction)
        self.unit_length = self.direction.largest()
        self.descent = fabs(slope) / self.unit_length
        for k in range(self.direction.count):
            self.direction.value[self.direction.index[k]] /= (
                self.unit_length if slope <= 0.0 else -self.unit_length
            )
        if self.is_curved:
            self.inertia.curve()
        self.tq.extend_to_rows(self.direction)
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
            if j < self.tq.matrix.n and fabs(rate) * self.variables.unit[j] > fastest:
                self.entering, self.sign, fastest = j, rate, fabs(rate) * self.variables.unit[j]
        if self.seeking_feasibility or (
            self.is_curved and not self.inertia.singular and not self.may_diverge
        ):
            return not self.ratio_test.length < INFINITY
        return not self.ratio_test.length * fastest < self.infinite_step

    def _judge_ray(self) -> StopReason:
        """A sum of violations cannot fall for ever, and a ray that is all but level proves nothing."""
        if self.is_curved and self.inertia.curvature < -CLEARLY_NEGATIVE * self.inertia.hessian.noise:
            return StopReason.RAY
        if self.variables.objective_weight and self.descent > LEVEL * max(self.terms, 1.0):
            return StopReason.RAY
        self.multipliers.tolerance = max(
            self.multipliers.tolerance, 2.0 * self.multipliers.norm(self.dimension())
        )
        self.inertia.shrink()
        return StopReason.PAUSED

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
        self.counters.count(length / self.unit_length, self.ratio_test.degenerate)
        self.ratio_test.expand()

    def _add(self, j: int) -> None:
        if j >= 0 and self.tq.add(j, 0.0):
            self.variables.make_nonbasic(j)
            self.inertia.follow_addition()
            self.counters.left_basis, self.counters.pivot = j, self.ratio_test.pivot
            self.stall.clear()

    def _take_stock(self) -> None:
        self.multipliers.measure()
        has_gained = self.descent * self.ratio_test.length > self.resolution
        self.stall.note_step(
            self.multipliers.norm(self.dimension()), has_gained or self.ratio_test.position >= 0
        )
        if self.counters.iterations % self.check_frequency == 0:
            error = self.tq.matrix.residual(self.variables.value, self.residual)
            self.refactor_reason = (
                RefactorReason.ROW_RESIDUALS if error > ROW_TOLERANCE else RefactorReason.NOT_DUE
            )
