"""What the methods for nonlinear problems share: the iterate, and the loop that confirms their verdicts."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import nan
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, has_functions
from snopt_py.model.records import Event, FilterStep, Flags
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import Memory, Start
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_point import irregular_shift, nearest_point
from snopt_py.nlp.restarts import DISTINCT, Accept, Decision, Ending, Perturb, PointsSeen, Restart, confirm
from snopt_py.nlp.subproblem.linearization import Linearization

FORWARD_ACCURACY = 1e-4  # With a smaller optimality error than this, forward differences are too rough.

Observer = Callable[[], bool]  # It is called at each major iteration, and True ends the run.


class Setup(NamedTuple):
    """All that a method is given, apart from its own settings."""

    evaluator: Evaluator
    first: Point
    start: Start
    plan: NlpPlan
    monitor: Monitor
    # The start is another method's last point, with its multipliers and with no variable marked basic.
    is_handed_over: bool = False
    is_minimizer: bool = False  # That method has ruled out a saddle point.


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
        self.evaluator, first, self.start, self.plan, self.monitor, self.is_handed_over, is_minimizer = setup
        # Only a QP's evaluations are cheap enough to look for a way down from a stationary point.
        self.may_be_at_saddle = not (is_minimizer or has_functions(self.evaluator.problem))
        self.problem = self.evaluator.problem
        self.linearization = Linearization(self.problem, first, self.plan, self.monitor.listener)
        self.conditions = KktConditions(self.problem, self.plan.tolerances)
        self.seen = PointsSeen(first, bool(self.evaluator.sense), first)
        self.point, self.multipliers = first, np.zeros(len(first.activity))
        self.major, self.step_length, self.flags = 0, 0.0, Flags.NONE
        self.ray: Ray | None = None
        self._sense = self.evaluator.sense
        self._is_at_limit = False

    def run(self, observe: Observer, first_major: int = 0) -> Outcome:
        """Iterate until a verdict is confirmed, or until a limit is reached."""
        self.observe, self.major = observe, first_major or self.major
        while True:
            verdict = self.iterate()
            if verdict is None:
                continue
            if self._is_at_limit:
                return verdict
            decision, self.seen = confirm(self._ending(verdict), self.seen)
            if outcome := self._act_on(decision, verdict):
                return outcome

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

    def test(self) -> Outcome | None:
        """Report the present point and test it. At a limit, only success takes precedence over the limit."""
        limit, verdict = self.limit(), self.verdict()
        self._is_at_limit = limit is not None
        is_success = verdict is (Outcome.OPTIMAL if self.seen.has_objective else Outcome.FEASIBLE)
        return verdict if limit is None or is_success else limit

    def limit(self) -> Outcome | None:
        if self.observe():
            return Outcome.INTERRUPTED
        return (
            Outcome.MAJOR_LIMIT if self.major >= self.plan.major_iterations else self.monitor.watch.verdict()
        )

    def begin_major(self, step_length: float, flags: Flags) -> None:
        self.major, self.step_length, self.flags = self.major + 1, step_length, flags

    def move_to(self, point: Point) -> None:
        self.point = point
        self.measure()
        if self.conditions.is_surely_feasible(point):
            self.seen = self.seen._replace(feasible=point)

    def measure(self) -> None:
        """Where the objective is level, any feasible point is stationary, with zero multipliers."""
        self.errors = self.conditions.measure(self.point, self.multipliers, self.weight)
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

    def _ending(self, verdict: Outcome) -> Ending:
        return Ending(
            verdict,
            self.point,
            self.errors.is_feasible,
            self.conditions.total_violation(self.point),
            was_minimizing=bool(self.evaluator.sense) and self.major > 0,
            may_be_saddle=self.may_be_at_saddle,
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
                case Perturb(with_objective, shift):
                    return None if self._perturb(with_objective, shift) else verdict
        except Undefined:
            stands_alone = verdict in (Outcome.OPTIMAL, Outcome.NONLINEAR_INFEASIBLE)
            return verdict if stands_alone else Outcome.UNDEFINED_REGION
        return None

    def _restart(self, restart: Restart) -> None:
        point = self.evaluator.with_sense(restart.point, self._sense if restart.with_objective else 0.0)
        self.monitor.notify(restart.event)
        self.multipliers = np.zeros(len(self.multipliers))
        self.forget(distrusts_objective=restart.event is Event.RETURNING)
        self.begin_major(1.0, Flags.RESTARTED)
        self.move_to(point)

    def _perturb(self, with_objective: bool, shift: Vector | None) -> bool:
        """The new point keeps to the linear rows, and stays on the bounds that the gradient holds it to."""
        point, monitor = self.point, self.monitor
        if shift is None:
            shift = irregular_shift(self.problem, point.x, monitor.counters.iterations)
        x = nearest_point(self.problem, point.x, shift - with_objective * point.gradient, monitor.watch)
        if not (np.abs(x - point.x) > DISTINCT * (1 + np.abs(x))).any():
            return False
        nearby = self.evaluator.at(x)
        if with_objective:
            monitor.notify(Event.PERTURBED)
            self.begin_major(1.0, Flags.NONE)
            self.move_to(nearby)
        else:
            self._restart(Restart(nearby, False, Event.PERTURBED))
        return True


MethodMaker = Callable[[Setup], Method]
