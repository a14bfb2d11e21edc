"""The Lagrangian's own Hessian, plus a multiple of I that grows when the line search cuts a step short.

That damping does the work of a trust region, as in the method of Levenberg and Marquardt.
"""

import numpy as np

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Vector, function_rows, nonlinear_columns
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel, Reset, Update
from snopt_py.qp.program import Hessian, HessianSum

FIRST_DAMPING = 1.0  # It stands in for the curvature of the constraints, until there are multipliers.
LEAST_DAMPING = 1e-10  # Below this, the damping is dropped.
RELAXATION = 0.05  # A full step multiplies the damping by this.
TRUST = 3  # After this many full steps in a row, negative curvature is believed.
FULL, SHORT, SHORTEST = 0.99, 0.3, 1e-3  # These are step lengths.


class ExactHessian(HessianModel):
    may_be_indefinite = True

    def __init__(self, hessians: Hessians, unit: Vector, multipliers: Vector) -> None:
        self.hessians, self.evaluator = hessians, (evaluator := hessians.evaluator)
        self.rows = function_rows(evaluator.problem)
        self.unit = unit[: len(evaluator.problem.cost)]
        self.multipliers = multipliers.copy()
        self.damping = FIRST_DAMPING * (evaluator.constraints is not None and not multipliers.any())
        self.full_steps = 0  # It counts those in a row.
        self._latest: tuple[Point, HessianSum] | None = None

    def operator(self, point: Point) -> Hessian:
        matrix, columns = (
            self.entries(point).matrix,
            np.flatnonzero(nonlinear_columns(self.evaluator.problem)),
        )
        return matrix.plus(
            Triplets(columns, columns, np.full(len(columns), self.damping), matrix.shape)
        ).compressed()

    def entries(self, point: Point) -> HessianSum:
        if self._latest is None or self._latest[0] is not point:
            matrix = self.hessians.at(point, self.multipliers, self.evaluator.sense)
            scaled = matrix._replace(value=matrix.value * self.unit[matrix.row] * self.unit[matrix.column])
            self._latest = point, HessianSum(scaled)
        return self._latest[1]

    def update(self, accepted: AcceptedStep) -> Update:
        """After a short step, the damping is about what would have made it a full one."""
        length, step = accepted.length, accepted.direction.step / self.unit
        self.multipliers[self.rows] = accepted.multipliers
        self.full_steps = self.full_steps + 1 if length >= FULL else 0
        self.is_trusted = self.full_steps >= TRUST
        if length >= FULL:
            self.damping = RELAXATION * self.damping if self.damping > LEAST_DAMPING else 0.0
        elif length < SHORT:
            needed = (1 / max(length, SHORTEST) - 1) * abs(accepted.direction.curvature) / float(step @ step)
            self.damping = max(2 * self.damping, SHORT * needed, LEAST_DAMPING)
        return Update()

    def reset(self, kind: Reset) -> None:
        self._latest = None
        if kind is Reset.PARTLY:
            self.damping = max(FIRST_DAMPING, 10 * self.damping)
        else:
            self.damping, self.multipliers = FIRST_DAMPING, np.zeros(len(self.multipliers))
