"""The reduced-Hessian active-set method for QP (Gill, Murray and Saunders 2005, section 4).

It minimizes  c'x + x'Hx / 2  subject to (A -I) v = 0 and the bounds, from a feasible point. The nonbasic
variables stay where they are, the superbasics move freely, and the basic ones follow, so every direction
is p = Z p_S.

    Price        At or near the minimizer in the subspace, make the best nonbasic variable superbasic.
    Direction    Solve  Z'HZ p_S = -Z'g,  or if Z'HZ is not definite, find a p_S with no positive curvature.
    Step         Go to the minimizer along p, or to the first bound.
    Active set   A blocking superbasic becomes nonbasic. A blocking basic variable first gives its place in B
                 to a superbasic.

Invariants: the point is feasible within EXPAND's working tolerance, and the objective does not rise. With a
Cholesky factor, no variable is priced while R is singular, which is what inertia control needs. A reason to
stop is only a suspicion, which the caller confirms on fresh factors.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.core.qp_step import QpStep
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.reduced_hessian.superbasics import Superbasics
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.control.counters import Counters
from snopt_py.model.start import BETWEEN
from snopt_py.qp.settings import Settings

# A callable H is declared indefinite if a curvature is negative by this many times its rounding error.
# A matrix needs no such test, since its convexity was checked before the run.
NONCONVEXITY_MARGIN = 1e9
# A step of this length has no end.
INFINITE_STEP = 1e100
# A reduced gradient no larger than this gives no direction that could be scaled.
ZERO_GRADIENT = 1e-100
# Z is ill-conditioned if a basic variable's rate exceeds this times the number of superbasics.
MOST_Z_GROWTH = 200.0
# Variables that become superbasic together must each gain this much, relative to the best of them.
BULK_SHARE = 0.1


class ReducedHessianIteration:
    def __init__(
        self, space: NullSpace, ratio_test: RatioTest, counters: Counters, settings: Settings
    ) -> None:
        self.space = space
        self.basis = space.basis
        self.variables = self.basis.variables
        self.superbasics = Superbasics(self.basis)
        self.pricing = Pricing(self.basis, settings.sections)
        self.ratio_test = ratio_test
        self.counters = counters
        self.step = work_reals(self.variables.size)
        self.superbasics_limit = settings.superbasics_limit
        self.subspace_tolerance = settings.subspace_tolerance
        # These variables blocked a degenerate step as soon as they last became superbasic.
        self.returned_to_bound = work_integers(self.variables.size)
        # The present direction solver is meant for this range of numbers of superbasics.
        self.fewest = self.most = 0
        self.adds_several = False  # If true, several variables may become superbasic at once.
        self.qp_step = QpStep(ratio_test)
        self.stall = self.qp_step.stall
        self.begin()
        self.must_step = False

    def begin(self) -> None:
        """Start on a new objective. The superbasics then move, however little, before any pricing."""
        self.must_step = True
        self.was_unblocked = False  # If true, the latest step met no bound.
        self.target = 0.0  # Pricing is due when the norm of Z'g is down to this.

    def take_steps(self, tolerance: float, pause_at: int) -> StopReason:
        """Refresh and run. This serves a caller that is not compiled."""
        self.refresh(tolerance, 0.0)
        return self.run(pause_at)

    def refresh(self, tolerance: float, gradient_noise: float) -> None:
        """Start again from new factors and a new gradient."""
        self.gradient_noise = gradient_noise
        for k in range(self.basis.superbasics):
            self.variables.reject(self.basis.head[self.basis.m + k])
        self.pricing.refresh(max(tolerance, gradient_noise))
        self.superbasics.measure()
        self.qp_step.refresh(self.superbasics.norm)

    def run(self, pause_at: int) -> StopReason:
        """Iterate until there is a reason to stop, or until the iteration count is `pause_at`."""
        reason = self._iterate()
        while (
            reason == StopReason.PAUSED and self.counters.iterations < pause_at and not self.space.must_stop
        ):
            reason = self._iterate()
        return reason

    def _iterate(self) -> StopReason:
        if self.basis.is_due() or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.superbasics.direction_solver.has_drifted:
            return StopReason.NEW_SUBSPACE

        # Price.
        entering = self._price()
        if entering < 0 and self._at_minimizer():
            return StopReason.STATIONARY
        if self.counters.iterations >= self.counters.limit:
            return StopReason.OUT_OF_ITERATIONS
        if entering < 0:
            self.counters.begin(-1, 0.0)
        elif self.basis.superbasics >= self.superbasics_limit:
            return StopReason.OUT_OF_SUPERBASICS
        elif not self.fewest <= self.basis.superbasics < self.most:
            return StopReason.NEW_SUBSPACE
        else:
            self._add_superbasic(entering)

        # Find the direction and its curvature.
        self.must_step = False
        self._find_direction(entering)
        if self.space.hessian.is_opaque and self.space.curvature < -NONCONVEXITY_MARGIN * self.space.noise:
            return StopReason.NEGATIVE_CURVATURE

        # Step to the minimizer along it, or to the first bound.
        self._find_length()
        if not self.ratio_test.length < INFINITE_STEP:
            return self._judge_ray()
        self._move()

        # Make the blocking variable nonbasic, and compute Z'g at the new point.
        self._update_active_set()
        self._update_reduced_gradient()
        return StopReason.PAUSED

    def _at_minimizer(self) -> bool:
        if self.superbasics.direction_solver.is_singular():
            return False
        if self.must_step and self.superbasics.norm > ZERO_GRADIENT:
            return False
        if self.superbasics.norm <= self.pricing.tolerance:
            return True
        return self.stall.has_stalled(self.superbasics.direction_solver.exact)

    def _price(self) -> int:
        """Return a variable to make superbasic, or -1 while the present superbasics have more to gain."""
        if not (self._at_minimizer() or self._is_near_minimizer()):
            return -1
        entering = self.pricing.search()
        if entering >= 0 and self.pricing.best_gain > self.superbasics.norm:
            return entering
        self._tighten_target()
        return -1

    def _is_near_minimizer(self) -> bool:
        return self.was_unblocked and self.superbasics.norm <= self.target

    def _tighten_target(self) -> None:
        self.target = self.subspace_tolerance * self.superbasics.norm

    def _add_superbasic(self, entering: int) -> int:
        self.counters.begin(entering, self.pricing.reduced_gradient[entering])
        self.target = self.subspace_tolerance * self.pricing.best_gain
        self.stall.clear()
        self.superbasics.add(entering, -self.pricing.reduced_gradient[entering])
        return self._add_more_superbasics() if self.adds_several else 0

    def _add_more_superbasics(self) -> int:
        """Add the variables that gain nearly as much as the best, and those that are on no bound."""
        enough = max(BULK_SHARE * self.pricing.best_gain, self.pricing.tolerance)
        for j in range(self.variables.size):
            if self.basis.superbasics >= self.superbasics_limit:
                break
            slope = self.basis.reduced_gradient(j) if self.variables.may_enter(j) else 0.0
            if gain(self.variables, j, slope) > (-1.0 if self.variables.state[j] == BETWEEN else enough):
                self.superbasics.add(j, -slope)
                if self.space.must_stop:
                    break
        return 0

    def _find_direction(self, entering: int) -> int:
        """Scale the direction to point downhill with largest entry 1, as the pivot tolerance assumes.

        Away from a minimizer, the solver's direction can push a new superbasic against its bound. A variable
        to which that happened moves alone the next time, which is sure to lower the objective.
        """
        self.uses_solver = entering < 0 or not self.returned_to_bound[entering]
        if self.uses_solver:
            self.superbasics.find_direction(self.step)
        else:
            self.returned_to_bound[entering] = 0
            for k in range(self.basis.superbasics):
                self.step[k] = 1.0 if self.basis.head[self.basis.m + k] == entering else 0.0
        slope = largest = 0.0
        for k in range(self.basis.superbasics):
            slope += self.superbasics.gradient[k] * self.step[k]
            largest = max(largest, fabs(self.step[k]))
        self.solver_length = largest if slope <= 0.0 else -largest
        self.qp_step.descent = fabs(slope) / largest
        for k in range(self.basis.superbasics):
            self.step[k] /= self.solver_length
        self.space.expand(self.step)
        return self.space.multiply_hessian()

    def _find_length(self) -> int:
        best_length = self.qp_step.exact_length(self.space.curvature, self.space.noise)
        self.ratio_test.find_block(self.space.direction, 1.0, best_length)
        if self.uses_solver:
            self.superbasics.direction_solver.update(self.step, best_length / self.solver_length)
        return 0

    def _judge_ray(self) -> StopReason:
        """If the descent along the ray may be rounding error, give up the superbasic that moves most."""
        fastest = 0
        for k in range(self.basis.superbasics):
            fastest = k if fabs(self.step[k]) == 1.0 else fastest
        self.entering = self.basis.head[self.basis.m + fastest]
        self.sign = self.step[fastest]
        if self.qp_step.descends_clearly(self.space.direction, self.gradient_noise):
            return StopReason.RAY
        self.superbasics.remove(fastest)
        self.variables.hold(self.entering)
        self.variables.reject(self.entering)
        self.superbasics.measure()
        return StopReason.PAUSED

    def _move(self) -> None:
        length = self.ratio_test.length
        self.basis.move(self.space.direction, length)
        self.qp_step.update_gradient(self.space.product)
        self.counters.count(length / fabs(self.solver_length), self.ratio_test.degenerate)
        self.ratio_test.expand()

    def _update_active_set(self) -> int:
        position = self.ratio_test.position
        self.was_unblocked = position < 0
        if self.was_unblocked:
            return self._improve_basis()
        blocking = self.basis.head[position]
        if position >= self.basis.m:
            self.superbasics.remove(position - self.basis.m)
            self.counters.left_superbasics = blocking
            self.returned_to_bound[blocking] = (
                blocking == self.counters.entering and self.ratio_test.degenerate
            )
        else:
            self.counters.left_superbasics = self.superbasics.make_basic(position)
            self.counters.left_basis, self.counters.pivot = blocking, self.superbasics.pivot
        self.variables.make_nonbasic(blocking)
        self.stall.clear()
        return 0

    def _improve_basis(self) -> int:
        """If a basic variable moved far faster than the superbasics, exchange it with one of them."""
        if self.ratio_test.largest <= MOST_Z_GROWTH * self.basis.superbasics:
            return 0
        for k in range(self.space.direction.count):
            position = self.space.direction.index[k]
            if fabs(self.space.direction.value[position]) == self.ratio_test.largest:
                self.counters.left_basis = self.basis.head[position]
                self.counters.left_superbasics = self.superbasics.swap_with_basic(position)
                self.counters.pivot = self.superbasics.pivot
                break
        return 0

    def _update_reduced_gradient(self) -> None:
        if self.basis.is_due():
            return
        self.superbasics.measure()
        if self.superbasics.direction_solver.exact and self.was_unblocked and self.uses_solver:
            self.target = INFINITY
        self.qp_step.record_progress(self.superbasics.norm, counts_as_progress=False)

    def has_level_edge(self, j: int, sign: float) -> int:
        """Say whether variable j, whose reduced gradient is zero, can leave a minimizer at no cost."""
        state, side = self.variables.state[j], self.variables.side[j]
        self.superbasics.add(j, sign)
        last = self.basis.superbasics - 1
        for k in range(last + 1):
            self.step[k] = 1.0 if k == last else 0.0
        if self.superbasics.direction_solver.is_singular():
            self.superbasics.find_direction(self.step)
        self.space.expand(self.step)
        self.space.multiply_hessian()
        self.ratio_test.find_block(self.space.direction, sign, 1.0)
        self.superbasics.remove(last)
        self.variables.state[j] = state
        self.variables.put_on_side(j, side)
        self.variables.set_thresholds(j)
        return self.space.curvature <= self.space.noise and not self.ratio_test.degenerate
