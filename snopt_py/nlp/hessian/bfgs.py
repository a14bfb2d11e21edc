"""When and how the BFGS approximation of the Lagrangian's Hessian is updated, scaled and reset."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from snopt_py.interior.kkt_system import LowRank
from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Vector
from snopt_py.model.start import Memory
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.hessian.bfgs_factors import BfgsFactors, FullBfgsFactors, LimitedBfgsFactors
from snopt_py.nlp.subproblem.kkt_subproblem import HessianSum
from snopt_py.solvers.snopt.options import SnoptOptions

MOST_SKIPS = 10
DIAGONAL_SPREAD = 1e4  # a reset keeps the diagonal within this factor of its median
LEAST_STRETCH, MOST_STRETCH = 1e-6, 1e10
OVERESTIMATE, MOST_SHRINKING = 0.9, 0.5


class Change(NamedTuple):
    """H has become  stretch H + gain gain' - loss loss', in scaled variables."""

    stretch: float
    gain: Vector
    loss: Vector


class QuasiNewton:
    """H acts on the scaled nonlinear columns. The arguments are whole vectors in the user's units.

    The methods that change H return the flags for the log.
    """

    diagonal: Vector
    first_diagonal: Vector  # which the pairs have modified
    terms: list[Vector]  # of the updates as a sum: each gain, and then its loss

    def __init__(self, nonlinear: Mask, unit: Vector, options: SnoptOptions, memory: Memory | None) -> None:
        self.size = len(nonlinear)
        self.columns = np.flatnonzero(nonlinear).astype(np.intc)
        self.unit = unit[self.columns]
        self.is_limited = options.hessian != "full"
        self.factors: BfgsFactors = (LimitedBfgsFactors if self.is_limited else FullBfgsFactors)(
            self.columns, self.size
        )
        self.most_updates = options.hessian_updates if self.is_limited else options.hessian_frequency
        self.flush_frequency = options.hessian_flush
        self.skips = self.since_flush = 0
        self._begin(np.ones(len(self.columns)) if memory is None else memory.diagonal * self.unit**2)
        for step, turn in memory.pairs if memory else ():
            self._multiply(step / self.unit, turn * self.unit)

    @property
    def is_identity(self) -> bool:
        return not self.pairs and bool((self.first_diagonal == 1).all())

    def memory(self) -> Memory:
        pairs = [(delta * self.unit, turn / self.unit) for delta, turn in self.pairs]
        return Memory(self.columns, self.first_diagonal / self.unit**2, pairs)

    def times(self, step: Vector) -> Vector:
        return self._spread(self.factors.times(step[self.columns] / self.unit) / self.unit)

    def curvature(self, step: Vector) -> float:
        return float(step @ self.times(step))

    def as_sum(self, point: Point) -> HessianSum:
        """For a limited memory."""
        diagonal = Triplets(self.columns, self.columns, self.first_diagonal, (self.size, self.size))
        vectors = np.array(list(map(self._spread, self.terms)))
        signs = np.resize([1.0, -1.0], len(self.terms))
        return HessianSum(diagonal, LowRank(vectors, signs) if self.terms else None)

    def reset(self, keep_diagonal: bool) -> str:
        middle = float(np.median(self.diagonal)) if keep_diagonal and self.pairs else inf
        if 0 < middle < inf:
            self._begin(
                np.clip(np.nan_to_num(self.diagonal), middle / DIAGONAL_SPREAD, middle * DIAGONAL_SPREAD)
            )
        else:
            self._begin(np.ones(len(self.columns)))
        return "R"

    def skip(self) -> str:
        self.skips = (self.skips + 1) % MOST_SKIPS
        if self.skips:
            return "n"
        self.reset(keep_diagonal=True)
        return "nr"

    def update(self, step: Vector, gradient_change: Vector) -> tuple[str, Change | None]:
        """Return the change as well, unless there was a reset too."""
        flags = self._make_room()
        delta, y = step[self.columns] / self.unit, gradient_change[self.columns] * self.unit
        q = self.factors.times(delta)
        measured, modelled = float(delta @ y), float(delta @ q)
        if not (0 < measured < inf and 0 < modelled * LEAST_STRETCH < inf):
            return flags + self.skip(), None
        stretch = self._choose_stretch(y, measured, modelled)
        if stretch != 1 or not self.pairs:
            self.diagonal, self.first_diagonal = stretch * self.diagonal, stretch * self.first_diagonal
            self.factors.stretch(stretch)
            self.terms = [sqrt(stretch) * term for term in self.terms]
            flags += "s"
        gain, loss = y / sqrt(measured), q * sqrt(stretch) / sqrt(modelled)
        self._multiply(delta, (gain - loss) / sqrt(stretch * modelled))
        self.skips, self.since_flush = 0, self.since_flush + 1
        return flags, None if "R" in flags else Change(stretch, self._spread(gain), self._spread(loss))

    def _choose_stretch(self, y: Vector, measured: float, modelled: float) -> float:
        """BFGS is slow to correct curvature that is too large, so that is scaled down (Al-Baali 1998).

        A limited memory learns little, so it starts from the larger estimate of Shanno and Phua (1978).
        """
        ratio = measured / modelled
        if self.pairs:
            return max(ratio, MOST_SHRINKING) if ratio < OVERESTIMATE else 1.0
        if self.is_limited:
            ratio = float(y @ (y / self.diagonal)) / measured
        return min(max(ratio, LEAST_STRETCH), MOST_STRETCH)

    def _make_room(self) -> str:
        if self.since_flush >= self.flush_frequency:
            self.since_flush = 0
            return self.reset(keep_diagonal=False)
        return self.reset(self.is_limited) if len(self.pairs) >= self.most_updates else ""

    def _begin(self, diagonal: Vector) -> None:
        self.diagonal = self.first_diagonal = diagonal
        self.pairs: list[tuple[Vector, Vector]] = []
        self.terms = []
        self.factors.reset(diagonal)

    def _multiply(self, delta: Vector, turn: Vector) -> None:
        q = self.factors.times(delta)
        self.diagonal = self.diagonal + turn * (2 * q + (delta @ q) * turn)
        self.factors.update(delta, turn)
        if self.is_limited:
            loss = q / (length := np.sqrt(delta @ q))
            self.terms += [loss + length * turn, loss]
        self.pairs.append((delta, turn))

    def _spread(self, vector: Vector) -> Vector:
        whole = np.zeros(self.size)
        whole[self.columns] = vector
        return whole
