"""The reduced-Hessian active-set method for convex QP (Gill, Murray and Saunders 2005, section 4)."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.core.variables import gain

from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stall import Stall
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.reduced_hessian.superbasics import Superbasics
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.control.counters import Counters
from snopt_py.linalg.sparse.arrays import integers, reals
from snopt_py.linalg.tolerances import UNIT_ROUNDOFF
from snopt_py.model.start import BETWEEN
from snopt_py.qp.settings import Settings

CLEARLY_NEGATIVE = 1e9  # times the noise in a curvature; a matrix was tested before the run
LEVEL = 1e-9  # a ray with no more slope than this, beside its terms, proves nothing
CLEARLY_SLOPING = 1e3  # times the noise in the gradient
ENDLESS = 1e100
RUNAWAY = 200.0  # times the superbasics' combined speed
PATIENCE = 60  # steps that achieve nothing before the subspace counts as solved
EXACT_PATIENCE = 4
COMPANION_SHARE = 0.1  # of the best gain, for variables that become superbasic together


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
        self.step = reals(self.variables.size)
        self.superbasics_limit = settings.superbasics_limit
        self.subspace_tolerance = settings.subspace_tolerance
        self.bounced = integers(self.variables.size)  # sent straight back to their bounds when last freed
        self.fewest = self.most = 0  # superbasics for which the present subspace solver is meant
        self.in_bulk = False  # whether several variables may become superbasic at once
        self.stall = Stall()
        self.begin()
        self.must_step = False

    def begin(self) -> None:
        """The objective is new, so the superbasics move before any others are priced, however little."""
        self.must_step = True
        self.settled = False  # the latest step met no bound
        self.target = 0.0  # the reduced gradient at which to price again

    def refresh(self, tolerance: float, gradient_noise: float) -> None:
        """Start again from new factors and a new gradient."""
        self.gradient_noise = gradient_noise
        self.resolution = 0.0
        for j in range(self.variables.size):
            self.resolution += UNIT_ROUNDOFF * fabs(self.variables.cost[j] * self.variables.value[j])
        for k in range(self.basis.superbasics):
            self.variables.reject(self.basis.head[self.basis.m + k])
        self.pricing.refresh(max(tolerance, gradient_noise))
        self.superbasics.measure()
        self.stall.note_recomputed(self.superbasics.norm)

    def run(self, pause_at: int) -> StopReason:
        """Iterate until an event, or until the iteration count is `pause_at`."""
        with cython.nogil:
            event = self._iterate()
            while (
                event == StopReason.PAUSED
                and self.counters.iterations < pause_at
                and not self.space.must_stop
            ):
                event = self._iterate()
        return event

    def _iterate(self) -> StopReason:
        if self.basis.is_due() or self.ratio_test.steps_left <= 0:
            return StopReason.REFACTORIZE
        if self.superbasics.direction_solver.misled:
            return StopReason.NEW_SUBSPACE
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
            self._release(entering)

        self.must_step = False
        self._find_direction(entering)
        if self.space.hessian.is_opaque and self.space.curvature < -CLEARLY_NEGATIVE * self.space.noise:
            return StopReason.NEGATIVE_CURVATURE
        self._find_length()
        if not self.ratio_test.length < ENDLESS:
            return self._judge_ray()
        self._move()
        self._meet_bound()
        self._take_stock()
        return StopReason.PAUSED

    def _at_minimizer(self) -> bool:
        if self.superbasics.direction_solver.singular or (self.must_step and self.superbasics.norm > 1e-100):
            return False
        patience = EXACT_PATIENCE if self.superbasics.direction_solver.exact else PATIENCE
        return self.superbasics.norm <= self.pricing.tolerance or self.stall.idle_steps >= patience

    def _price(self) -> int:
        """Look for a new superbasic, if those there are have little more to give."""
        if not (self._at_minimizer() or self._is_near_minimizer()):
            return -1
        entering = self.pricing.search()
        if entering >= 0 and self.pricing.best_gain > self.superbasics.norm:
            return entering
        self._aim_lower()
        return -1

    def _is_near_minimizer(self) -> bool:
        return self.settled and self.superbasics.norm <= self.target

    def _aim_lower(self) -> None:
        self.target = self.subspace_tolerance * self.superbasics.norm

    def _release(self, entering: int) -> int:
        self.counters.begin(entering, self.pricing.reduced_gradient[entering])
        self.target = self.subspace_tolerance * self.pricing.best_gain
        self.stall.clear()
        self.superbasics.add(entering, -self.pricing.reduced_gradient[entering])
        return self._release_companions() if self.in_bulk else 0

    def _release_companions(self) -> int:
        """Those that gain nearly as much, and those that are on no bound and so have nothing to lose."""
        enough = max(COMPANION_SHARE * self.pricing.best_gain, self.pricing.tolerance)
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
        """Scale the proposal to point downhill with largest entry 1, as the pivot tolerance assumes.

        A variable that bounced moves alone this time, which is sure to gain.
        """
        self.proposed = entering < 0 or not self.bounced[entering]
        if self.proposed:
            self.superbasics.direction_solver.propose(self.superbasics.gradient, self.step)
        else:
            self.bounced[entering] = 0
            for k in range(self.basis.superbasics):
                self.step[k] = 1.0 if self.basis.head[self.basis.m + k] == entering else 0.0
        slope = largest = 0.0
        for k in range(self.basis.superbasics):
            slope += self.superbasics.gradient[k] * self.step[k]
            largest = max(largest, fabs(self.step[k]))
        self.proposed_length = largest if slope <= 0.0 else -largest
        self.descent = fabs(slope) / largest
        for k in range(self.basis.superbasics):
            self.step[k] /= self.proposed_length
        self.space.expand(self.step)
        return self.space.curve()

    def _find_length(self) -> int:
        curved = self.space.curvature > self.space.noise
        best_length = self.descent / self.space.curvature if curved else INFINITY
        self.ratio_test.find_block(self.space.direction, 1.0, best_length)
        if self.proposed:
            self.superbasics.direction_solver.learn(self.step, best_length / self.proposed_length)
        return 0

    def _judge_ray(self) -> StopReason:
        """If the ray is all but level, give up the superbasic that moves most along it."""
        terms, fastest = 0.0, 0
        for k in range(self.space.direction.count):
            position = self.space.direction.index[k]
            terms += fabs(
                self.variables.cost[self.basis.head[position]] * self.space.direction.value[position]
            )
        for k in range(self.basis.superbasics):
            fastest = k if fabs(self.step[k]) == 1.0 else fastest
        self.entering = self.basis.head[self.basis.m + fastest]
        self.sign = self.step[fastest]
        if self.descent > max(LEVEL * max(terms, 1.0), CLEARLY_SLOPING * self.gradient_noise):
            return StopReason.RAY
        self.superbasics.remove(fastest)
        self.variables.hold(self.entering)
        self.variables.reject(self.entering)
        self.superbasics.measure()
        return StopReason.PAUSED

    def _move(self) -> None:
        length = self.ratio_test.length
        self.basis.move(self.space.direction, length)
        for k in range(self.space.product.count):
            j = self.space.product.index[k]
            self.variables.gradient[j] += length * self.space.product.value[j]
            self.variables.cost[j] += length * self.space.product.value[j]
        self.counters.count(length / fabs(self.proposed_length), self.ratio_test.degenerate)
        self.ratio_test.expand()

    def _meet_bound(self) -> int:
        position = self.ratio_test.position
        self.settled = position < 0
        if self.settled:
            return self._mend_null_space()
        blocking = self.basis.head[position]
        if position >= self.basis.m:
            self.superbasics.remove(position - self.basis.m)
            self.counters.left_superbasics = blocking
            self.bounced[blocking] = blocking == self.counters.entering and self.ratio_test.degenerate
        else:
            self.counters.left_superbasics = self.superbasics.make_basic(position)
            self.counters.left_basis, self.counters.pivot = blocking, self.superbasics.pivot
        self.variables.make_nonbasic(blocking)
        self.stall.clear()
        return 0

    def _mend_null_space(self) -> int:
        """A basic variable that far outran the superbasics shows that Z is ill-conditioned: it leaves B."""
        if self.ratio_test.largest <= RUNAWAY * self.basis.superbasics:
            return 0
        for k in range(self.space.direction.count):
            position = self.space.direction.index[k]
            if fabs(self.space.direction.value[position]) == self.ratio_test.largest:
                self.counters.left_basis = self.basis.head[position]
                self.counters.left_superbasics = self.superbasics.trade(position)
                self.counters.pivot = self.superbasics.pivot
                break
        return 0

    def _take_stock(self) -> None:
        if self.basis.is_due():
            return
        self.superbasics.measure()
        if self.superbasics.direction_solver.exact and self.settled and self.proposed:
            self.target = INFINITY
        self.stall.note_step(self.superbasics.norm, self.descent * self.ratio_test.length > self.resolution)

    def is_free_to_drift(self, j: int, sign: float) -> int:
        """At a minimizer: whether variable j, whose reduced gradient is zero, can move with no curvature."""
        state, side = self.variables.state[j], self.variables.side[j]
        self.superbasics.add(j, sign)
        last = self.basis.superbasics - 1
        for k in range(last + 1):
            self.step[k] = 1.0 if k == last else 0.0
        if self.superbasics.direction_solver.singular:
            self.superbasics.direction_solver.propose(self.superbasics.gradient, self.step)
        self.space.expand(self.step)
        self.space.curve()
        self.ratio_test.find_block(self.space.direction, sign, 1.0)
        self.superbasics.remove(last)
        self.variables.state[j] = state
        self.variables.put_on_side(j, side)
        self.variables.set_thresholds(j)
        return self.space.curvature <= self.space.noise and not self.ratio_test.degenerate
