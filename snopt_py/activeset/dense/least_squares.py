"""The dense active-set method for least squares and convex QPs (Gill, Hammarling et al. 1986).

It takes the steps of `DenseActiveSet`, but works on a square root of the Hessian, by rotations.
"""

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.vectors import max_norm

from snopt_py.activeset.dense.orthogonal_subspace import OrthogonalSubspace
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.request import Changes
from snopt_py.qp.working_set import WorkingSet


class LeastSquaresActiveSet(DenseActiveSet):
    def square_root(self) -> Reals:
        """Return the G of H = G'G. Its number of rows is the rank."""
        return self._orthogonal.square_root(self.program)

    def adopt(self, working_set: WorkingSet | None) -> None:
        DenseActiveSet.adopt(self, working_set)
        self._orthogonal.is_settled = False

    def reload(self, changed: Changes, guess: Reals) -> None:
        DenseActiveSet.reload(self, changed, guess)
        self._orthogonal.is_settled = False

    def finds_level_edge(self, most_trials: int) -> bool:
        if not (self.at_minimizer and self._may_be_weak()):
            return False
        root = np.zeros((0, self.matrix.n)) if self.hessian is None else self.square_root()
        return self._critical_cone().meets_null_space(root, self.settings.rank_tolerance)

    def _may_be_weak(self) -> bool:
        """Other minimizers need a flat direction within the working set, or a multiplier of zero."""
        self.multipliers.compute_multipliers()
        for j in range(self.matrix.size):
            is_held = (self.tq.place[j] < 0) == (j < self.matrix.n) and not self.variables.is_fixed(j)
            if is_held and fabs(self.multipliers.multiplier[j]) <= self.multipliers.tolerance:
                return True
        return self.tq.nullity > self.subspace.factor.size

    def _new_subspace(self, hessian: HessianOperator) -> Subspace:
        self._orthogonal = OrthogonalSubspace(self.tq, hessian, self.settings.rank_tolerance)
        return self._orthogonal

    def _starts_at_vertex(self) -> bool:
        """With no objective, the steps should rather stay near the first point."""
        return DenseActiveSet._starts_at_vertex(self) and max_norm(self.program.cost) > 0
