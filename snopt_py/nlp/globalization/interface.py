"""The interface of every way to turn a subproblem's solution into a better point."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from snopt_py.model.problem import Vector
from snopt_py.model.records import Flags
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.subproblem.direction import Direction


class StepReport(NamedTuple):
    length: float  # This is the share of the step that was taken, or 0 if no better point was found.
    point: Point
    multipliers: Vector | None = None  # If a step was taken, they are the estimates for the next Hessian.
    trials: int = 1
    is_clear_gain: bool = False  # The gain is more than the noise in the functions.
    is_endless: bool = False  # The objective seems to fall without bound along the step.
    met_undefined: bool = False  # The last obstacle was a point at which the functions are undefined.
    flags: Flags = Flags.NONE


class Globalization(ABC):
    @abstractmethod
    def prepare(self, point: Point, direction: Direction, weight: float) -> None:
        """Fix the measure by which trial points will be judged. The weight is that of elastic mode."""

    @abstractmethod
    def step(self, point: Point, direction: Direction) -> StepReport:
        """Try points along or near the direction for which it was prepared."""

    @abstractmethod
    def restart(self) -> None:
        """Forget what earlier steps have shown."""
