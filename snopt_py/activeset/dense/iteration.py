"""The dense inertia-controlling active-set method for LP and QP (Gill, Murray, Saunders and Wright 1991).

The constraints of the working set are held on their bounds, and Z spans the directions that keep them there.
In a QP, steps lie in its leading columns Z_R, for which R is the factor of the reduced Hessian.

    Delete       At a minimizer in the subspace, delete the constraint, true or artificial, whose multiplier
                 promises the fastest descent. If there is none, the point is stationary.
    Direction    In a linear phase p = -Z Z'g. In a QP p = Z_R p_R, where  R'R p_R = -Z_R'g,  or where
                 R p_R = 0  if R is singular.
    Step         Go to the minimizer along p, or to the first constraint. Phase 1 takes the long step.
    Add          Add the blocking constraint to the working set.

Invariants: the constraints of the working set are independent, and none is deleted while R is singular. A
reason to stop is only a suspicion, which the caller confirms.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.core.qp_step import QpStep
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.start import BASIC
from snopt_py.qp.settings import UNLIMITED, Settings

# A ray is unbounded, whatever its slope, if its curvature is negative by this many times its rounding error.
NEGATIVE_CURVATURE_MARGIN = 1e3


class DenseIteration:
    """A variable outside the working set has the state BASIC. A linear phase has no R."""

    def __init__(
        self,
        subspace: Subspace,
        multipliers: Multipliers,
        ratio_test: RatioTest,
        counters: Counters,
        settings: Settings,
    ) -> None:
        self.subspace = subspace
        self.multipliers = multipliers
        self.tq, self.variables = self.multipliers.tq, self.multipliers.variables
        self.direction = self.subspace.direction
        self.ratio_test = ratio_test
        self.counters = counters
        self.step = work_reals(self.variables.size)
        self.residual = SparseVector(self.tq.matrix.m)
        self.qp_step = QpStep(ratio_test)
        self.stall = self.qp_step.stall
        self.check_frequency = settings.check_frequency
        self.most_dimensions = settings.superbasics_limit
        self.infinite_step = settings.infinite_step
        self.refactor_reason = RefactorReason.NOT_DUE
        self.may_diverge = False  # A nonconvex QP can zigzag to infinity by steps that each have an end.
        self.cut_at, self.was_cut = UNLIMITED, False  # From this iteration on, phase 2 deletes nothing.

    def refresh(self, seeking_feasibility: bool, is_curved: bool, tolerance: float) -> None:
        """Start again from new factors or new costs."""
        self.seeking_feasibility, self.is_curved, self.has_drifted = seeking_feasibility, is_curved, False
        self.was_cut = False
        self.multipliers.tolerance = tolerance
        self.multipliers.measure()
        self.qp_step.refresh(self.multipliers.norm(self.dimension()))

    def run(self, pause_at: int) -> StopReason:
        """Iterate until there is a reason to stop, or until the iteration count is `pause_at`."""
        reason = self._iterate()
        while reason == StopReason.PAUSED and self.counters.iterations < pause_at:
            reason = self._iterate()
        return reason

    def _iterate(self) -> StopReason:
        if self.seeking_feasibility and self.variables.violated == 0:
            return StopReason.FEASIBLE
        if self.refactor_reason != RefactorReason.NOT_DUE or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.has_drifted:
            return StopReason.NEW_SUBSPACE

        # At a minimizer in the subspace, delete a constraint.
        choice = -1
        if self._at_minimizer():
            choice = self.multipliers.choose(self.dimension())
            if choice < 0:
                return StopReason.STATIONARY
            if not self.seeking_feasibility and self.counters.iterations >= self.cut_at:
                self.was_cut = True
                return StopReason.STATIONARY
            if self.is_curved and self.dimension() >= self.most_dimensions:
                return StopReason.OUT_OF_SUPERBASICS
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS
        self._delete(choice)

        # Find the direction, and step to the minimizer along it or to the first constraint.
        self._find_direction(choice >= 0)
        self._find_length(choice >= 0)
        if self._is_ray():
            return self._judge_ray()
        self._move()

        # Add the blocking constraint, and compute Z'g at the new point.
        self._add(self.ratio_test.position)
        self._update_reduced_gradient()
        self._check_rows()
        return StopReason.PAUSED

    def dimension(self) -> int:
        """Return the dimension of the subspace in which the steps lie."""
        return self.subspace.factor.size if self.is_curved else self.tq.nullity

    def _at_minimizer(self) -> bool:
        if self.subspace.singular:
            return False
        norm, tolerance = self.multipliers.norm(self.dimension()), self.multipliers.tolerance
        if self.subspace.is_minimized(norm, tolerance) if self.is_curved else norm <= tolerance:
            return True
        return self.stall.has_stalled(steps_are_exact=True)

    def _delete(self, choice: int) -> int:
        """Delete the constraint that the multipliers chose, or nothing if the `choice` is -1."""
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
            self.subspace.extend(k)
        self.multipliers.measure()
        return 0

    def _find_direction(self, has_deleted: bool) -> int:
        """Find a direction that points downhill with largest entry 1, as the pivot tolerance assumes."""
        size = self.dimension()
        if self.is_curved:
            slope = self.subspace.find_step(self.multipliers.reduced, has_deleted, self.step)
        else:
            slope = self._steepest_descent(has_deleted)
        self.tq.combine(self.step, 0, size, self.direction)
        self.unit_length = self.direction.largest()
        self.qp_step.descent = fabs(slope) / self.unit_length
        divisor = self.unit_length if slope <= 0.0 else -self.unit_length
        for k in range(self.direction.count):
            self.direction.value[self.direction.index[k]] /= divisor
        if self.is_curved:
            self.subspace.find_curvature(divisor)
        self.tq.extend_to_rows(self.direction)
        return 0

    def _steepest_descent(self, has_deleted: bool) -> float:
        """Return the slope. After a deletion only the last column of Z moves, and leaves that constraint."""
        size, slope = self.dimension(), 0.0
        for k in range(size):
            self.step[k] = 0.0 if has_deleted and k < size - 1 else -self.multipliers.reduced[k]
            slope += self.step[k] * self.multipliers.reduced[k]
        return slope

    def _find_length(self, has_deleted: bool) -> None:
        """Take the step from the true curvature, which also corrects R's last pivot or checks R."""
        curvature, noise = self.subspace.curvature, self.subspace.noise
        best = self.qp_step.exact_length(curvature, noise) if self.is_curved else INFINITY
        if self.is_curved and (has_deleted or self.subspace.singular):
            square = self.unit_length * self.unit_length
            self.subspace.set_last_pivot(curvature * square, noise * square)
            self.unit_length = best if curvature > noise and best > 0.0 else self.unit_length
        elif self.is_curved:
            self.has_drifted = self.subspace.has_drifted(best / self.unit_length)
        if self.seeking_feasibility:
            self.ratio_test.find_long_step(self.direction, 1.0, best, self.qp_step.descent)
        else:
            self.ratio_test.find_block(self.direction, 1.0, best)

    def _is_ray(self) -> bool:
        """Say whether the step has no end, and note the column that moves fastest in the user's units."""
        fastest = 0.0
        for k in range(self.direction.count):
            j, rate = self.direction.index[k], self.direction.value[self.direction.index[k]]
            if j < self.tq.matrix.n and fabs(rate) * self.variables.unit[j] > fastest:
                self.entering, self.sign, fastest = j, rate, fabs(rate) * self.variables.unit[j]
        if self.seeking_feasibility or (
            self.is_curved and not self.subspace.singular and not self.may_diverge
        ):
            return not self.ratio_test.length < INFINITY
        return not self.ratio_test.length * fastest < self.infinite_step

    def _judge_ray(self) -> StopReason:
        """Reject a ray in phase 1, whose objective is bounded, or one whose slope may be rounding error."""
        if self.is_curved and self.subspace.curvature < -NEGATIVE_CURVATURE_MARGIN * self.subspace.noise:
            return StopReason.RAY
        may_be_unbounded = self.variables.objective_weight != 0 and self.subspace.may_fall_for_ever()
        if may_be_unbounded and self.qp_step.descends_clearly(self.direction, gradient_noise=0.0):
            return StopReason.RAY
        self.multipliers.tolerance = max(
            self.multipliers.tolerance, 2.0 * self.multipliers.norm(self.dimension())
        )
        self.subspace.shrink()
        return StopReason.PAUSED

    def _move(self) -> None:
        length = self.ratio_test.length
        for k in range(self.direction.count):
            j = self.direction.index[k]
            self.variables.value[j] += length * self.direction.value[j]
            if self.variables.may_pass and self.variables.side[j] | self.variables.elastic[j]:
                open_sides = self.variables.side[j] | self.variables.elastic[j]
                self.variables.put_on_side(j, self.variables.find_side(j) & open_sides)
        if self.is_curved:
            self.qp_step.update_gradient(self.subspace.product)
            self.subspace.advance(length, self.ratio_test.position >= 0)
        self.counters.count(length / self.unit_length, self.ratio_test.degenerate)
        self.ratio_test.expand()

    def _add(self, j: int) -> None:
        if j >= 0 and self.tq.add(j, 0.0):
            self.variables.make_nonbasic(j)
            self.subspace.follow_addition()
            self.counters.left_basis, self.counters.pivot = j, self.ratio_test.pivot
            self.stall.clear()

    def _update_reduced_gradient(self) -> None:
        self.multipliers.measure()
        was_blocked = self.ratio_test.position >= 0
        self.qp_step.record_progress(self.multipliers.norm(self.dimension()), was_blocked)

    def _check_rows(self) -> None:
        if self.counters.iterations % self.check_frequency == 0:
            error = self.tq.matrix.residual(self.variables.value, self.residual)
            self.refactor_reason = (
                RefactorReason.ROW_RESIDUALS if error > ROW_TOLERANCE else RefactorReason.NOT_DUE
            )
