"""What a caller tells a QP method: what has changed since the last program, and what is wanted now.

A caller with many programs makes each of these objects once, and changes its fields between the solves.
"""

from collections.abc import Callable

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.settings import UNLIMITED
from snopt_py.qp.status import QpStatus


class Goal:
    """What to minimize once the hard bounds hold: the objective or not, plus weighted elastic violations."""

    def __init__(self, objective: bool = True, is_elastic: bool = False, weight: float = 0.0) -> None:
        self.objective, self.is_elastic, self.weight = objective, is_elastic, weight

    def become(self, other: "Goal") -> bool:
        """Return whether that changed anything."""
        is_new = self.objective != other.objective or self.is_elastic != other.is_elastic
        is_new = is_new or self.weight != other.weight
        self.objective, self.is_elastic, self.weight = other.objective, other.is_elastic, other.weight
        return is_new


class RankTwoUpdate:
    """If it `is_known`, the Hessian has become  scale H + added added' - removed removed'."""

    def __init__(self, scale: float, added: Reals, removed: Reals) -> None:
        self.scale, self.added, self.removed, self.is_known = scale, added, removed, True


class Changes:
    """The parts in which a program differs from the one before. A method keeps what depends on the others."""

    def __init__(
        self,
        bounds: bool = True,
        cost: bool = True,
        matrix: bool = True,
        hessian: bool = True,
        update: RankTwoUpdate | None = None,
    ) -> None:
        """If the update tells how the Hessian changed, its factors can follow."""
        self.bounds, self.cost, self.matrix, self.hessian, self.update = bounds, cost, matrix, hessian, update


class Allowance:
    """The work after which a QP may be cut short, counted from its first feasible point."""

    def __init__(self, iterations: int, new_superbasics: int) -> None:
        self.iterations, self.new_superbasics = iterations, new_superbasics


class Request:
    """A method that has no way to end early ignores the fields that would let it."""

    def __init__(
        self,
        feasibility_tolerance: float,
        optimality_tolerance: float,
        goal: Goal | None = None,
        *,
        loose_tolerance: float = 0.0,
        iteration_limit: int = UNLIMITED,
        allowance: Allowance | None = None,
        reduction: float = -1.0,
        after_step: Callable[[int], QpStatus | None] | None = None,
    ) -> None:
        self.feasibility_tolerance, self.optimality_tolerance = feasibility_tolerance, optimality_tolerance
        self.goal = goal or Goal()
        # If the constraints cannot be met to the first tolerance, the method tries again with this one.
        self.loose_tolerance = loose_tolerance
        self.iteration_limit = iteration_limit  # Like the limit in the settings, it is on the run's count.
        self.allowance = allowance
        # Unless this is negative, the reduced gradients need only fall to this share of the first ones.
        self.reduction = reduction
        # This is called with the number of steps since the first feasible point. A status ends the solve.
        self.after_step = after_step
        # A method that convexifies an indefinite H adds at least this to the nonlinear columns' diagonal.
        self.least_shift = 0.0
        self.trusts_hessian = False  # The method should first seek a local solution with no larger shift.
        # If not, the caller would relax the rows instead, so the method need not try hard on a marginal QP.
        self.wants_huge_multipliers = True
