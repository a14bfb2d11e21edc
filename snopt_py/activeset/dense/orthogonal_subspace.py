"""The reduced Hessian's factor by orthogonal transformations (Stoer 1971; Gill, Hammarling et al. 1986).

The Hessian is given as H = G'G, and the objective may be  c'x + |Gx - t|^2 / 2.  An orthogonal P makes

    M = P'G,        M Z_R = (R; 0),        e = P'(Gx - t).

So R is never computed from products with H, and it has the condition of G, not of H. The Newton step solves

    R p_R = -u,        where  u = R^-T Z_R'g,  which is also  e_R + R^-T Z_R'c.

The second form is used where there is a t. It does not pass through the gradient, and so keeps its accuracy.
It knows nothing of penalties, so an objective with a t must not be combined with elastic bounds.

    Delete   Z_R gains the column z. A Householder reflection of the rows of M below R gathers the rest of
             M z into R's new diagonal.
    Add      Each rotation of two columns of R is followed by a rotation of two rows, which M and e share.

Invariant: M has a spare row of zeros, so that a singular R fits.
"""

import numpy as np
from cython.cimports.libc.math import copysign, fabs, sqrt
from cython.cimports.snopt_py.linalg.inline import row_times
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy, fill, inner, max_norm
from scipy.linalg.lapack import dgeqp3, dormqr

from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING, SUM_ROUNDING
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program, SumOfSquares
from snopt_py.qp.square_root import cholesky_factor

RESIDUAL_ROUNDING = 1e-15  # This is the error in e, relative to the terms of Gx - t.
EXACT_FIT = 30.0  # If e is within this many times its error, the multipliers are noise.
LAPACK_BLOCK = 64  # LAPACK gets this much workspace for each column.


class OrthogonalSubspace(Subspace):
    """`rows` is (M P't e), and `lengths` has those of the columns of G. `image` is R p_R."""

    def __init__(self, tq: TqFactors, hessian: HessianOperator, rank_tolerance: float) -> None:
        Subspace.__init__(self, tq, hessian, rank_tolerance)
        self.n = n = tq.matrix.n
        self.image, self.u, self._row = work_reals(n + 1), work_reals(n + 1), work_reals(n + 2)
        self._factored: tuple[Program, Reals] | None = None
        self.has_residual = self.is_settled = False

    def square_root(self, program: Program) -> Reals:
        """Return G. The fixed columns of a matrix H are left out, since they need not be convex."""
        if isinstance(program.hessian, SumOfSquares):
            return program.hessian.factor
        if (root := self.hessian.square_root()) is not None:
            return root
        if self._factored is None or self._factored[0] is not program:
            whole = np.array([program.hessian_times(unit) for unit in np.eye(self.n)]).reshape(self.n, self.n)
            can_move = np.less(program.lower, program.upper)[: self.n]
            self._factored = program, cholesky_factor(whole, can_move, self.rank_tolerance)
        return self._factored[1]

    def clear(self) -> None:
        Subspace.clear(self)
        self.has_residual = False

    def form(self, program: Program, most: int) -> None:
        """Choose Z_R by a QR factorization of G Z with interchanges."""
        self.clear()
        root, n = self.square_root(program), self.n
        rows = np.zeros((len(root) + 1, n + 2))
        rows[: len(root), :n], lengths = root, np.sqrt(np.einsum("ij,ij->j", root, root))
        if isinstance(program.hessian, SumOfSquares):
            rows[: len(root), n] = program.hessian.target
            self.has_residual, self._least_diagonal = True, program.hessian.least_diagonal
        if self.tq.nullity and len(root):
            columns = np.asarray(self.tq.column)[: self.tq.free]
            z = np.asarray(self.tq.q)[: self.tq.nullity, : len(columns)]
            negligible = self._negligible(z, lengths[columns])
            pivoted, order, reflections, _, _ = dgeqp3(rows[:, columns] @ z.T / negligible)
            rank = int(np.append(np.abs(pivoted.diagonal()) <= 1, True).argmax())
            workspace = LAPACK_BLOCK * (n + 2)
            rows = dormqr("L", "T", pivoted[:, : len(reflections)], reflections, rows, workspace)[0]
            z[:], self.factor.size = z[order - 1], min(rank, most)
            self.factor.entry = np.ascontiguousarray(
                np.triu(pivoted[:rank, :rank]) * negligible[order[:rank] - 1]
            )
        self.rows, self.lengths = np.ascontiguousarray(rows), lengths

    def _negligible(self, directions: Reals, lengths: Reals) -> Reals:
        """Return for each direction p the length below which G p counts as zero.

        The second bound is what rounding errors in p itself could give.
        """
        terms = np.linalg.norm(directions * lengths, axis=1)
        stray = np.abs(directions).max(axis=1) * ((directions != 0) * lengths).max(axis=1)
        return np.maximum(np.maximum(self.rank_tolerance * terms, SUM_ROUNDING * stray), np.finfo(float).tiny)

    def extend(self, k: int) -> int:
        size = self.factor.size
        self.tq.swap(k, size)
        self.work[size] = 1.0
        self.tq.combine(self.work, size, size + 1, self.direction)
        for i in range(len(self.rows)):
            self.image[i] = row_times(self.rows, i, self.direction.value, 0, self.n)
        self.products += 1
        self.factor.append(self.image, self._reflect(size))
        self._judge_last_diagonal()
        return 0

    def _reflect(self, first: int) -> float:
        """Gather the entries of `image` from the first on into that one. Return it, which is not negative."""
        height, v = len(self.rows), self.image
        length = sqrt(inner(v[first:height], v[first:height]))
        if length == 0.0:
            return 0.0
        diagonal = -copysign(length, v[first])
        v[first] -= diagonal
        fill(self._row, 0.0)
        for i in range(first, height):
            weight = v[i] / (diagonal * v[first])
            for j in range(self.n + 2):
                self._row[j] += weight * self.rows[i, j]
        for i in range(first, height):
            weight = v[i]
            for j in range(self.n + 2):
                self.rows[i, j] += weight * self._row[j]
        for j in range(self.n + 2 if diagonal < 0.0 else 0):
            self.rows[first, j] = -self.rows[first, j]
        return length

    def _judge_last_diagonal(self) -> None:
        """It is the length of G p, for the p that is conjugate to the other columns. Is that negligible?"""
        last, terms, largest, longest = self.factor.size - 1, 0.0, 0.0, 0.0
        self.factor.conjugate(self.work)
        self.tq.combine(self.work, 0, last + 1, self.direction)
        for k in range(self.direction.count):
            j = self.direction.index[k]
            rate = fabs(self.direction.value[j])
            terms += rate * rate * self.lengths[j] * self.lengths[j]
            largest, longest = max(largest, rate), max(longest, self.lengths[j])
        negligible = max(self.rank_tolerance * sqrt(terms), SUM_ROUNDING * largest * longest)
        self.singular = not fabs(self.factor.entry[last, last]) > negligible
        if self.singular:
            self.factor.entry[last, last] = 0.0

    def follow_addition(self) -> None:
        for k in range(self.factor.size - 1):
            if self.tq.sine[k] != 0.0:
                self.factor.rotate_columns(k, self.tq.cosine[k], self.tq.sine[k])
                cosine, sine = self.factor.row_cosine, self.factor.row_sine
                for j in range(self.n + 2):
                    a, b = self.rows[k, j], self.rows[k + 1, j]
                    self.rows[k, j], self.rows[k + 1, j] = cosine * a + sine * b, cosine * b - sine * a
        was_singular = self.singular
        self.shrink()
        if was_singular and self.factor.size:
            self._judge_last_diagonal()

    def find_gradient(self, program: Program, variables: Variables, tolerance: float) -> float:
        self._cost, self._cost_noise = program.cost, SUM_ROUNDING * max_norm(program.cost)
        if self.has_residual:
            return self._gradient_from_residual(variables, tolerance)
        self._gradient_noise = Subspace.find_gradient(self, program, variables, 0.0)
        if self.factor.size:
            self._gradient_noise += RESIDUAL_ROUNDING * max_norm(self.lengths) * self._terms(variables.value)
        return max(tolerance, self._gradient_noise)

    def _gradient_from_residual(self, variables: Variables, tolerance: float) -> float:
        """A multiplier lambda promises a gain of at most  (lambda / sigma)^2 / 2,  for G's least sigma.

        So the tolerance is relative to sigma |e|. Multipliers can be that accurate only if e leaves out the
        part that is rounding error at a minimizer in the subspace.
        """
        n, terms, square = self.n, self._terms(variables.value), 0.0
        for i in range(len(self.rows)):
            self.rows[i, n + 1] = row_times(self.rows, i, variables.value, 0, n) - self.rows[i, n]
            square += self.rows[i, n] * self.rows[i, n]
        self._residual_noise, longest = RESIDUAL_ROUNDING * (terms + sqrt(square)), max_norm(self.lengths)
        self._gradient_noise = longest * self._residual_noise + self._cost_noise
        if not self.singular and self._find_u() <= self._residual_noise:
            for i in range(self.factor.size):
                self.rows[i, n + 1] -= self.u[i]

        copy(self._cost, variables.gradient)
        square = 0.0
        for i in range(len(self.rows)):
            residual = self.rows[i, n + 1]
            square += residual * residual
            for j in range(n):
                variables.gradient[j] += residual * self.rows[i, j]
        if sqrt(square) <= EXACT_FIT * self._residual_noise:
            return self._gradient_noise
        noise = 4 * GRADIENT_ROUNDING * longest * sqrt(square) + self._least_diagonal * self._residual_noise
        return max(tolerance * min(self._least_diagonal * sqrt(square), 1.0), noise + self._cost_noise)

    def _terms(self, x: Reals) -> float:
        """Return the size of the terms in G x, whose rounding errors add up at random."""
        total = 0.0
        for j in range(self.n):
            total += (self.lengths[j] * x[j]) * (self.lengths[j] * x[j])
        return sqrt(total)

    def _find_u(self) -> float:
        """Compute u from the residual, and return its length."""
        size = self.factor.size
        fill(self.u, 0.0)
        if self._cost_noise:
            self.tq.project(self._cost, 0, size, self.u)
            self.factor.solve_transposed(self.u, size)
        for i in range(size):
            self.u[i] += self.rows[i, self.n + 1]
        return sqrt(inner(self.u[:size], self.u))

    def is_minimized(self, norm: float, tolerance: float) -> bool:
        """A small gradient does not show that the minimizer is near, unless a whole step has led here."""
        if not self.factor.size or (self.is_settled and norm <= max(tolerance, self._gradient_noise)):
            return True
        return self._find_u() <= self._residual_noise if self.has_residual else norm <= self._gradient_noise

    def find_step(self, reduced: Reals, has_deleted: bool, step: Reals) -> float:
        size = self.factor.size
        fill(self.image, 0.0)
        if has_deleted or self.singular:
            self.image[size - 1] = self.factor.entry[size - 1, size - 1]
            return Subspace.find_step(self, reduced, has_deleted, step)
        if self.has_residual:
            self._find_u()
        else:
            copy(reduced[:size], self.u)
            self.factor.solve_transposed(self.u, size)
        for i in range(size):
            self.image[i] = step[i] = -self.u[i]
        self.factor.solve(step, size)
        return -inner(self.u[:size], self.u)

    def find_curvature(self, divisor: float) -> int:
        self.product.clear()
        self.curvature = 0.0
        for i in range(self.factor.size):
            weight = self.image[i] = self.image[i] / divisor
            self.curvature += weight * weight
            for j in range(self.n if weight else 0):
                self.product.value[j] += weight * self.rows[i, j]
        self.product.list_nonzeros()
        return 0

    def may_fall_for_ever(self) -> bool:
        """A sum of squares cannot, so the cost must."""
        return not self.has_residual or inner(self._cost, self.direction.value) < -self._cost_noise

    def advance(self, length: float, is_blocked: bool) -> None:
        for i in range(self.factor.size):
            self.rows[i, self.n + 1] += length * self.image[i]
        self.is_settled = not is_blocked
