"""When and how the BFGS approximation of the Lagrangian's Hessian is updated, scaled and reset."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from snopt_py.activeset.bfgs import FactoredCurvature, FullMemory, LimitedMemory
from snopt_py.model.problem import Mask, Vector
from snopt_py.model.start import Memory
from snopt_py.options.snopt import SnoptOptions

MOST_SKIPS = 10
WIDEST_DIAGONAL = 1e8  # the ratio of the extreme diagonals that a reset keeps
LEAST_STRETCH, MOST_STRETCH = 1e-6, 1e10
LATER = 0


class Change(NamedTuple):
    """H has become  stretch H + gain gain' - loss loss', in scaled variables."""

    stretch: float
    gain: Vector
    loss: Vector


class QuasiNewton:
    """H acts on the scaled nonlinear columns. The arguments are whole vectors in the user's units."""

    def __init__(self, nonlinear: Mask, unit: Vector, options: SnoptOptions) -> None:
        self.size = len(nonlinear)
        self.columns = np.flatnonzero(nonlinear).astype(np.intc)
        self.unit = unit[self.columns]
        self.hessian: FactoredCurvature = (FullMemory if options.full_memory else LimitedMemory)(
            self.columns, self.size
        )
        self.keeps_diagonal = not options.full_memory
        self.most_updates = options.hessian_frequency if options.full_memory else options.hessian_updates
        self.flush_frequency = options.hessian_flush
        self.skips = self.since_flush = 0
        self.reset(keep_diagonal=False)

    @property
    def is_fresh(self) -> bool:
        return not self.pairs and bool((self.first_diagonal == 1).all())

    def reset(self, keep_diagonal: bool) -> None:
        if keep_diagonal and self.pairs:
            middle = np.median(self.diagonal)
            self.diagonal = np.clip(
                self.diagonal, middle / sqrt(WIDEST_DIAGONAL), middle * sqrt(WIDEST_DIAGONAL)
            )
        else:
            self.diagonal = np.ones(len(self.columns))
        self.first_diagonal, self.pairs = self.diagonal.copy(), list[tuple[Vector, Vector]]()
        self.hessian.reset(self.diagonal)

    def curvature(self, step: Vector) -> float:
        delta = step[self.columns] / self.unit
        return float(delta @ self.hessian.times(delta))

    def skip(self) -> str:
        self.skips += 1
        if self.skips < MOST_SKIPS:
            return "n"
        self.skips = 0
        self.reset(keep_diagonal=True)
        return "nr"

    def update(self, step: Vector, gradient_change: Vector) -> tuple[str, Change | None]:
        """Return the flags, and the change unless there was a reset too. The step has positive curvature."""
        flags = self._make_room()
        delta, y = step[self.columns] / self.unit, gradient_change[self.columns] * self.unit
        q = self.hessian.times(delta)
        measured, modelled = float(delta @ y), float(delta @ q)
        if not (measured > 0 and modelled > 0):
            return flags + self.skip(), None
        stretch = 1.0
        if not self.pairs:
            stretch, flags = min(max(measured / modelled, LEAST_STRETCH), MOST_STRETCH), flags + "s"
        elif LATER:
            stretch = min(max(measured / modelled, LATER), 1.0)
        if stretch != 1:
            self._stretch(stretch)
        gain, loss = y / sqrt(measured), q * sqrt(stretch / modelled)
        self._multiply(delta, (gain - loss) / sqrt(stretch * modelled))
        self.diagonal = np.maximum(self.diagonal + gain * gain - loss * loss, 1e-12 * self.diagonal)
        self.skips, self.since_flush = 0, self.since_flush + 1
        return flags, None if "R" in flags else Change(stretch, self._spread(gain), self._spread(loss))

    def memory(self) -> Memory:
        pairs = [(delta * self.unit, turn / self.unit) for delta, turn in self.pairs]
        return Memory(self.columns, self.first_diagonal / self.unit**2, pairs)

    def recall(self, memory: Memory) -> None:
        self.diagonal = memory.diagonal * self.unit**2
        self.first_diagonal = self.diagonal.copy()
        self.hessian.reset(self.diagonal)
        for step, turn in memory.pairs:
            delta, turn = step / self.unit, turn * self.unit
            q = self.hessian.times(delta)
            self.diagonal = np.abs(self.diagonal + turn * (2 * q + (delta @ q) * turn))
            self._multiply(delta, turn)

    def _make_room(self) -> str:
        flush = self.since_flush >= self.flush_frequency
        if not flush and len(self.pairs) < self.most_updates:
            return ""
        self.reset(self.keeps_diagonal and not flush)
        self.since_flush *= not flush
        return "R"

    def _stretch(self, factor: float) -> None:
        self.diagonal, self.first_diagonal = factor * self.diagonal, factor * self.first_diagonal
        self.hessian.stretch(factor)

    def _multiply(self, delta: Vector, turn: Vector) -> None:
        self.hessian.update(delta, turn)
        self.pairs.append((delta, turn))

    def _spread(self, vector: Vector) -> Vector:
        whole = np.zeros(self.size)
        whole[self.columns] = vector
        return whole
