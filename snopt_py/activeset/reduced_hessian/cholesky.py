"""Newton directions from the factor R'R = Z'HZ, which follows each change to Z (Murtagh and Saunders 1978).

    Addition     R gains a column, under inertia control.
    Removal      Column k of R is deleted, and Givens rotations restore the triangle.
    Exchange     With the pivot row w, each other column z_i of Z becomes z_i - (w_i / w_k) z_k, and z_k
                 becomes -z_k / w_k. The same operations on the columns of R are a change of rank one.
    H +- v v'    With R'w = Z'v and s = 1 +- w'w, R becomes  R +- w (Z'v)' / (1 + sqrt(s)).

Givens rotations make R triangular again after a change of rank one (Gill, Golub, Murray and Saunders 1974).

Invariant: Z'HZ = R'R - u u', where u is zero unless Z'HZ has a negative eigenvalue. Between iterations only
the last entry of u is nonzero. An exchange spreads it, and the removal that follows gathers it again by
hyperbolic rotations.
"""

from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, fill

from snopt_py.activeset.core.reduced_hessian_factor import ReducedHessianFactor
from snopt_py.activeset.reduced_hessian.direction import DirectionSolver
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.qp.request import RankTwoUpdate

# A pivot this small, relative to the terms whose difference it is, counts as zero.
CANCELLATION = 1e-13
# A modification is refused if it would change the determinant of R'R by this factor or its inverse.
SAFE_RATIO = 1e-6


class Cholesky(DirectionSolver):
    def __init__(self, space: NullSpace) -> None:
        super().__init__(space)
        self.inertia = ReducedHessianFactor(CANCELLATION)
        self.factor = self.inertia.factor
        self.other = work_reals(len(self.work))
        self.negative_part = work_reals(
            len(self.work)
        )  # This is u. It is kept only while Z'HZ is indefinite.
        self.exact = True

    def is_singular(self) -> bool:
        return self.inertia.singular

    def _is_indefinite(self) -> bool:
        return self.inertia.last_pivot < 0.0

    def clear(self) -> None:
        self.factor.size, self.has_drifted = 0, False
        self.inertia.mark_definite()

    def add(self) -> int:
        self.space.expand_unit(self.factor.size)
        self.space.multiply_hessian()
        self.space.reduce(self.space.product.value, self.work)
        self.inertia.append(self.work, self.space.curvature, self.space.noise)
        self._set_negative_part()
        return 0

    def _set_negative_part(self) -> None:
        last = self.factor.size - 1
        for i in range(last + 1 if self._is_indefinite() else 0):
            self.negative_part[i] = sqrt(-self.inertia.last_pivot) if i == last else 0.0

    def remove(self, k: int) -> None:
        self.factor.remove(k)
        last = self.factor.size - 1
        if last >= 0 and self._is_indefinite():
            self._remove_from_negative_part(k)
        elif last < 0 or not (self.inertia.singular and self._is_negligible(last)):
            self.inertia.mark_definite()

    def _remove_from_negative_part(self, k: int) -> None:
        """Delete entry k of u, and gather the rest into the last pivot, which may then be positive."""
        last = self.factor.size - 1
        for i in range(k, last + 1):
            self.negative_part[i] = self.negative_part[i + 1]
        if not self.factor.downdate(self.negative_part):
            self.has_drifted = True
        r, u = self.factor.entry[last, last], self.negative_part[last]
        self.inertia.set_last_pivot((r - u) * (r + u), CANCELLATION * u * u)
        self._set_negative_part()

    def _is_negligible(self, k: int) -> bool:
        """Say whether diagonal k of R is rounding error, relative to its column."""
        square = 0.0
        for i in range(k + 1):
            square += self.factor.entry[i, k] * self.factor.entry[i, k]
        return self.factor.entry[k, k] * self.factor.entry[k, k] <= CANCELLATION * CANCELLATION * square

    def exchange(self, k: int, pivot_row: Reals) -> None:
        for i in range(self.factor.size):
            self.work[i] = self.factor.entry[i, k]
            self.other[i] = -pivot_row[i] / pivot_row[k]
            self.factor.entry[i, k] /= -pivot_row[k]
        self.other[k] = 0.0
        if self._is_indefinite():
            for i in range(self.factor.size):
                self.negative_part[i] += self.negative_part[k] * self.other[i]
            self.negative_part[k] /= -pivot_row[k]
        self.factor.add_outer_product(self.work, self.other, k)

    def solve(self, gradient: Reals, step: Reals) -> int:
        DirectionSolver.solve(self, gradient, step)
        self.inertia.solve(step)
        return 0

    def update(self, step: Reals, best_length: float) -> None:
        """Check R against the true curvature, which also restores a pivot that cancellation had hidden."""
        last = self.factor.size - 1
        if not self.inertia.singular:
            self.has_drifted = self.inertia.has_drifted(best_length)
        elif self.space.curvature > self.space.noise:
            self.factor.entry[last, last] = sqrt(self.space.curvature) / fabs(step[last])
            self.inertia.mark_definite()

    def follow_update(self, update: RankTwoUpdate) -> bool:
        """This is `follow` for a caller that is not compiled."""
        return self.follow(update)

    def follow(self, update: RankTwoUpdate) -> bool:
        """Make the same change in R as was made in H. Return False if R must be formed again instead."""
        if self.inertia.singular:
            return False
        root = sqrt(update.scale)
        for i in range(self.factor.size):
            for j in range(i, self.factor.size):
                self.factor.entry[i, j] *= root
        return self._modify(update.added, 1.0) and self._modify(update.removed, -1.0)

    def _modify(self, v: Reals, sign: float) -> bool:
        """Follow the change of H to H + sign v v', unless cancellation would spoil R."""
        size, square = self.factor.size, 1.0
        fill(self.work, 0.0)
        copy(v, self.work)
        self.space.reduce(self.work, self.other)
        for i in range(size):
            self.work[i] = self.other[i]
        self.factor.solve_transposed(self.work, size)
        for i in range(size):
            square += sign * self.work[i] * self.work[i]
        if not SAFE_RATIO < square < 1.0 / SAFE_RATIO:
            return False
        for i in range(size):
            self.other[i] *= sign / (1.0 + sqrt(square))
        self.factor.add_outer_product(self.work, self.other, size - 1)
        return True

    def condition(self) -> float:
        return self.factor.condition()
