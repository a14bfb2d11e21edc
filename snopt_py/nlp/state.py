"""What the methods for nonlinear problems have in common: a point, its multipliers and their errors."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Event, Major
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import Memory
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.restarts import Review
from snopt_py.options.nonlinear import NonlinearOptions

FORWARD_ACCURACY = 1e-4  # nearer optimality than this, differences are central
NEARLY = 100.0  # times the optimality tolerance
LIMITS = Outcome.ITERATION_LIMIT, Outcome.TIME_LIMIT, Outcome.INTERRUPTED

Observer = Callable[[], bool]  # called at each major iteration; True ends the run


class Method(ABC):
    """`errors` are those of `point` with `multipliers`. `step_length` and `flags` tell how it was reached."""

    def __init__(
        self, evaluator: Evaluator, first: Point, options: NonlinearOptions, monitor: Monitor
    ) -> None:
        self.evaluator = evaluator
        self.options = options
        self.monitor = monitor
        self.conditions = KktConditions(evaluator.problem, options)
        self.review = Review(self, first)
        self.goal = Outcome.OPTIMAL if evaluator.sense else Outcome.FEASIBLE
        self.multipliers = np.zeros(len(first.activity))
        self.major, self.step_length, self.flags = 0, 0.0, ""
        self.ray: Ray | None = None
        self.move_to(first)

    @abstractmethod
    def run(self, observe: Observer) -> Outcome: ...

    @abstractmethod
    def forget(self, was_led_astray: bool) -> None:
        """Drop all that was learned. Astray means away from constraints that can be satisfied."""

    @abstractmethod
    def annotate(self, record: Major) -> Major:
        """Add the figures that are particular to the method."""

    @property
    @abstractmethod
    def state(self) -> Integers:
        """Of the columns and the rows, in the latest subproblem."""

    @property
    @abstractmethod
    def unit(self) -> Vector: ...

    @property
    def weight(self) -> float:
        """Of the violations, while they are minimized together with the objective."""
        return 0.0

    def basis(self) -> Integers:
        """The states, for another run to start from."""
        return self.state

    def memory(self) -> Memory | None:
        return None

    def conclude(self, solution: Solution) -> Solution:
        """Add the figures that are particular to the method."""
        return solution

    def begin_major(self, step_length: float, flags: str) -> None:
        self.major, self.step_length, self.flags = self.major + 1, step_length, flags

    def move_to(self, point: Point) -> None:
        self.point = point
        self.measure()
        if self.conditions.is_surely_feasible(point):
            self.review.feasible = point

    def measure(self) -> None:
        """Where the objective is level, any feasible point is stationary, with zero multipliers."""
        self.errors = self.conditions.measure(self.point, self.multipliers, self.weight)
        if self.errors.is_feasible and self.multipliers.any() and not self.point.gradient.any():
            self.multipliers = np.zeros(len(self.multipliers))
            self.measure()

    def refine_differences(self) -> bool:
        if not self.evaluator.refine_differences():
            return False
        finest = self.evaluator.uses_finest_differences
        self.monitor.notify(Event.FINER_DIFFERENCES if finest else Event.CENTRAL_DIFFERENCES)
        self.move_to(self.evaluator.differentiate(self.point))
        return True

    def needs_finer_differences(self) -> bool:
        evaluator, errors = self.evaluator, self.errors
        is_coarse = errors.optimality <= FORWARD_ACCURACY and not evaluator.uses_central_differences
        return evaluator.can_refine_differences and (errors.is_optimal or is_coarse)

    def is_nearly_solved(self) -> bool:
        tolerance = NEARLY * self.options.major_optimality_tolerance
        return self.errors.is_feasible and self.errors.optimality <= tolerance

    def limit(self, observe: Observer) -> Outcome | None:
        if observe():
            return Outcome.INTERRUPTED
        is_last = self.major >= self.options.major_iterations
        return Outcome.MAJOR_LIMIT if is_last else self.monitor.watch.verdict()
