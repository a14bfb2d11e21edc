"""The projected Lagrangian method for nonlinear constraints (Murtagh and Saunders 1982).

Two devices of Friedlander and Saunders (2005) stabilize it: a major iteration whose violations grow too
much is repeated with relaxed constraints, and linearizations that cannot be met get an l1 penalty.
"""

from dataclasses import replace

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Listener, Major
from snopt_py.model.start import Start
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.projected_lagrangian.common import MinosMethod
from snopt_py.nlp.projected_lagrangian.lc_subproblem import Terms
from snopt_py.nlp.projected_lagrangian.linearly_constrained import LinearlyConstrained
from snopt_py.nlp.projected_lagrangian.penalty import Safeguards
from snopt_py.nlp.state import LIMITS, Observer
from snopt_py.nlp.subproblem.elastic_weight import SOLVED
from snopt_py.solvers.minos.options import MinosOptions

PARTIAL, FULL = 0.2, 0.01  # the reduction of the reduced gradient that completes a subproblem
STAGES = 5
IF_INFEASIBLE, IF_TOO_FAR = 0.3, 0.5  # at each stage, the share of the violations to be removed shrinks so
LEAST_SHARE, SMALL_SHARE = 1e-4, 0.1
MOST_CRAWLS = 10  # major iterations in a row with a small share
ELASTIC_AFTER, HOPELESS = 15, 50  # major iterations without progress
CLEARLY_VIOLATED = 1e-3
OUTBID = 1.01  # a growth of the violations in elastic mode
RETREAT, MOST_RETREATS = 0.3, 12
BLAME = 0.3  # of the limit; if the first feasible point used more, a larger rho would not have helped

_USABLE = Outcome.OPTIMAL, Outcome.UNBOUNDED
_FINAL = Outcome.SUPERBASICS_LIMIT, *LIMITS


def choose_method(
    evaluator: Evaluator, first: Point, start: Start, options: MinosOptions, listener: Listener, watch: Watch
) -> MinosMethod:
    method = ProjectedLagrangian if options.shape.nonlinear_rows else LinearlyConstrained
    return method(evaluator, first, start, options, listener, watch)


class ProjectedLagrangian(MinosMethod):
    """`estimates` are the lambda of the next subproblem, and `multipliers` those that the last one gave."""

    crawls: int
    is_full: bool

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        start: Start,
        options: MinosOptions,
        listener: Listener,
        watch: Watch,
    ) -> None:
        super().__init__(evaluator, first, start, options, listener, watch)
        self.major, self.flags = 1, "T"  # the first ends as soon as the linear rows hold
        if start.multipliers is not None:
            self.estimates = self.multipliers = start.multipliers
            self.measure()

    def _iterate(self, observe: Observer) -> Outcome | None:
        old, iterations = self.point, self.monitor.counters.iterations
        outcome = self._solve_relaxed() or self._solve_elastic()
        if outcome not in _USABLE:
            return Outcome.SUBPROBLEM_INFEASIBLE if outcome is Outcome.INFEASIBLE else outcome
        self.multipliers = self.subproblem.multipliers()
        if outcome is Outcome.UNBOUNDED and self._is_unbounded():
            return outcome
        step_length, new = self._step()
        change = self._update_estimates(step_length)
        self.begin_major(step_length, "T" * self.subproblem.is_cut_short)
        self.move_to(new)
        self._update_penalty(change)
        self._update_weight(old)
        self._update_completion(change, is_idle=self.monitor.counters.iterations == iterations)
        if self.safeguards.idle > HOPELESS and not self.refine_differences():
            return self._failure()
        return None

    def _solve_relaxed(self) -> Outcome | None:
        """Relax the linearized rows in stages, until they can be met nearby. Return None if they cannot."""
        is_stuck = self.safeguards.idle >= ELASTIC_AFTER and not self.errors.is_feasible
        share = 0.0 if self.weight or is_stuck or self.crawls >= MOST_CRAWLS else 1.0
        reason = None
        for _ in range(STAGES):
            if share < LEAST_SHARE:
                break
            terms = self._aim(1.0)._replace(relaxation=1 - share)
            outcome = self.subproblem.solve(terms)
            if outcome in _USABLE or outcome in _FINAL:
                self.crawls = (self.crawls + 1) * (share < SMALL_SHARE)
                if reason:
                    self.monitor.notify(reason, 1 - share)
                return outcome
            if outcome in (Outcome.VIOLATION_LIMIT, Outcome.UNDEFINED_REGION):
                share *= min(
                    IF_TOO_FAR, 0.9 * terms.reach / self.subproblem.change(self.lagrangian.reached())
                )
                reason = Event.REPEATED
            else:
                share *= IF_INFEASIBLE
                reason = Event.RELAXED
        return None

    def _solve_elastic(self) -> Outcome:
        """A violated row's estimate is the weight, so that L has the curvature of the violation."""
        point, self.crawls = self.point, 0
        if self.elastic.start(point):
            self.safeguards.history.clear()
        sign = np.sign(self.evaluator.problem.row_lower - point.activity)
        is_violated = self.conditions.violations(point.activity) > CLEARLY_VIOLATED
        self.estimates = np.where(
            is_violated, sign * self.weight, np.clip(self.estimates, -self.weight, self.weight)
        )
        return self.subproblem.solve(self._aim(1.1)._replace(weight=self.weight))

    def _aim(self, growth: float) -> Terms:
        """The violations may grow by this factor, or up to their limit."""
        point, safeguards = self.point, self.safeguards
        terms = largest(point.jacobian.absolute().times(np.abs(point.x))[self.lagrangian.rows])
        allowed = safeguards.allowed(growth * self.conditions.total_violation(point), terms)
        self.lagrangian.aim(point, self.estimates, safeguards.penalty, allowed)
        reach = self.options.major_damping * (1 + largest(point.x[self.linearization.nonlinear]))
        return Terms(
            self.tolerance, min(FULL, self.errors.optimality) if self.is_full else PARTIAL, reach=reach
        )

    def _is_unbounded(self) -> bool:
        """The subproblem is. The problem is too if its objective fell far, at a feasible point."""
        old, new = self.point, self.evaluator.completed(self.lagrangian.point)
        has_fallen = (
            new.objective < old.objective - (1 + abs(old.objective)) or new.objective < self.lagrangian.abyss
        )
        if has_fallen and self.conditions.measure(new, self.multipliers, 0.0).is_feasible:
            self.move_to(new)
            return True
        return False

    def _step(self) -> tuple[float, Point]:
        """Towards the subproblem's solution, as far as damping and the violations allow."""
        old, end = self.point, self.lagrangian.point
        length = min(1.0, self.subproblem.terms.reach / self.subproblem.change(end.x))
        for retreats in range(MOST_RETREATS):
            try:
                new = (
                    self.evaluator.completed(end)
                    if length == 1
                    else self.evaluator.at(old.x + length * (end.x - old.x))
                )
                if self._is_acceptable(old, new):
                    self.retreats = retreats
                    return length, new
            except Undefined:
                self.lagrangian.met_undefined = True
            length *= RETREAT
        self.retreats = MOST_RETREATS
        return 0.0, old

    def _is_acceptable(self, old: Point, new: Point) -> bool:
        if self.weight:
            return self._merit(new) <= self._merit(old) + self.lagrangian.noise
        return self.conditions.total_violation(new) <= self.lagrangian.violation_limit

    def _merit(self, point: Point) -> float:
        return point.objective + self.weight * self.conditions.total_violation(point)

    def _update_estimates(self, step_length: float) -> float:
        """Return the relative change that the subproblem proposed."""
        rows, step = self.lagrangian.rows, self.multipliers - self.estimates
        change = largest(step[rows]) / (1 + largest(self.estimates[rows]))
        damping = 1.0 if self.weight else self.options.major_damping / change
        self.estimates = self.estimates + min(step_length, damping) * step
        return float(change)

    def _update_penalty(self, change: float) -> None:
        safeguards, lagrangian = self.safeguards, self.lagrangian
        violation, radius = self.conditions.total_violation(self.point), self.options.radius_of_convergence
        is_within_radius = self.errors.feasibility < radius and change < radius
        is_to_blame = self.weight or self.subproblem.first_violation < BLAME * lagrangian.violation_limit
        if self.retreats or (lagrangian.met_limit and is_to_blame):
            safeguards.raise_penalty()
        elif not lagrangian.met_limit and (
            is_within_radius or self.weight or safeguards.is_well_within(violation)
        ):
            safeguards.lower_penalty(is_within_radius)
        safeguards.note(self._merit(self.point), violation, bool(self.weight))

    def _update_weight(self, old: Point) -> None:
        """Leave elastic mode once the linearized rows hold. Raise the weight if the objective outbids it."""
        if not self.weight:
            return
        if not self.subproblem.count_violations():
            self.elastic.leave()
        elif (
            self.conditions.total_violation(self.point) <= OUTBID * self.conditions.total_violation(old)
            or not self._strengthen()
        ):
            return
        self.safeguards.history.clear()
        self.measure()

    def _strengthen(self) -> bool:
        before = self.weight
        if not self.elastic.strengthen(self.point):
            return False
        self.estimates = self.estimates * (self.weight / before)
        self.safeguards.history.clear()
        return True

    def _update_completion(self, change: float, is_idle: bool) -> None:
        is_near = self.errors.feasibility < 100 * self.options.major_feasibility_tolerance and change <= 0.1
        if is_near and not (self.is_full or self.subproblem.is_cut_short):
            self.is_full = True
            self.monitor.notify(Event.FULL_COMPLETION)
        if is_idle and self.errors.is_feasible:
            self.tolerance *= 0.1

    def _verdict(self) -> Outcome | None:
        verdict, errors = super()._verdict(), self.errors
        if verdict or not self.weight or errors.is_feasible or errors.optimality > SOLVED:
            return verdict
        return Outcome.NONLINEAR_INFEASIBLE if not self._strengthen() and errors.is_optimal else None

    def _failure(self) -> Outcome:
        """If a feasible point is known, the review goes back to it instead."""
        is_least = self.weight and self.errors.optimality <= SOLVED
        if not self.errors.is_feasible and (is_least or self.review.feasible):
            return Outcome.NONLINEAR_INFEASIBLE
        return super()._failure()

    def forget(self, was_led_astray: bool) -> None:
        super().forget(was_led_astray)
        self.elastic.leave(was_led_astray)
        self.safeguards = Safeguards(self.options, was_led_astray)
        self.estimates = np.zeros(len(self.multipliers))
        self.is_full, self.crawls = self.options.full_completion, 0

    def annotate(self, record: Major) -> Major:
        penalty = self.safeguards.penalty * self.options.lagrangian
        return replace(
            super().annotate(record), penalty=penalty, infeasibilities=self.subproblem.count_violations()
        )

    @property
    def weight(self) -> float:
        return self.elastic.weight
