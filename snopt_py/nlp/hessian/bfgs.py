"""The BFGS approximation of the Lagrangian's Hessian (Gill, Murray and Saunders 2005, sections 2.9 and 3).

With a self-scaling factor gamma and q = Hs, an update makes H into

    gamma (H - q q' / s'q) + y y' / s'y.

H covers only the nonlinear columns. This module decides when to update, scale and reset it.
"""

from typing import NamedTuple, cast

import numpy as np
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.snopt_py.linalg.dense.self_scaling import self_scaling_factor
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    fill,
    inner,
)
from cython.cimports.snopt_py.model.flags import Flags

from snopt_py.linalg.sparse.arrays import Mask, Reals, marked, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.start import Memory
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.hessian.bfgs_factors import BfgsFactors, FullBfgsFactors, LimitedBfgsFactors
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel
from snopt_py.nlp.hessian.modified_secant import Secant
from snopt_py.qp.program import HessianSum, LowRank
from snopt_py.qp.request import RankTwoUpdate

MOST_SKIPS = 10  # After this many skipped updates in a row, H is reset.
LEAST_SCALE, LARGEST_SCALE = 1e-6, 1e10  # These bound the first self-scaling factor.


class Resets(NamedTuple):
    most_updates: int  # After this many, the storage is emptied.
    flush_frequency: int  # After this many, H goes back to I.


class Bfgs(HessianModel):
    """`unit` has the scales of all the columns. `s`, `y` and `q` are scaled, and hold the nonlinear ones."""

    keeps_diagonal_when_full: bool

    def __init__(
        self, evaluator: Evaluator, factors: BfgsFactors, unit: Reals, resets: Resets, memory: Memory | None
    ) -> None:
        self.operator = self.factors = factors
        self.columns, self.unit, n = self.factors.columns, unit, evaluator.layout.n
        self.secant, self.change = Secant(evaluator, factors, unit), RankTwoUpdate(1.0, reals(n), reals(n))
        self.s, self.y, self.q = (
            work_reals(len(self.columns)),
            work_reals(len(self.columns)),
            work_reals(len(self.columns)),
        )
        self.most_updates, self.flush_frequency = resets
        self.skips, self.since_flush, self.change.is_known, self.scales_itself = 0, 0, False, True
        if memory:
            own_unit = unit[memory.columns]
            self.factors.reset(memory.diagonal * own_unit**2)
            for s, v in memory.pairs:
                self.factors.update(s / own_unit, v * own_unit)

    def memory(self) -> Memory:
        memory = Memory(as_array(self.columns), reals(len(self.columns)), self.factors.pairs().copy())
        diagonal, steps, changes = memory.diagonal, memory.pairs[:, 0], memory.pairs[:, 1]
        for k in range(len(self.columns)):
            unit = self.unit[self.columns[k]]
            diagonal[k] = self.factors.first_diagonal[k] / (unit * unit)
            for update in range(len(steps)):
                steps[update, k] *= unit
                changes[update, k] /= unit
        return memory

    def take_pair(self, step: Reals, gradient_change: Reals) -> int:
        """This is `update` for a caller that has found the two vectors, in the evaluator's units."""
        return self._update_with(step, gradient_change)

    def update(self, accepted: AcceptedStep) -> int:
        self.change.is_known = False
        if not self.secant.find(accepted):
            return self._skip()
        return self._update_with(self.secant.s, self.secant.y) | self.secant.flags

    def reset(self, wholly: bool) -> None:
        self._reset(wholly)
        self.change.is_known = False

    def _update_with(self, step: Reals, gradient_change: Reals) -> int:
        was_reset, self.change.is_known = self._make_room(), False
        flags = Flags.HESSIAN_RESET if was_reset else Flags.NONE
        for k in range(len(self.columns)):
            j = self.columns[k]
            self.s[k], self.y[k] = step[j] / self.unit[j], gradient_change[j] * self.unit[j]
        self.factors.times(self.s, self.q)
        measured, modelled = inner(self.s, self.y), inner(self.s, self.q)
        if not (0 < measured < INFINITY and 0 < modelled * LEAST_SCALE < INFINITY):
            return flags | self._skip()

        if not self.scales_itself:
            gamma = 1.0
        elif self.factors.updates:
            gamma = self_scaling_factor(measured / modelled)
        else:
            gamma = min(max(self._first_scale(measured, modelled), LEAST_SCALE), LARGEST_SCALE)
        if gamma != 1 or (self.scales_itself and not self.factors.updates):
            self.factors.scale(gamma)
            flags |= Flags.SELF_SCALED
        for k in range(len(self.columns)):
            added, removed = self.y[k] / sqrt(measured), self.q[k] * sqrt(gamma) / sqrt(modelled)
            self.change.added[self.columns[k]], self.change.removed[self.columns[k]] = added, removed
            self.y[k] = (added - removed) / sqrt(gamma * modelled)
        self.factors.update(self.s, self.y)
        self.change.scale, self.change.is_known = gamma, not was_reset
        self.skips, self.since_flush = 0, self.since_flush + 1
        return flags

    def _reset(self, wholly: bool) -> None:
        fill(self.q, 1.0)
        self.scales_itself = True
        if self.factors.updates and not wholly:
            self.factors.find_diagonal(self.q)
            for k in range(len(self.q)):
                self.q[k] = self.q[k] if 0 < self.q[k] < INFINITY else 1.0
        self.factors.reset(self.q)

    def _first_scale(self, measured: float, modelled: float) -> float:
        """Return the factor for a diagonal H, before its first update."""
        return measured / modelled

    def _skip(self) -> int:
        self.skips = (self.skips + 1) % MOST_SKIPS
        if self.skips:
            return Flags.UPDATE_SKIPPED
        self._reset(False)
        return Flags.UPDATE_SKIPPED | Flags.RESTARTED

    def _make_room(self) -> bool:
        """Return whether that took a reset."""
        if self.since_flush >= self.flush_frequency:
            self.since_flush = 0
            self._reset(True)
        elif self.factors.updates >= self.most_updates:
            self._reset(not self.keeps_diagonal_when_full)
        else:
            return False
        return True


class FullBfgs(Bfgs):
    def __init__(
        self, evaluator: Evaluator, nonlinear: Mask, unit: Reals, resets: Resets, memory: Memory | None
    ) -> None:
        Bfgs.__init__(
            self, evaluator, FullBfgsFactors(marked(nonlinear), len(nonlinear)), unit, resets, memory
        )
        self.keeps_diagonal_when_full = False

    def find_entries(self, point: Point) -> bool:
        columns, n = as_array(self.columns), len(point.x)
        row, column = (index.ravel() for index in np.meshgrid(columns, columns))
        value = np.ravel([self.factors(unit)[columns] for unit in np.eye(n)[columns]])
        self.entries = HessianSum(Triplets(row, column, value, (n, n)))
        return True


class LimitedBfgs(Bfgs):
    def __init__(
        self, evaluator: Evaluator, nonlinear: Mask, unit: Reals, resets: Resets, memory: Memory | None
    ) -> None:
        Bfgs.__init__(
            self, evaluator, LimitedBfgsFactors(marked(nonlinear), len(nonlinear)), unit, resets, memory
        )
        self.keeps_diagonal_when_full = True

    def find_entries(self, point: Point) -> bool:
        columns, n, low_rank = as_array(self.columns), len(point.x), None
        if self.factors.updates:
            vectors = np.zeros((2 * self.factors.updates, n))
            vectors[::2, columns], vectors[1::2, columns] = cast(LimitedBfgsFactors, self.factors).terms()
            low_rank = LowRank(vectors, np.resize([1.0, -1.0], len(vectors)))
        self.entries = HessianSum(
            Triplets(columns, columns, np.array(self.factors.first_diagonal), (n, n)), low_rank
        )
        return True

    def _first_scale(self, measured: float, modelled: float) -> float:
        """A limited memory learns little, so it starts from the larger estimate of Shanno and Phua (1978)."""
        total = 0.0
        for k in range(len(self.y)):
            total += self.y[k] * self.y[k] / self.factors.first_diagonal[k]
        return total / measured
