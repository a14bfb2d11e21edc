"""The iterate of a method for nonlinear problems. It is allocated once, and each step overwrites it.

Compiled code works on `current`, `before` and `pi`. Python code reads `point`, `previous` and `multipliers`,
which are copies that stay as they are.
"""

from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, fill, max_norm

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.confirmation.restarts import PointsSeen
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.subproblem.elastic_weight import ElasticWeight
from snopt_py.nlp.subproblem.linearization import Linearization


class State:
    """`errors` belong to the point and its multipliers. `feasible` is the latest surely feasible point."""

    _seen: PointsSeen
    elastic: ElasticWeight | None

    def __init__(self, setup: Setup) -> None:
        self.evaluator, self.first, self.errors = setup.evaluator, setup.first, KktErrors()
        self.conditions = KktConditions(self.evaluator, setup.plan.tolerances)
        self.conditions.curvature = setup.curvature
        if setup.row_curvature is not None:
            copy(setup.row_curvature, self.conditions.row_curvature)
        self.linearization = Linearization(self.conditions, self.first, setup.plan, setup.monitor)
        self.current, self.before, self._point = self.first.copy(), self.first.copy(), self.first
        self.feasible, self.pi = Point(self.first.layout), work_reals(self.conditions.m)
        self.seen = setup.seen or PointsSeen(self.first, self.evaluator.sense != 0)

    @property
    def point(self) -> Point:
        if self._point.serial != self.current.serial:
            self._point = self.current.copy()
        return self._point

    @point.setter
    def point(self, point: Point) -> None:
        self.current.become(point)
        self._point = point

    @property
    def previous(self) -> Point:
        return self.before.copy()

    @property
    def multipliers(self) -> Reals:
        return as_array(self.pi).copy()

    @multipliers.setter
    def multipliers(self, multipliers: Reals) -> None:
        as_array(self.pi)[:] = multipliers

    @property
    def seen(self) -> PointsSeen:
        known = self._seen.feasible
        if self.feasible.serial != (known.serial if known else 0):
            is_current = self.feasible.serial == self.current.serial
            self._seen = self._seen._replace(feasible=self.point if is_current else self.feasible.copy())
        return self._seen

    @seen.setter
    def seen(self, seen: PointsSeen) -> None:
        self._seen, self.has_objective = seen, seen.has_objective
        self._trap_violation = self.conditions.violations(seen.trap.activity).sum() if seen.trap else INFINITY
        if seen.feasible:
            self.feasible.become(seen.feasible)

    @property
    def weight(self) -> float:
        """That of the violations while they are minimized together with the objective, or else 0."""
        return self._weight()

    def _weight(self) -> float:
        return 0.0 if self.elastic is None else self.elastic.weight

    def move_to(self, point: Point) -> None:
        self._point = point
        self._move_to(point)

    def measure(self) -> None:
        self._measure()

    def _move_to(self, point: Point) -> None:
        if point.place != self.current.place:
            self.conditions.note_step(self.current, point)
            self.before.become(self.current)
        self.current.become(point)
        self._remeasure()
        if self.conditions.is_surely_feasible(self.current, self.errors):
            self.feasible.become(self.current)

    def _remeasure(self) -> None:
        """A method in Python may measure in its own way. A compiled one overrides this instead."""
        self.measure()

    def _measure(self) -> None:
        """Where the objective is level, any feasible point is stationary, with zero multipliers."""
        self.conditions.find_errors(self.current, self.pi, self._weight(), self.errors)
        if self.errors.is_feasible and max_norm(self.current.gradient) == 0 and max_norm(self.pi) != 0:
            fill(self.pi, 0.0)
            self.conditions.find_errors(self.current, self.pi, self._weight(), self.errors)
        self.linearization.follow(self.errors.row_unit)
