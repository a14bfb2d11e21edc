"""The QP subproblems on factors of the KKT matrix, for which the number of superbasics does not matter."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.interior.kkt_system import KktSystem, LowRank, Qp, TooMuchFill
from snopt_py.interior.predictor_corrector import Estimate
from snopt_py.interior.solver import Answer, KktSolver
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.outcome import Outcome
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.nlp.subproblem.qp_subproblem import Direction
from snopt_py.qp.scaling import power_of_two

MOST_ATTEMPTS = 4
FLATTEST = 1e-2  # rows are scaled to a largest entry of 1, but flatter ones only as much as this is


class HessianSum(NamedTuple):
    """H is the matrix, plus the low-rank term, plus the damping times I on the nonlinear columns."""

    matrix: Triplets
    low_rank: LowRank | None = None
    damping: float = 0.0
    may_be_indefinite: bool = False
    is_trusted: bool = False  # even where it is negative


class KktSubproblems:
    """In elastic mode each nonlinear row gets two more columns, which follow the problem's own."""

    def __init__(
        self,
        linearization: Linearization,
        curvature: Callable[[Point], HessianSum],
        kkt: KktSystem,
        state: Integers,
        monitor: Monitor,
    ) -> None:
        self.linearization = linearization
        self.curvature = curvature
        self.monitor = monitor
        self.n, self.unit = linearization.n, linearization.unit
        self.elastic_rows = np.repeat(np.flatnonzero(linearization.elastic[self.n :]), 2)
        self.kkts = {0: kkt}  # by the number of extra columns
        self.solver = KktSolver(kkt, monitor)
        self.state: Integers = np.minimum(state, SUPERBASIC)  # none is basic
        self.extra_state = np.zeros(0, np.intc)
        self.multipliers = np.zeros(len(self.unit) - self.n)

    @property
    def superbasics(self) -> int:
        return max(int(np.count_nonzero(self.state == SUPERBASIC)) - len(self.multipliers), 0)

    @property
    def factor_nonzeros(self) -> int:
        return int(self.kkts[0].factors.nonzeros)

    def solve(self, point: Point, weight: float, error: float) -> Direction:
        """A step from a feasible point must lead downhill, so negative curvature along it is damped away."""
        curvature = self.curvature(point)
        try:
            self._load(point, curvature, weight)
        except TooMuchFill:
            return self._direction(point, Answer(Outcome.ILL_CONDITIONED), weight)
        damping = curvature.damping
        for _ in range(MOST_ATTEMPTS):
            answer = self.solver.solve(
                self._guess(), self.linearization.tolerance, damping, curvature.is_trusted
            )
            direction = self._direction(point, answer, weight)
            step = (direction.step / self.unit[: self.n])[self.linearization.nonlinear]
            if (
                not answer.estimate
                or self.bend >= 0
                or point.gradient @ direction.step < 0
                or self._is_infeasible()
            ):
                break
            damping = self.solver.shift - 2 * self.bend / float(step @ step or 1.0)
        return direction

    def tighten(self) -> None:
        """These subproblems are never loose."""

    def _load(self, point: Point, curvature: HessianSum, weight: float) -> None:
        bounds, n, rows = self.linearization, self.n, self.elastic_rows[: None if weight else 0]
        matrix, extra = bounds.jacobian(point), len(rows)
        steepness = matrix.absolute().row_maxima()
        factors = power_of_two(np.where(steepness > 0, np.maximum(steepness, FLATTEST), 1.0))
        matrix = matrix._replace(value=matrix.value / factors[matrix.row])
        self.unit = bounds.unit * np.append(np.ones(n), factors)
        shape, signs = (matrix.shape[0], n + extra), np.resize([1.0, -1.0], extra)
        lower, upper = ((side - point.values) / self.unit for side in (bounds.lower, bounds.upper))
        low_rank = curvature.low_rank
        qp = Qp(
            curvature.matrix._replace(shape=(n + extra, n + extra)),
            matrix._replace(shape=shape).plus(Triplets(rows, n + np.arange(extra), signs, shape)),
            np.append(point.gradient * self.unit[:n], weight * self.unit[n + rows]),
            self._with_extra(lower, np.zeros(extra)),
            self._with_extra(upper, np.full(extra, np.inf)),
            low_rank and low_rank._replace(vectors=np.pad(low_rank.vectors, ((0, 0), (0, extra)))),
        )
        if len(self.extra_state) != extra:
            self.extra_state = np.full(extra, AT_LOWER, np.intc)
        self.solver.kkt = self.kkts.setdefault(extra, KktSystem())
        self.solver.shiftable = (
            np.append(bounds.nonlinear, np.zeros(extra)) if curvature.may_be_indefinite else None
        )
        self.solver.kkt.load(qp)

    def _with_extra(self, vector: np.ndarray, extra: np.ndarray) -> np.ndarray:
        return np.concatenate([vector[: self.n], extra, vector[self.n :]])

    def _guess(self) -> Estimate:
        state = self._with_extra(self.state, self.extra_state)
        return Estimate(np.zeros(len(state)), self.multipliers * self.unit[self.n :], state)

    def _is_infeasible(self) -> bool:
        qp = self.solver.kkt.qp
        return bool(np.maximum(qp.lower, -qp.upper).max() > self.linearization.tolerance)

    def _direction(self, point: Point, answer: Answer, weight: float) -> Direction:
        bounds, n, outcome = self.linearization, self.n, answer.outcome
        end, is_violated, self.bend = point.x, np.zeros(len(self.multipliers), bool), 0.0
        if estimate := answer.estimate:
            wide = self.solver.kkt.n
            self.state, self.extra_state = np.delete(estimate.state, slice(n, wide)), estimate.state[n:wide]
            self.multipliers = estimate.multipliers / self.unit[n:]
            end = np.clip(point.x + estimate.value[:n] * self.unit[:n], bounds.lower[:n], bounds.upper[:n])
            if answer.is_exact:
                end = np.select(
                    [self.state[:n] == AT_LOWER, self.state[:n] == AT_UPPER],
                    [bounds.lower[:n], bounds.upper[:n]],
                    end,
                )
            is_outside = (self.extra_state == SUPERBASIC) & (estimate.value[n:wide] > bounds.tolerance)
            is_violated[self.elastic_rows[: wide - n][is_outside]] = True
            self.bend = self.solver.kkt.curvature(estimate.value[:wide])
        elif outcome is Outcome.NO_PROGRESS:
            may_conflict = not weight and len(self.elastic_rows) and self._is_infeasible()
            outcome = Outcome.INFEASIBLE if may_conflict else Outcome.ILL_CONDITIONED
        step = end - point.x
        return Direction(
            outcome=outcome,
            step=step,
            row_step=point.jacobian.times(step),
            end=end,
            first_feasible=np.zeros(n),
            multipliers=self.multipliers,
            is_violated=is_violated,
            curvature=abs(self.bend),
            flags="i" * bool(is_violated.any() or outcome is Outcome.INFEASIBLE)
            + "m" * bool(self.solver.shift),
        )
