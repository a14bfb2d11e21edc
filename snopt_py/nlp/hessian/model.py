"""The interface of every model of the Hessian of the Lagrangian. A model acts on the scaled columns."""

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import HessianSum
from snopt_py.qp.request import RankTwoUpdate


class AcceptedStep:
    """It refers to the state of a method, which overwrites that state at each step."""

    def __init__(
        self, old: Point, reached: Point, direction: Direction, multipliers: Reals, length: float = 1.0
    ) -> None:
        """The multipliers are the estimates for the nonlinear rows, after the step."""
        self.old, self.reached, self.direction, self.multipliers, self.length = (
            old,
            reached,
            direction,
            multipliers,
            length,
        )


class HessianModel:
    """A method that multiplies by H takes the `operator`. One that factorizes H takes the `entries`.

    A multiple of I as large as `damping` belongs on the nonlinear columns besides. If H `is_trusted`, recent
    steps suggest that even its negative curvature is right. `change` describes the latest update.
    """

    may_be_indefinite: bool
    is_trusted: bool
    damping: float
    operator: HessianOperator | None
    entries: HessianSum  # Only the lower triangle of its matrix counts.
    change: RankTwoUpdate

    def entries_at(self, point: Point) -> HessianSum:
        self.find_entries(point)
        return self.entries

    def take_step(self, accepted: AcceptedStep) -> int:
        """This is `update` for a caller that is not compiled."""
        return self.update(accepted)

    def find_entries(self, point: Point) -> bool:
        """Bring `entries` up to date. Return False if that is still the same object."""
        raise NotImplementedError

    def update(self, accepted: AcceptedStep) -> int:
        """Return the flags that describe the update."""
        raise NotImplementedError

    def reset(self, wholly: bool) -> None:
        """Unless it is reset wholly, H keeps what is known of the scale of the curvature."""
        raise NotImplementedError
