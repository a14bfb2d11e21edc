"""The interface of every model of the Hessian of the Lagrangian. A model acts on the scaled columns."""

from abc import ABC, abstractmethod
from enum import Enum, auto
from typing import NamedTuple

from snopt_py.model.problem import Vector
from snopt_py.model.records import Flags
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.qp.program import Hessian, HessianSum
from snopt_py.qp.request import RankTwoUpdate


class AcceptedStep(NamedTuple):
    old: Point
    new: Point
    length: float
    direction: Direction
    multipliers: Vector  # These are the estimates for the nonlinear rows, after the step.


class Update(NamedTuple):
    flags: Flags = Flags.NONE
    change: RankTwoUpdate | None = None  # It is given if it is the only change.


class Reset(Enum):
    PARTLY = auto()  # What is known of the scale of the curvature is kept.
    WHOLLY = auto()


class HessianModel(ABC):
    may_be_indefinite = False
    damping = 0.0  # A multiple of I this large belongs on the nonlinear columns, besides the entries.
    is_trusted = False  # Recent steps suggest that even its negative curvature is right.

    @abstractmethod
    def operator(self, point: Point) -> Hessian:
        """Return H, with its damping, for a method that multiplies by it."""

    @abstractmethod
    def entries(self, point: Point) -> HessianSum:
        """Return H, without its damping, for a method that factorizes it."""

    @abstractmethod
    def update(self, accepted: AcceptedStep) -> Update: ...

    @abstractmethod
    def reset(self, kind: Reset) -> None: ...
