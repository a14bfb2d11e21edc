"""What a caller tells a QP method: what has changed since the last program, and what is wanted now."""

from collections.abc import Callable
from typing import NamedTuple

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.result import Goal, QpStatus
from snopt_py.qp.settings import UNLIMITED


class RankTwoUpdate(NamedTuple):
    """The Hessian has become  scale H + added added' - removed removed'."""

    scale: float
    added: Reals
    removed: Reals


class Changes(NamedTuple):
    """The parts in which a program differs from the one before. A method keeps what depends on the others."""

    bounds: bool = True
    cost: bool = True
    matrix: bool = True
    hessian: bool = True
    update: RankTwoUpdate | None = None  # If this is how the Hessian changed, its factors can follow.


class Allowance(NamedTuple):
    """The work after which a QP may be cut short, counted from its first feasible point."""

    iterations: int
    new_superbasics: int


class Request(NamedTuple):
    """A method that has no way to end early ignores the fields that would let it."""

    feasibility_tolerance: float
    optimality_tolerance: float
    goal: Goal = Goal()
    # If the constraints cannot be met to the first tolerance, the method tries again with this one.
    loose_tolerance: float = 0.0
    iteration_limit: int = UNLIMITED  # Like the limit in the settings, it applies to the run's count.

    allowance: Allowance | None = None
    # It is enough if the reduced gradients fall to this share of the largest at the first feasible point.
    reduction: float | None = None
    # This is called with the number of steps since the first feasible point. A status ends the solve.
    after_step: Callable[[int], QpStatus | None] | None = None

    # A method that convexifies an indefinite H adds at least this to the diagonal of the nonlinear columns.
    least_shift: float = 0.0
    trusts_hessian: bool = False  # The method should first seek a local solution with no larger shift.
    # If not, the caller would relax the rows instead, so the method need not try hard on a marginal QP.
    wants_huge_multipliers: bool = True
