"""A primal-dual interior method for QPs, with Mehrotra's predictor and corrector."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.interior.kkt_system import FIXED, KktSystem
from snopt_py.linalg.sparse.arrays import Integers, Reals, largest
from snopt_py.linalg.sparse.coo import sums
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC

MOST_ITERATIONS = 150
PATIENCE = 25  # iterations that fail to halve the error
JAM, JAMMED = 6, 0.15  # so many steps, which add up to less than this
MARGIN = 15.0
TO_BOUNDARY = 0.995
REFINEMENT = 1e-8
FAR = 1e4  # a bound with this much more room than is usual starts with a lower price


class Estimate(NamedTuple):
    """Of a QP's solution. A variable that is on no bound is SUPERBASIC."""

    value: Reals
    multipliers: Reals
    state: Integers


class _Step(NamedTuple):
    value: Reals
    multipliers: Reals
    room: Reals
    price: Reals


class PredictorCorrector:
    """Each finite bound has a `room` and a `price`, both positive. The room need not be the true one yet."""

    def __init__(self, kkt: KktSystem, factorize: Callable[[Reals], bool]) -> None:
        """`factorize` may shift H. It returns False if the run must end."""
        self.kkt, self.factorize = kkt, factorize
        lower, upper = kkt.qp.lower, kkt.qp.upper
        self.is_fixed = lower == upper
        sides = [np.flatnonzero(np.isfinite(bound) & ~self.is_fixed) for bound in (lower, upper)]
        self.variable = np.concatenate(sides)
        self.sign = np.repeat([1.0, -1.0], [len(side) for side in sides])
        self.bound = np.concatenate([lower[sides[0]], upper[sides[1]]])
        self.errors: list[float] = []
        self.lengths: list[float] = []

    def run(self, tolerance: float) -> float:
        """Return the error that is left."""
        while self._measure() > tolerance and self._is_gaining():
            if not self.factorize(self._gather(self.price / self.room) + FIXED * self.is_fixed):
                break
            gap = self.room * self.price
            predictor = self._solve(-gap, 1.0)
            length = self._longest(predictor)
            reached = (self.room + length * predictor.room) @ (self.price + length * predictor.price)
            target = (reached / gap.sum()) ** 3 * gap.mean() if len(gap) else 0.0
            step = self._solve(target - gap - length * predictor.room * predictor.price, REFINEMENT)
            self._move(step, min(TO_BOUNDARY * self._longest(step, np.inf), 1.0))
        return self.errors[-1]

    def estimate(self) -> Estimate:
        """A bound is taken to be active if its room is shrinking faster than its price."""
        state = np.where(self.is_fixed, AT_LOWER, SUPERBASIC).astype(np.intc)
        is_active = self.shrinkage < 0
        state[self.variable[is_active]] = np.where(self.sign[is_active] > 0, AT_LOWER, AT_UPPER)
        return Estimate(self.value, self.multipliers, state)

    def start(self, boldness: float) -> bool:
        """From the minimizer with a spring on each bounded variable, pushed well inside.

        Prices grow only slowly, so a problem whose multipliers are huge needs a bold start.
        """
        self.errors, self.lengths = [], []
        qp, n = self.kkt.qp, self.kkt.n
        self.value, self.multipliers = np.clip(0.0, qp.lower, qp.upper), np.zeros(len(qp.lower) - n)
        if not self.factorize(np.minimum(self._gather(np.ones(len(self.sign))), 1.0) + FIXED * self.is_fixed):
            return False
        gradient, excess = self.kkt.residuals(self.value, self.multipliers)
        step, self.multipliers, _ = self.kkt.solve(-gradient * ~self.is_fixed, -excess, REFINEMENT)
        self.value = self.value + step
        room, price = self._true_room(), -self.sign * step[self.variable]
        usual_room, usual_price = (MARGIN * max(-each.min(initial=0.0), 0.01) for each in (room, price))
        usual_price *= boldness
        self.room = np.maximum(room, 0.0) + usual_room
        self.price = (np.maximum(price, 0.0) + usual_price) * np.minimum(FAR * usual_room / self.room, 1.0)
        self.shrinkage = self.room - self.price
        return True

    def _measure(self) -> float:
        """The largest of the relative errors in the rows, in the gradient and in the objective."""
        gradient, self.excess = self.kkt.residuals(self.value, self.multipliers)
        self.imbalance = (gradient - self._gather(self.sign * self.price)) * ~self.is_fixed
        self.misfit = self._true_room() - self.room
        x, cost = self.value[: self.kkt.n], self.kkt.qp.cost
        primal = max(largest(self.excess), largest(self.misfit / (1 + self.room))) / (1 + largest(self.value))
        dual = largest(self.imbalance) / (
            1 + max(largest(cost), largest(self.multipliers), largest(self.price))
        )
        gap = self.room @ self.price / (1 + abs(cost @ x) + abs(gradient @ self.value))
        self.errors.append(float(np.max([primal, dual, gap])))
        return self.errors[-1]

    def _is_gaining(self) -> bool:
        errors, is_jammed = self.errors, len(self.lengths) >= JAM and sum(self.lengths[-JAM:]) < JAMMED
        is_recent = len(errors) <= PATIENCE or min(errors[-PATIENCE:]) < 0.5 * min(errors[:-PATIENCE])
        return len(errors) <= MOST_ITERATIONS and is_recent and not is_jammed

    def _solve(self, gap_change: Reals, tolerance: float) -> _Step:
        pull = (gap_change - self.price * self.misfit) / self.room
        force = self._gather(self.sign * pull) - self.imbalance
        step, multiplier_step, _ = self.kkt.solve(force, -self.excess, tolerance)
        room_step = self.sign * step[self.variable] + self.misfit
        return _Step(step, multiplier_step, room_step, (gap_change - self.price * room_step) / self.room)

    def _longest(self, step: _Step, most: float = 1.0) -> float:
        fastest = -min((step.room / self.room).min(initial=0.0), (step.price / self.price).min(initial=0.0))
        return float(min(1 / fastest, most)) if fastest > 0 else most

    def _move(self, step: _Step, length: float) -> None:
        self.lengths.append(length)
        self.shrinkage = step.room / self.room - step.price / self.price
        self.value = self.value + length * step.value
        self.multipliers = self.multipliers + length * step.multipliers
        self.room, self.price = self.room + length * step.room, self.price + length * step.price

    def _true_room(self) -> Reals:
        return np.asarray(self.sign * (self.value[self.variable] - self.bound))

    def _gather(self, by_bound: Reals) -> Reals:
        return sums(self.variable, by_bound, len(self.is_fixed))
