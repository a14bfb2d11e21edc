"""The Lagrangian's own Hessian, with a damping term that grows when the line search cuts a step short."""

from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.subproblem.kkt_subproblem import HessianSum
from snopt_py.nlp.subproblem.qp_subproblem import Direction

FIRST_DAMPING = 1.0
RELAXATION, LEAST_DAMPING = 0.05, 1e-10
TRUST = 3  # full steps in a row
SHORT, SHORTEST = 0.3, 1e-3  # step lengths


class ExactHessian:
    """It acts on the scaled columns."""

    def __init__(self, evaluator: Evaluator, unit: Vector, multipliers: Vector) -> None:
        self.evaluator = evaluator
        self.hessians = Hessians(evaluator)
        self.unit = unit[: len(evaluator.problem.cost)]
        self.multipliers = multipliers
        self.damping = FIRST_DAMPING * (evaluator.constraints is not None and not multipliers.any())
        self.full_steps = self.modified_steps = 0  # in a row
        self._latest: tuple[Point, HessianSum] | None = None

    def as_sum(self, point: Point) -> HessianSum:
        if self._latest is None or self._latest[0] is not point:
            matrix = self.hessians.at(point, self.multipliers, self.evaluator.sense)
            scaled = matrix._replace(value=matrix.value * self.unit[matrix.row] * self.unit[matrix.column])
            self._latest = point, HessianSum(scaled, may_be_indefinite=True)
        return self._latest[1]._replace(damping=self.damping, is_trusted=self.full_steps >= TRUST)

    def learn(self, direction: Direction, length: float, multipliers: Vector) -> None:
        """After a short step, the damping is about what would have made it a full one."""
        self.multipliers, scaled = multipliers, direction.step / self.unit
        self.full_steps = (self.full_steps + 1) * (length >= 0.99)
        self.modified_steps = (self.modified_steps + 1) * ("m" in direction.flags)
        if length >= 0.99:
            self.damping *= RELAXATION * (self.damping > LEAST_DAMPING)
        elif length < SHORT:
            needed = (1 / max(length, SHORTEST) - 1) * direction.curvature / float(scaled @ scaled)
            self.damping = max(2 * self.damping, SHORT * needed, LEAST_DAMPING)

    def reset(self, keep_diagonal: bool) -> str:
        self.damping, self._latest = (
            max(FIRST_DAMPING, 10 * self.damping) if keep_diagonal else FIRST_DAMPING,
            None,
        )
        self.multipliers = self.multipliers * keep_diagonal
        return "R"
