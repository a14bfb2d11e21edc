"""The interface of the methods that find a direction for the superbasic variables, from  Z'HZ p = -Z'g.

They are a Cholesky factor, a quasi-Newton factor and conjugate gradients (Gill, Murray and Saunders 2005).
Each hears of every change to the columns of Z, so that entry k of its vectors is always superbasic k.
"""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals


class DirectionSolver:
    """This base class gives steepest descent. The superbasics keep their order when one is removed."""

    def __init__(self, space: NullSpace) -> None:
        self.space = space
        self.basis = space.basis
        self.work = work_reals(space.matrix.size)
        self.exact = False  # If true, a step that no bound blocks reaches the minimizer in the subspace.
        self.has_drifted = False  # If true, the factor has drifted from Z'HZ and must be formed again.

    @property
    def singular(self) -> bool:
        return self.is_singular()

    def is_singular(self) -> bool:
        """Say whether the reduced Hessian is known to have an eigenvalue that is not positive."""
        return False

    def clear(self) -> None:
        """Follow the removal of all the superbasics."""
        self.has_drifted = False

    def add(self) -> int:
        """Follow the addition of a last superbasic."""
        return 0

    def remove(self, k: int) -> None:
        """Follow the removal of superbasic k."""

    def exchange(self, k: int, pivot_row: Reals) -> None:
        """Follow the exchange of superbasic k with a basic variable, whose row of inv(B) S is given."""

    def solve(self, gradient: Reals, step: Reals) -> int:
        """Put the direction for this reduced gradient in `step`."""
        for k in range(self.basis.superbasics):
            step[k] = -gradient[k]
        return 0

    def update(self, step: Reals, best_length: float) -> None:
        """Learn from the curvature along `step`, which the null space holds.

        The minimizer along it lies at `best_length` times the direction that `solve` gave.
        """

    def condition(self) -> float:
        """Return a lower bound on the condition number of the reduced Hessian, or 0 if none is known."""
        return 0.0
