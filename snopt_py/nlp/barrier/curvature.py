"""The Hessian of the Lagrangian for the barrier method: exact, or from the latest few steps."""

from abc import ABC, abstractmethod
from collections import deque
from math import sqrt

import numpy as np

from snopt_py.interior.kkt_matrix import TooMuchFill
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Problem, Vector, nonlinear_columns
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.qp.program import HessianSum, LowRank

# A Hessian is too dense if its triangle has more entries than this, and more than so many for each column.
MOST_ENTRIES, MOST_PER_COLUMN = 1e6, 100
LEAST_COSINE = 1e-8  # An update needs at least this cosine between the step and the change in the gradient.
MOST_SKIPS = 2  # After this many skipped updates in a row, the memory is emptied.
LEAST_SCALE, LARGEST_SCALE = 1e-8, 1e8


class Curvature(ABC):
    is_exact = False
    pattern: Triplets  # It has the places of the lower triangle's entries.

    @abstractmethod
    def at(self, point: Point, multipliers: Vector, weight: float) -> HessianSum:
        """Return the lower triangle for  weight objective - multipliers'rows,  in the user's units."""


class ExactCurvature(Curvature):
    is_exact = True

    def __init__(self, hessians: Hessians, first: Point) -> None:
        """Raise TooMuchFill if the Hessian is too dense."""
        self.hessians, pattern = hessians, hessians.pattern(first)
        if pattern is None or len(pattern.row) > max(MOST_ENTRIES, MOST_PER_COLUMN * len(first.x)):
            raise TooMuchFill
        self.pattern = pattern

    def at(self, point: Point, multipliers: Vector, weight: float) -> HessianSum:
        return HessianSum(self.hessians.lower_triangle(point, multipliers, weight))


class LimitedMemoryCurvature(Curvature):
    """BFGS updates of  scale * I  in the scaled nonlinear columns (Byrd, Nocedal and Schnabel 1994).

    The SQP method empties its memory when that is full. Here the oldest pair makes way instead, because the
    multipliers change much from step to step. The scale is the curvature along the latest step.
    """

    def __init__(self, problem: Problem, unit: Vector, updates: int) -> None:
        self.is_curved, self.unit = nonlinear_columns(problem) & (problem.lower < problem.upper), unit
        columns = np.flatnonzero(self.is_curved).astype(np.intc)
        self.pattern = Triplets(columns, columns, unit[columns] ** -2.0, (len(unit), len(unit)))
        self.pairs: deque[tuple[Vector, Vector]] = deque(maxlen=updates)
        self._latest: tuple[Point, float] | None = None
        self._forget()

    def at(self, point: Point, multipliers: Vector, weight: float) -> HessianSum:
        """Each call makes an update, for the step since the last."""
        if self._latest and self._latest[1] == weight:
            before = self._latest[0]
            change = weight * (point.gradient - before.gradient)
            change += before.jacobian.transposed_times(multipliers) - point.jacobian.transposed_times(
                multipliers
            )
            self._update(
                (point.x - before.x) * self.is_curved / self.unit, change * self.is_curved * self.unit
            )
        else:
            self._forget()
        self._latest = point, weight
        return HessianSum(self.pattern._replace(value=self.scale * self.pattern.value), self._low_rank())

    def _update(self, s: Vector, y: Vector) -> None:
        if s @ y > LEAST_COSINE * sqrt(s @ s) * sqrt(y @ y):
            self.pairs.append((s, y))
            self.scale, self.skips = min(max(float(s @ y / (s @ s)), LEAST_SCALE), LARGEST_SCALE), 0
        else:
            self.skips += 1
            if self.skips >= MOST_SKIPS:
                self._forget()

    def _forget(self) -> None:
        self.pairs.clear()
        self.scale, self.skips = 1.0, 0

    def _low_rank(self) -> LowRank | None:
        """Each pair adds  y y' / s'y  and subtracts  q q' / s'q,  where q is H s for the H before it."""
        vectors = np.zeros((2 * len(self.pairs), len(self.unit)))
        signs = np.resize([1.0, -1.0], len(vectors))
        for k, (s, y) in enumerate(self.pairs):
            q = self.scale * s + (signs[: 2 * k] * (vectors[: 2 * k] @ s)) @ vectors[: 2 * k]
            if s @ q > 0:
                vectors[2 * k], vectors[2 * k + 1] = y / sqrt(s @ y), q / sqrt(s @ q)
        return LowRank(vectors / self.unit, signs) if self.pairs else None
