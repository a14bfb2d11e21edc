"""The loop around every method's iterations. It reviews the units, and confirms each verdict."""

import numpy as np

from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.nlp.confirmation.divergence import inquire
from snopt_py.nlp.confirmation.minimizer import confirm_minimizer, end_long_pursuit
from snopt_py.nlp.confirmation.plateau import across_plateau
from snopt_py.nlp.confirmation.restarts import DISTINCT, Accept, Decision, Ending, Perturb, Restart, confirm
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.method import Method
from snopt_py.nlp.proximal_point import irregular_shift, nearest_point
from snopt_py.nlp.working_units import UnitChooser

FIRST_REVIEW = 8  # The units are reviewed after this many iterations, and each time that the count doubles.
EARLY = 64  # A review counts as early before so many iterations, unless a verdict calls for it.
CONVERGING = 1e-4  # A method with smaller relative errors than this is not disturbed by such a review.

STALLS = Outcome.INACCURATE, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED
# Poor units can cause any of these.
FAILURES = *STALLS, Outcome.NONLINEAR_INFEASIBLE, Outcome.SUBPROBLEM_INFEASIBLE, Outcome.VIOLATION_LIMIT


class MajorLoop:
    def __init__(self, method: Method, chooser: UnitChooser) -> None:
        self.method, self.chooser, self.conditions = method, chooser, method.conditions
        self.next_review = max(FIRST_REVIEW, 2 * method.age)

    def run(self) -> Outcome | Units:
        """Iterate until a verdict is confirmed, a limit is reached, or other units would suit better."""
        method = self.method
        while True:
            end_long_pursuit(method)
            verdict = method.iterate_until(
                min(self.next_review, method.seen.pursuit_ends), self.chooser.least_scale()
            )
            if (
                verdict in FAILURES
                and not method.reached_limit
                and (units := self._review(not method.is_idle(), has_verdict=True))
            ):
                return units
            if verdict and (outcome := self._settle(verdict)):
                return outcome
            is_urgent = bool(verdict) or 0 < self.conditions.objective_scale < self.chooser.least_scale()
            if is_urgent or method.age >= self.next_review:
                if self._has_run_away():
                    return Outcome.UNBOUNDED
                if units := self._review(is_urgent, bool(verdict)):
                    return units

    def _review(self, is_urgent: bool, has_verdict: bool) -> Units | None:
        method, conditions = self.method, self.conditions
        self.next_review = max(FIRST_REVIEW, 2 * method.age)
        self.chooser.update_sizes(method.point)
        conditions.adopt_sizes()
        method.measure()
        if not is_urgent and max(method.errors.optimality, method.errors.feasibility) < CONVERGING:
            return None
        is_early = method.age < EARLY and not (is_urgent and has_verdict)
        return self.chooser.better_units(conditions, is_early)

    def _has_run_away(self) -> bool:
        """Units that grow with the iterates keep each step short, so the whole way counts too."""
        method, first = self.method, self.method.seen.first
        is_minimizing = method.errors.is_feasible and method.evaluator.sense and method.seen.feasible
        if not (is_minimizing and method.horizon.is_far(method.point, first)):
            return False
        return inquire(self.conditions, method.point, method.previous, first).is_unbounded

    def _settle(self, verdict: Outcome) -> Outcome | None:
        """Return the outcome of the run, or None if the verdict did not stand and the method goes on."""
        method, horizon = self.method, self.method.horizon
        is_minimizing = method.errors.is_feasible and method.evaluator.sense
        if verdict is Outcome.OPTIMAL or (verdict in STALLS and is_minimizing):
            outcome = confirm_minimizer(method, verdict)
            if outcome or not (
                method.errors.is_feasible and method.point.objective < horizon.least_objective()
            ):
                return outcome
            verdict = Outcome.UNBOUNDED
        if method.reached_limit:
            return verdict
        if (
            verdict is Outcome.UNBOUNDED
            and is_minimizing
            and not (method.ray() or horizon.is_final(method.point))
        ):
            is_unbounded, lowest = inquire(self.conditions, method.point, method.previous, method.seen.first)
            if not is_unbounded:
                horizon.recede(lowest)
                method.monitor.notify(Event.NOT_YET_UNBOUNDED)
                method.go_on_from(lowest)
                return None
        decision, method.seen = confirm(self._ending(verdict), method.seen)
        return self._act_on(decision, verdict)

    def _ending(self, verdict: Outcome) -> Ending:
        method, point = self.method, self.method.point
        was_minimizing = bool(method.evaluator.sense) and method.major > 0
        return Ending(
            verdict, point, method.errors.is_feasible, self.conditions.total_violation(point), was_minimizing
        )

    def _act_on(self, decision: Decision, verdict: Outcome) -> Outcome | None:
        try:
            match decision:
                case Accept(outcome, point):
                    if point:
                        self.method.move_to(point)
                    return outcome
                case Restart():
                    self._restart(decision)
                case Perturb():
                    return None if self._perturb() else verdict
        except Undefined:
            return verdict if verdict is Outcome.NONLINEAR_INFEASIBLE else Outcome.UNDEFINED_REGION
        return None

    def _restart(self, restart: Restart) -> None:
        self.chooser.forget()
        self.conditions.adopt_sizes()
        self.method.restart(restart)

    def _perturb(self) -> bool:
        """Go on from a point that is less infeasible, or else from one nearby, if there is either."""
        method, watch = self.method, self.method.monitor.watch
        if beyond := across_plateau(self.conditions, method.point, watch):
            self._restart(Restart(beyond, False, Event.PLATEAU))
            return True
        shift = irregular_shift(method.problem, method.point.x, method.monitor.counters.iterations)
        x = nearest_point(method.problem, method.point.x, shift, watch)
        if not (np.abs(x - method.point.x) > DISTINCT * (1 + np.abs(x))).any():
            return False
        self._restart(Restart(method.evaluator.at(x), False, Event.PERTURBED))
        return True
