"""The BFGS approximation of the Lagrangian's Hessian (Gill, Murray and Saunders 2005, sections 2.9 and 3).

With a self-scaling factor gamma and q = Hs, an update makes H into

    gamma (H - q q' / s'q) + y y' / s'y.

H covers only the nonlinear columns. This module decides when to update, scale and reset it.
"""

from abc import abstractmethod
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.dense.self_scaling import self_scaling_factor
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Vector, function_rows, nonlinear_columns
from snopt_py.model.records import Flags
from snopt_py.model.start import Memory
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.hessian.bfgs_factors import BfgsFactors, FullBfgsFactors, LimitedBfgsFactors
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel, Reset, Update
from snopt_py.nlp.hessian.modified_secant import find_secant
from snopt_py.qp.program import Hessian, HessianSum, LowRank
from snopt_py.qp.request import RankTwoUpdate

MOST_SKIPS = 10  # After this many skipped updates in a row, H is reset.
LEAST_SCALE, LARGEST_SCALE = 1e-6, 1e10  # These bound the first self-scaling factor.


class Resets(NamedTuple):
    most_updates: int  # After this many, the storage is emptied.
    flush_frequency: int  # After this many, H goes back to I.


class Bfgs(HessianModel):
    factors_class: type[BfgsFactors]
    reset_when_full: Reset

    def __init__(self, evaluator: Evaluator, unit: Vector, resets: Resets, memory: Memory | None) -> None:
        problem = evaluator.problem
        self.evaluator, self.resets, self.size = evaluator, resets, len(problem.cost)
        self.columns = np.flatnonzero(nonlinear_columns(problem)).astype(np.intc)
        self.unit = unit[self.columns]
        self.is_nonlinear_row = np.isin(np.arange(len(problem.row_lower)), function_rows(problem))
        self.factors = self.factors_class(self.columns, self.size)
        self.skips = self.since_flush = 0
        if memory:
            self.factors.reset(memory.diagonal * self.unit**2)
            for s, v in memory.pairs:
                self.factors.update(s / self.unit, v * self.unit)

    def operator(self, point: Point) -> Hessian:
        return self.factors

    def memory(self) -> Memory:
        pairs = [(s * self.unit, v / self.unit) for s, v in self.factors.pairs()]
        return Memory(self.columns, self.factors.first_diagonal / self.unit**2, pairs)

    def times(self, step: Vector) -> Vector:
        """Return H times a step, both in the user's units."""
        return self._spread(self.factors.times(step[self.columns] / self.unit) / self.unit)

    def update(self, accepted: AcceptedStep) -> Update:
        multipliers = accepted.direction.multipliers * self.is_nonlinear_row
        if (secant := find_secant(accepted, multipliers, self.times, self.evaluator)) is None:
            return Update(self._skip())
        flags, change = self.update_with(secant.s, secant.y)
        return Update(flags | secant.flags, change)

    def update_with(self, step: Vector, gradient_change: Vector) -> Update:
        """Both vectors are in the user's units."""
        was_reset = self._make_room()
        flags = Flags.HESSIAN_RESET if was_reset else Flags.NONE
        s, y = step[self.columns] / self.unit, gradient_change[self.columns] * self.unit
        q = self.factors.times(s)
        measured, modelled = float(s @ y), float(s @ q)
        if not (0 < measured < inf and 0 < modelled * LEAST_SCALE < inf):
            return Update(flags | self._skip())

        if self.factors.updates:
            gamma = self_scaling_factor(measured / modelled)
        else:
            gamma = min(max(self._first_scale(y, measured, modelled), LEAST_SCALE), LARGEST_SCALE)
        if gamma != 1 or not self.factors.updates:
            self.factors.scale(gamma)
            flags |= Flags.SELF_SCALED
        added, removed = y / sqrt(measured), q * sqrt(gamma) / sqrt(modelled)
        self.factors.update(s, (added - removed) / sqrt(gamma * modelled))
        self.skips, self.since_flush = 0, self.since_flush + 1
        return Update(
            flags, None if was_reset else RankTwoUpdate(gamma, self._spread(added), self._spread(removed))
        )

    def reset(self, kind: Reset) -> None:
        diagonal = np.ones(len(self.columns))
        if kind is Reset.PARTLY and self.factors.updates:
            present = self.factors.present_diagonal()
            diagonal = np.where((present > 0) & (present < inf), present, diagonal)
        self.factors.reset(diagonal)

    @abstractmethod
    def _first_scale(self, y: Vector, measured: float, modelled: float) -> float:
        """Return the factor for a diagonal H, before its first update."""

    def _skip(self) -> Flags:
        self.skips = (self.skips + 1) % MOST_SKIPS
        if self.skips:
            return Flags.UPDATE_SKIPPED
        self.reset(Reset.PARTLY)
        return Flags.UPDATE_SKIPPED | Flags.RESTARTED

    def _make_room(self) -> bool:
        """Return whether that took a reset."""
        if self.since_flush >= self.resets.flush_frequency:
            self.since_flush = 0
            self.reset(Reset.WHOLLY)
        elif self.factors.updates >= self.resets.most_updates:
            self.reset(self.reset_when_full)
        else:
            return False
        return True

    def _spread(self, vector: Vector) -> Vector:
        whole = np.zeros(self.size)
        whole[self.columns] = vector
        return whole


class FullBfgs(Bfgs):
    factors_class, reset_when_full = FullBfgsFactors, Reset.WHOLLY

    def entries(self, point: Point) -> HessianSum:
        row, column = (index.ravel() for index in np.meshgrid(self.columns, self.columns))
        value = np.ravel([self.factors.times(unit) for unit in np.eye(len(self.columns))])
        return HessianSum(Triplets(row, column, value, (self.size, self.size)))

    def _first_scale(self, y: Vector, measured: float, modelled: float) -> float:
        return measured / modelled


class LimitedBfgs(Bfgs):
    factors: LimitedBfgsFactors
    factors_class, reset_when_full = LimitedBfgsFactors, Reset.PARTLY

    def entries(self, point: Point) -> HessianSum:
        diagonal = Triplets(self.columns, self.columns, self.factors.first_diagonal, (self.size, self.size))
        if not self.factors.updates:
            return HessianSum(diagonal)
        vectors = np.zeros((2 * self.factors.updates, self.size))
        vectors[::2, self.columns], vectors[1::2, self.columns] = self.factors.terms()
        return HessianSum(diagonal, LowRank(vectors, np.resize([1.0, -1.0], len(vectors))))

    def _first_scale(self, y: Vector, measured: float, modelled: float) -> float:
        """A limited memory learns little, so it starts from the larger estimate of Shanno and Phua (1978)."""
        return float(y @ (y / self.factors.first_diagonal)) / measured
