"""What the methods for nonlinear problems share: the iterate, and the tests that it must pass."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf, nan
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Event, FilterStep, Flags
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import Memory, Start
from snopt_py.nlp.confirmation.divergence import Horizon
from snopt_py.nlp.confirmation.restarts import PointsSeen, Restart
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.subproblem.linearization import Linearization

FORWARD_ACCURACY = 1e-4  # With a smaller optimality error than this, forward differences are too rough.
# A method is idle after so many iterations that pass one kind of test, and do not halve the errors.
FIRST_PATIENCE = 8
TRAP_SHARE = 0.5

Observer = Callable[[], bool]  # It is called at each major iteration, and True ends the run.


class Setup(NamedTuple):
    """All that a method is given, apart from its own settings."""

    evaluator: Evaluator
    first: Point
    start: Start
    plan: NlpPlan
    monitor: Monitor
    observe: Observer
    horizon: Horizon
    hessians: Hessians
    seen: PointsSeen | None = None  # It is given if the run goes on in other units.
    # The start is another method's last point, with its multipliers and with no variable marked basic.
    is_handed_over: bool = False
    is_minimizer: bool = False  # That method has ruled out a saddle point.
    # The run has seen this much curvature in the objective and in the rows.
    curvature: float = 0.0
    row_curvature: Vector | float = 0.0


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
        self.evaluator, first, self.start, self.plan, self.monitor, self.observe = setup[:6]
        self.horizon, self.hessians = setup.horizon, setup.hessians
        self.is_handed_over, self.is_minimizer = setup.is_handed_over, setup.is_minimizer
        self.problem = self.evaluator.problem
        self.linearization = Linearization(self.evaluator, first, self.plan, self.monitor.listener)
        self.conditions = KktConditions(self.evaluator, self.plan.tolerances)
        self.conditions.curvature, self.conditions.row_curvature[:] = setup.curvature, setup.row_curvature
        self.seen = setup.seen or PointsSeen(first, bool(self.evaluator.sense))
        self.first = self.previous = self.point = first
        self.multipliers = np.zeros(len(first.activity))
        self.major, self.step_length, self.flags = 0, 0.0, Flags.NONE
        self.ray: Ray | None = None
        self._reported_major, self._is_warm = inf, self.start.is_basis and setup.seen is None
        self.reached_limit: Outcome | None = None
        self._idle_iterations, self._patience, self._least_error = 0, FIRST_PATIENCE, inf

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
        """Prepare to go on from the present point, which was found by other means."""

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
    def age(self) -> int:
        """The count of iterations by which the reviews of the units are timed."""
        return self.major

    @property
    def may_excuse_violations(self) -> bool:
        """Whether they may fail the stated test. They must be small for the rows' first sizes, too."""
        return self.seen.feasible is self.point and not self.plan.tolerances.is_feasibility_given

    @property
    def is_feasible(self) -> bool:
        is_excused = self.is_idle and self.may_excuse_violations
        return self.errors.is_feasible and (self.errors.stated.is_feasible or is_excused)

    @property
    def is_idle(self) -> bool:
        return self._idle_iterations >= self._patience

    def violation_ceiling(self, weights: Vector | float = 1.0) -> float:
        """Return a limit on the weighted sum of the violations that keeps a run from being trapped twice."""
        if not (trap := self.seen.trap):
            return inf
        return TRAP_SHARE * float((weights * self.conditions.violations(trap.activity)).sum())

    def test(self) -> Outcome | None:
        """Report the present point and test it. At a limit, only success takes precedence over the limit."""
        self._count_idle_iterations()
        self._reported_major = self.major
        self.reached_limit, verdict = self.limit(), self.verdict()
        if verdict is (Outcome.OPTIMAL if self.seen.has_objective else Outcome.FEASIBLE):
            return verdict
        is_idle = self.is_idle and self.evaluator.sense and self.errors.is_feasible
        return self.reached_limit or verdict or (Outcome.INACCURATE if is_idle else None)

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
        if not evaluator.can_refine_differences or errors.is_optimal:
            return evaluator.can_refine_differences
        return not evaluator.uses_central_differences and (
            errors.optimality <= FORWARD_ACCURACY
            or evaluator.is_within_differences(self.previous.x, self.point.x)
        )

    def refine_differences(self) -> bool:
        """Estimate the missing derivatives more accurately. Return False if that is not possible."""
        if not self.evaluator.refine_differences():
            return False
        is_finest = self.evaluator.uses_finest_differences
        self.monitor.notify(Event.FINER_DIFFERENCES if is_finest else Event.CENTRAL_DIFFERENCES)
        self.move_to(self.evaluator.differentiate(self.point))
        return True

    def go_on_from(self, point: Point) -> None:
        """Keep what has been learned. If the method was idle, it gets more time from now on."""
        self._patience, self._idle_iterations = self._patience * (1 + self.is_idle), 0
        self.major -= self.major > self._reported_major  # A stall's last iteration has no line of its own.
        self.begin_major(float(point is not self.point), Flags.NONE)
        self.move_to(point)
        self.resume()

    def restart(self, restart: Restart) -> None:
        sense = (-1.0 if self.problem.maximize else 1.0) * restart.with_objective
        self.point = self.evaluator.with_sense(restart.point, sense)
        self.monitor.notify(restart.event)
        self.multipliers, self.conditions.curvature = np.zeros(len(self.multipliers)), 0.0
        self.forget(distrusts_objective=restart.event is Event.RETURNING)
        self.begin_major(1.0, Flags.RESTARTED)
        self.move_to(self.point)
        self.resume()

    def _count_idle_iterations(self) -> None:
        errors, stated = self.errors, self.errors.stated
        error = max(errors.optimality, stated.optimality, stated.feasibility, stated.linear_feasibility)
        passes_one = errors.is_feasible and (errors.is_optimal or stated.is_optimal)
        # A warm start may be at a solution already, where no step would show the curvature.
        is_warm, self._is_warm = self._is_warm and self.point is self.first, False
        if is_warm and passes_one:
            self._idle_iterations = self._patience
        elif passes_one and error >= 0.5 * self._least_error:
            self._idle_iterations += 1
        else:
            self._idle_iterations, self._least_error = 0, error


MethodMaker = Callable[[Setup], Method]
