"""A quasi-Newton Hessian of the nonlinear columns, in product form (Gill, Murray and Saunders 2005, 3.3):

    H = G'G,   where   G = sqrt(D) (I + s1 v1') (I + s2 v2') ... (I + sk vk').

D is the positive diagonal that the last reset left. Each BFGS update appends a factor, with its step s and
with v = (y / sqrt(s'y) - q / sqrt(s'q)) / sqrt(s'q), where q = Hs. So H stays positive definite whatever the
rounding errors. As a sum, that update adds  (q + (s'q) v)(q + (s'q) v)' / s'q  and removes  q q' / s'q.

A full memory multiplies G out. A limited memory keeps the factors, and applies them one by one.
"""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.snopt_py.linalg.inline import row_times
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
    copy,
    fill,
    inner,
    multiply_by,
)

from snopt_py.linalg.sparse.arrays import (
    Integers,
    Reals,
    lengthened,
    reals,
)
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator

# Cancellation affects only Gp, and p'Hp is its square. So this is the square of the usual relative noise.
CANCELLATION = 1e-28
FIRST_ROOM = 8  # The storage for this many updates is doubled whenever it is full.


class BfgsFactors(HessianOperator):
    """`first_diagonal` is D, and `root` is its square root. `history` has s, v and q for each update in turn.

    Unless it is said otherwise, a vector holds the nonlinear columns alone.
    """

    def __init__(self, columns: Integers, size: int) -> None:
        HessianOperator.__init__(self, reals(size))
        self.columns, self.count, self.place = columns, len(columns), work_integers(size, -1)
        for k in range(self.count):
            self.place[self.columns[k]] = k
        self.first_diagonal, self.root, self.work = (
            work_reals(self.count),
            work_reals(self.count),
            work_reals(self.count, 1.0),
        )
        self.history = work_reals(3 * FIRST_ROOM * self.count)
        self.is_dense, self.cancellation = True, CANCELLATION
        self.reset(self.work)

    def __call__(self, x: Reals) -> Reals:
        """Return Hx, for an x that holds all the columns."""
        product = reals(len(self.place))
        self.add_product(np.ascontiguousarray(x), product)
        return product

    def pairs(self) -> Reals:
        """Return s and v for each update since the last reset."""
        return self._stored()[:, :2]

    def times(self, x: Reals, product: Reals) -> None:
        copy(x, self.work)
        self._apply()
        copy(self.work, product)

    def reset(self, diagonal: Reals) -> None:
        self.updates = 0
        for k in range(self.count):
            self.first_diagonal[k] = self.diagonal[self.columns[k]] = diagonal[k]
            self.root[k] = sqrt(diagonal[k])

    def scale(self, factor: float) -> None:
        multiply_by(self.first_diagonal, factor)
        multiply_by(self.root, sqrt(factor))
        multiply_by(self.diagonal, factor)

    def update(self, s: Reals, v: Reals) -> None:
        """Multiply G by I + s v'."""
        if 3 * (self.updates + 1) * self.count > len(self.history):
            with cython.gil:
                self.history = lengthened(as_array(self.history), len(self.history))
        copy(s, self._vector(self.updates, 0))
        copy(v, self._vector(self.updates, 1))
        self.updates += 1

    def find_diagonal(self, diagonal: Reals) -> None:
        for k in range(self.count):
            diagonal[k] = self.diagonal[self.columns[k]]

    def add_product(self, x: Reals, target: Reals) -> int:
        for k in range(self.count):
            self.work[k] = x[self.columns[k]]
        self._apply()
        for k in range(self.count):
            target[self.columns[k]] += self.work[k]
        return 0

    def multiply(self, head: Integers, direction: SparseVector, product: Reals) -> int:
        fill(self.work, 0.0)
        for k in range(direction.count):
            j = head[direction.index[k]]
            if j < len(self.place) and self.place[j] >= 0:
                self.work[self.place[j]] = direction.value[direction.index[k]]
        self._apply()
        for k in range(self.count):
            product[self.columns[k]] = self.work[k]
        self.diagonal_curvature(head, direction)
        return 0

    def _apply(self) -> None:
        """Multiply `work` by H."""
        for k in range(self.count):
            self.work[k] *= self.root[k] * self.root[k]

    def _vector(self, update: int, which: int) -> Reals:
        """Return s, v or q of an update."""
        first = (3 * update + which) * self.count
        return self.history[first : first + self.count]

    def _stored(self) -> Reals:
        return as_array(self.history)[: 3 * self.updates * self.count].reshape(self.updates, 3, self.count)


class FullBfgsFactors(BfgsFactors):
    """`factor` is G. The history is kept only so that a later run can make G again in other units."""

    def __init__(self, columns: Integers, size: int) -> None:
        self.factor, self.image = np.empty((len(columns), len(columns))), work_reals(len(columns))
        BfgsFactors.__init__(self, columns, size)

    def square_root(self) -> Reals:
        root = np.zeros((self.count, len(self.place)))
        root[:, as_array(self.columns)] = self.factor
        return root

    def start_from(self, root: Reals) -> None:
        """Take this square matrix as G. The history then leads back only to the diagonal of G'G."""
        self.reset(np.einsum("ij,ij->j", root, root))
        np.asarray(self.factor)[:] = root

    def reset(self, diagonal: Reals) -> None:
        BfgsFactors.reset(self, diagonal)
        for i in range(self.count):
            for j in range(self.count):
                self.factor[i, j] = self.root[i] if i == j else 0.0

    def scale(self, factor: float) -> None:
        BfgsFactors.scale(self, factor)
        root = sqrt(factor)
        for i in range(self.count):
            for j in range(self.count):
                self.factor[i, j] *= root

    def update(self, s: Reals, v: Reals) -> None:
        fill(self.image, 0.0)
        for i in range(self.count):
            multiple = row_times(self.factor, i, s, 0, self.count)
            for j in range(self.count):
                self.factor[i, j] += multiple * v[j]
                self.image[j] += self.factor[i, j] * self.factor[i, j]
        for k in range(self.count):
            self.diagonal[self.columns[k]] = self.image[k]
        BfgsFactors.update(self, s, v)

    def _apply(self) -> None:
        for i in range(self.count):
            self.image[i] = row_times(self.factor, i, self.work, 0, self.count)
        fill(self.work, 0.0)
        for i in range(self.count):
            multiple = self.image[i]
            for j in range(self.count):
                self.work[j] += multiple * self.factor[i, j]


class LimitedBfgsFactors(BfgsFactors):
    """As a preconditioner, `diagonal` stays D."""

    def terms(self) -> tuple[Reals, Reals]:
        """Return matrices U and W, with a row for each update, such that H = D + U'U - W'W."""
        s, v, q = self._stored().transpose(1, 0, 2)
        lengths = np.sqrt(np.einsum("ij,ij->i", s, q))[:, None]
        return q / lengths + lengths * v, q / lengths

    def scale(self, factor: float) -> None:
        BfgsFactors.scale(self, factor)
        for update in range(self.updates):
            multiply_by(self._vector(update, 2), factor)

    def update(self, s: Reals, v: Reals) -> None:
        copy(s, self.work)
        self._apply()
        BfgsFactors.update(self, s, v)
        copy(self.work, self._vector(self.updates - 1, 2))

    def find_diagonal(self, diagonal: Reals) -> None:
        copy(self.first_diagonal, diagonal)
        for update in range(self.updates):
            v, q = self._vector(update, 1), self._vector(update, 2)
            curvature = inner(self._vector(update, 0), q)
            for k in range(self.count):
                diagonal[k] += v[k] * (2 * q[k] + curvature * v[k])

    def _apply(self) -> None:
        for update in range(self.updates - 1, -1, -1):
            add_multiple(self.work, inner(self._vector(update, 1), self.work), self._vector(update, 0))
        BfgsFactors._apply(self)
        for update in range(self.updates):
            add_multiple(self.work, inner(self._vector(update, 0), self.work), self._vector(update, 1))
