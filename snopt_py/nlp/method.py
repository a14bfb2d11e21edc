"""What the methods for nonlinear problems share: the iterate, and the loop that confirms their verdicts."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf, nan
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Event, FilterStep, Flags
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import Memory, Start
from snopt_py.nlp.confirmation.descent_probe import probe
from snopt_py.nlp.confirmation.divergence import Horizon, inquire
from snopt_py.nlp.confirmation.polish import polish
from snopt_py.nlp.confirmation.restarts import (
    DISTINCT,
    Accept,
    Decision,
    Ending,
    Perturb,
    PointsSeen,
    Restart,
    confirm,
)
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.kkt_error import NEARLY, KktConditions
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_point import irregular_shift, nearest_point
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.nlp.working_units import UnitChooser

FORWARD_ACCURACY = 1e-4  # With a smaller optimality error than this, forward differences are too rough.
PATIENCE = 5  # After so many idle iterations that pass the relative tests, the stated ones are waived.
MOST_DESCENTS = 30
TIGHTENING, TIGHTEST = 1e-2, 1e-6  # A decrease that was missed tightens the tolerance, down to this share.
CONVERGING = 1e-4
FIRST_REVIEW = 8  # The units are reviewed after this many iterations, and each time that the count doubles.

STALLS = Outcome.INACCURATE, Outcome.NO_PROGRESS, Outcome.ILL_CONDITIONED
# Poor units can cause any of these.
FAILURES = *STALLS, Outcome.NONLINEAR_INFEASIBLE, Outcome.SUBPROBLEM_INFEASIBLE, Outcome.VIOLATION_LIMIT

Observer = Callable[[], bool]  # It is called at each major iteration, and True ends the run.


class Setup(NamedTuple):
    """All that a method is given, apart from its own settings."""

    evaluator: Evaluator
    first: Point
    start: Start
    plan: NlpPlan
    monitor: Monitor
    chooser: UnitChooser
    horizon: Horizon
    seen: PointsSeen | None = None  # It is given if the run goes on in other units.
    # The start is another method's last point, with its multipliers and with no variable marked basic.
    is_handed_over: bool = False
    is_minimizer: bool = False  # That method has ruled out a saddle point.
    curvature: float = 0.0  # It has seen this much.


class Figures(NamedTuple):
    """The fields of a `Major` record that differ between the methods."""

    merit: float = nan
    factor_nonzeros: int = 0
    swaps: int = 0
    superbasics: int = 0
    condition: float = 0.0
    penalty: float = 0.0
    infeasibilities: int = 0
    filter_step: FilterStep | None = None


class Method(ABC):
    """`errors` are those of `point` with `multipliers`. `step_length` and `flags` tell how it was reached."""

    def __init__(self, setup: Setup) -> None:
        self.evaluator, first, self.start, self.plan, self.monitor, self.chooser, self.horizon = setup[:7]
        self.is_handed_over, self.is_minimizer = setup.is_handed_over, setup.is_minimizer
        self.problem = self.evaluator.problem
        self.linearization = Linearization(self.evaluator, first, self.plan, self.monitor.listener)
        self.conditions = KktConditions(self.evaluator, self.plan.tolerances)
        self.conditions.curvature = setup.curvature
        self.seen = setup.seen or PointsSeen(first, bool(self.evaluator.sense))
        self.first = self.previous = self.point = first
        self.multipliers = np.zeros(len(first.activity))
        self.major, self.step_length, self.flags = 0, 0.0, Flags.NONE
        self.ray: Ray | None = None
        self._sense = (-1.0 if self.problem.maximize else 1.0) * self.seen.has_objective
        self._limit: Outcome | None = None
        self._idle_passes, self._least_stated = 0, inf

    def run(self, observe: Observer, first_major: int = 0) -> Outcome | Units:
        """Iterate until a verdict is confirmed, a limit is reached, or other units would suit better."""
        self.observe, self.major = observe, first_major or self.major
        self._next_review = max(FIRST_REVIEW, 2 * self.major)
        while True:
            verdict = self.iterate()
            if verdict in FAILURES and not self._limit and (units := self._review_units(has_failed=True)):
                return units
            if verdict and (outcome := self._settle(verdict)):
                return outcome
            is_due = self.major >= self._next_review or self.chooser.is_too_small(
                self.conditions.objective_scale
            )
            if is_due and (units := self._review_units(has_failed=False)):
                return units

    @abstractmethod
    def iterate(self) -> Outcome | None:
        """Make one major iteration, which calls `test` once. Return a verdict, if there is one."""

    @abstractmethod
    def verdict(self) -> Outcome | None:
        """Apply the method's convergence tests to the present point."""

    @abstractmethod
    def forget(self, distrusts_objective: bool) -> None:
        """Drop all that was learned. The flag says that the objective drew the iterates from feasibility."""

    @abstractmethod
    def resume(self) -> None:
        """Prepare to go on from a better point, which was found by other means."""

    @abstractmethod
    def figures(self) -> Figures: ...

    @abstractmethod
    def state(self) -> Integers:
        """Return a copy of the states of the columns and the rows in the latest subproblem."""

    def basis(self) -> Integers:
        """Return states from which another run can start."""
        return self.state()

    def memory(self) -> Memory | None:
        return None

    def conclude(self, solution: Solution) -> Solution:
        """Add the figures that are particular to the method."""
        return solution

    @property
    def weight(self) -> float:
        """The weight of the violations while they are minimized together with the objective, or else 0."""
        return 0.0

    @property
    def is_feasible(self) -> bool:
        """Whether the point passes the relative test, and the stated one unless that is waived."""
        is_waived = self._idle_passes >= PATIENCE and self._may_waive_feasibility
        return self.errors.is_feasible and (self.errors.stated.is_feasible or is_waived)

    @property
    def _may_waive_feasibility(self) -> bool:
        return self.seen.feasible is self.point and not self.plan.tolerances.is_feasibility_given

    @property
    def is_at_rounding_level(self) -> bool:
        return self._idle_passes >= PATIENCE

    @property
    def is_solved(self) -> bool:
        is_waived = self._idle_passes >= PATIENCE and not self.plan.tolerances.is_optimality_given
        return self.is_feasible and self.errors.is_optimal and (self.errors.stated.is_optimal or is_waived)

    def test(self) -> Outcome | None:
        """Report the present point and test it. At a limit, only success takes precedence over the limit."""
        self._count_idle_passes()
        self._limit, verdict = self.limit(), self.verdict()
        is_success = verdict is (Outcome.OPTIMAL if self.seen.has_objective else Outcome.FEASIBLE)
        return verdict if self._limit is None or is_success else self._limit

    def _count_idle_passes(self) -> None:
        errors, stated = self.errors, self.errors.stated
        error = max(stated.optimality, stated.feasibility, stated.linear_feasibility)
        is_tiny = max(errors.optimality, errors.feasibility) <= 1e-4 * self.plan.tolerances.optimality
        if errors.is_feasible and errors.is_optimal and is_tiny and error >= 0.5 * self._least_stated:
            self._idle_passes += 1
        else:
            self._idle_passes, self._least_stated = 0, error

    def limit(self) -> Outcome | None:
        if self.observe():
            return Outcome.INTERRUPTED
        return (
            Outcome.MAJOR_LIMIT if self.major >= self.plan.major_iterations else self.monitor.watch.verdict()
        )

    def begin_major(self, step_length: float, flags: Flags) -> None:
        self.major, self.step_length, self.flags = self.major + 1, step_length, flags

    def move_to(self, point: Point) -> None:
        if point is not self.point and point.x is not self.point.x:
            self.previous = self.point
            self.conditions.note_step(self.point, point)
        self.point = point
        self.measure()
        if self.conditions.is_surely_feasible(point, self.errors):
            self.seen = self.seen._replace(feasible=point)

    def measure(self) -> None:
        """Where the objective is level, any feasible point is stationary, with zero multipliers."""
        self.errors = self.conditions.measure(self.point, self.multipliers, self.weight)
        self.linearization.follow(self.errors.row_unit)
        if self.errors.is_feasible and self.multipliers.any() and not self.point.gradient.any():
            self.multipliers = np.zeros(len(self.multipliers))
            self.measure()

    def needs_finer_differences(self) -> bool:
        evaluator, errors = self.evaluator, self.errors
        is_rough = errors.optimality <= FORWARD_ACCURACY and not evaluator.uses_central_differences
        return evaluator.can_refine_differences and (errors.is_optimal or is_rough)

    def refine_differences(self) -> bool:
        """Estimate the missing derivatives more accurately. Return False if that is not possible."""
        if not self.evaluator.refine_differences():
            return False
        is_finest = self.evaluator.uses_finest_differences
        self.monitor.notify(Event.FINER_DIFFERENCES if is_finest else Event.CENTRAL_DIFFERENCES)
        self.move_to(self.evaluator.differentiate(self.point))
        return True

    def confirm_minimizer(self, verdict: Outcome) -> Outcome | None:
        """Probe a feasible point that is optimal or stalled. Return None after moving to a better one."""
        conditions, tolerances, seen = self.conditions, self.plan.tolerances, self.seen
        self.measure()
        level = self.point.objective + float(np.abs(self.multipliers) @ conditions.parts.violation)
        finding = probe(
            conditions, self.chooser.hessians, self.point, self.multipliers, seen.first.x, self.monitor.watch
        )
        # Along curved rows the gain is only an estimate, which is refuted if the method has come back.
        is_curved = self.multipliers[conditions.is_nonlinear].any() or finding.is_saddle
        if finding.better and not (is_curved and abs(level - seen.stationary_level) < finding.worthwhile):
            if self._limit or seen.descents >= MOST_DESCENTS:
                return self._limit or (Outcome.INACCURATE if verdict is Outcome.OPTIMAL else verdict)
            self.seen = seen._replace(stationary_level=level, descents=seen.descents + 1)
            if not finding.is_saddle:
                tighter = TIGHTENING * conditions.optimality_tolerance
                conditions.optimality_tolerance = max(tighter, TIGHTEST * tolerances.optimality)
            self._go_on_from(
                finding.better, Event.NEGATIVE_CURVATURE if finding.is_saddle else Event.DECREASE_LEFT
            )
            is_very_low = self.point.objective < self.horizon.least_objective
            return self._settle(Outcome.UNBOUNDED) if is_very_low and self.errors.is_feasible else None
        if verdict is not Outcome.OPTIMAL:
            conditions.curvature = max(conditions.curvature, finding.curvature)
            self.measure()
            allowed = (NEARLY if finding.is_complete else 1) * tolerances.optimality
            if finding.has_promise or not self.errors.optimality <= allowed:
                return verdict
        if finding.model and not self.errors.stated.is_optimal:
            if (
                polished := polish(conditions, finding.model, self.point, self.multipliers)
            ) is not self.point:
                self.begin_major(1.0, Flags.NONE)
                self.move_to(polished)
                self.observe()
        stated = self.errors.stated
        if not (stated.is_feasible or self._may_waive_feasibility) or (
            tolerances.is_optimality_given and not stated.is_optimal
        ):
            return Outcome.INACCURATE
        if not (stated.is_feasible and stated.is_optimal):
            self.monitor.notify(Event.AS_ACCURATE_AS_POSSIBLE)
        return Outcome.OPTIMAL

    def _settle(self, verdict: Outcome) -> Outcome | None:
        """Return the outcome of the run, or None if the verdict did not stand and the method goes on."""
        is_minimizing = self.errors.is_feasible and self.evaluator.sense
        if verdict is Outcome.OPTIMAL or (verdict in STALLS and is_minimizing):
            return self.confirm_minimizer(verdict)
        if self._limit:
            return verdict
        if (
            verdict is Outcome.UNBOUNDED
            and is_minimizing
            and not (self.ray or self.horizon.is_final(self.point))
        ):
            is_unbounded, lowest = inquire(self.conditions, self.point, self.previous, self.seen.first)
            if not is_unbounded:
                self.horizon.recede(lowest)
                self._go_on_from(lowest, Event.NOT_YET_UNBOUNDED)
                return None
        decision, self.seen = confirm(self._ending(verdict), self.seen)
        return self._act_on(decision, verdict)

    def _go_on_from(self, point: Point, event: Event) -> None:
        self.monitor.notify(event)
        self.resume()
        self._next_review = 0
        if point is not self.point:
            self.begin_major(1.0, Flags.NONE)
            self.move_to(point)

    def _review_units(self, has_failed: bool) -> Units | None:
        least_sizes = np.append(self.conditions.row_curvature, self.conditions.objective_scale)
        is_converging = (
            not has_failed
            and max(self.errors.optimality, self.errors.feasibility) < CONVERGING
            and self._next_review
        )
        units = self.chooser.review(self.point, least_sizes, is_converging)
        self._next_review = max(FIRST_REVIEW, 2 * self.major)
        self.conditions.adopt_sizes()
        self.measure()
        return units

    def _ending(self, verdict: Outcome) -> Ending:
        return Ending(
            verdict,
            self.point,
            self.errors.is_feasible,
            self.conditions.total_violation(self.point),
            was_minimizing=bool(self.evaluator.sense) and self.major > 0,
        )

    def _act_on(self, decision: Decision, verdict: Outcome) -> Outcome | None:
        """Return the outcome of the run, or else set the method on its new course."""
        try:
            match decision:
                case Accept(outcome, point):
                    if point:
                        self.move_to(point)
                    return outcome
                case Restart():
                    self._restart(decision)
                case Perturb():
                    return None if self._perturb() else verdict
        except Undefined:
            return verdict if verdict is Outcome.NONLINEAR_INFEASIBLE else Outcome.UNDEFINED_REGION
        return None

    def _restart(self, restart: Restart) -> None:
        point = self.evaluator.with_sense(restart.point, self._sense if restart.with_objective else 0.0)
        self.monitor.notify(restart.event)
        self.multipliers = np.zeros(len(self.multipliers))
        self.forget(distrusts_objective=restart.event is Event.RETURNING)
        self.begin_major(1.0, Flags.RESTARTED)
        self.point, self.conditions.curvature, self._next_review = point, 0.0, 0
        self.chooser.forget()
        self.conditions.adopt_sizes()
        self.move_to(point)

    def _perturb(self) -> bool:
        """The new point keeps to the bounds and the linear rows."""
        point, monitor = self.point, self.monitor
        shift = irregular_shift(self.problem, point.x, monitor.counters.iterations)
        x = nearest_point(self.problem, point.x, shift, monitor.watch)
        if not (np.abs(x - point.x) > DISTINCT * (1 + np.abs(x))).any():
            return False
        self._restart(Restart(self.evaluator.at(x), False, Event.PERTURBED))
        return True


MethodMaker = Callable[[Setup], Method]
