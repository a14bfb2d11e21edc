"""What the three QP solvers have in common: they propose steps for the superbasic variables."""

from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals, reals


class DirectionSolver:
    """On its own it proposes steepest descent. The superbasics keep their order when one is removed."""

    def __init__(self, space: NullSpace) -> None:
        self.space = space
        self.basis = space.basis
        self.work = reals(space.matrix.size)
        self.exact = False  # an unblocked step reaches the minimizer
        self.misled = False  # it has drifted from the true reduced Hessian
        self.singular = False  # the latest superbasic added no curvature

    def add(self) -> int:
        """There is a new last superbasic."""
        return 0

    def remove(self, k: int) -> None:
        """Superbasic k has become nonbasic."""

    def exchange(self, k: int, pivot_row: Reals) -> None:
        """Superbasic k has traded places with a basic variable, whose row of inv(B) S is `pivot_row`."""

    def propose(self, gradient: Reals, step: Reals) -> int:
        for k in range(self.basis.superbasics):
            step[k] = -gradient[k]
        return 0

    def learn(self, step: Reals, best_length: float) -> None:
        """The null space holds this step's curvature. `best_length` is relative to the proposal."""

    def condition(self) -> float:
        return 0.0
