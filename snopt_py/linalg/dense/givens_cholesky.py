"""A dense upper-triangular Cholesky factor R, updated by Givens rotations in O(n^2) operations.

A rotation replaces two rows a and b by  c a + s b  and  c b - s a,  where c^2 + s^2 = 1. It leaves R'R
unchanged, so any modification of R can be followed by rotations that restore the triangle (Gill, Golub,
Murray and Saunders 1974):

- Deleting a column, or rotating two neighbouring columns, leaves entries on the subdiagonal. One rotation
  removes each.
- For R + u v', one sweep of rotations reduces u to a multiple of a unit vector and makes a row spike in R.
  The outer product then changes only that row, and a second sweep removes the spike.
- The BFGS update of B = R'R for the step s and the change y in the gradient is R + u v', with
  u = R s / |R s|  and  v = y / sqrt(s'y) - R'u  (Dennis and Schnabel 1983).

The downdate R'R - u u' needs hyperbolic rotations instead. They are applied in the mixed form, which is
the stable one (Bojanczyk, Brent, Van Dooren and de Hoog 1987).

Invariant: the entries below the diagonal are zero. The diagonal may have either sign.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, hypot, sqrt
from cython.cimports.snopt_py.linalg.inline import row_times

from snopt_py.linalg.sparse.arrays import Reals

# A hyperbolic rotation is refused when |u_i / r_ii| reaches this, because it would magnify errors.
LARGEST_TANH = 1 - 1e-8


class GivensCholesky:
    """R is the leading `size` by `size` block of `entry`."""

    def __init__(self) -> None:
        self.entry = np.zeros((0, 0))
        self.size = 0

    def append(self, column: Reals, diagonal: float) -> int:
        """Add a last column, with these entries above this diagonal."""
        k = self.size
        if k == len(self.entry):
            with cython.gil:
                self.entry = _enlarged(np.asarray(self.entry), k // 2 + 9)
        for i in range(k):
            self.entry[i, k], self.entry[k, i] = column[i], 0.0
        self.entry[k, k] = diagonal
        self.size += 1
        return 0

    def remove(self, k: int) -> None:
        """Delete column k."""
        self.size -= 1
        for i in range(self.size + 1):
            for j in range(max(k, i - 1), self.size):
                self.entry[i, j] = self.entry[i, j + 1]
            if i > k:
                self._annihilate(i - 1, i)

    def add_outer_product(self, u: Reals, v: Reals, last: int) -> None:
        """Make R + u v' triangular again. u is zero beyond entry `last`, and is overwritten."""
        for i in range(last - 1, -1, -1):
            if u[i] != 0.0:
                length = hypot(u[last], u[i])
                self._rotate(last, i, i, u[last] / length, u[i] / length)
                u[last] = length
        for j in range(self.size):
            self.entry[last, j] += u[last] * v[j]
        for i in range(last):
            self._annihilate(i, last)

    def rotate_columns(self, k: int, cosine: float, sine: float) -> None:
        """Columns k and k + 1, which are x and y, become  cosine x - sine y  and  sine x + cosine y.

        Rows k and k + 1 are then rotated by `row_cosine` and `row_sine`.
        """
        self.row_cosine, self.row_sine = 1.0, 0.0
        for i in range(k + 2):
            x, y = self.entry[i, k], self.entry[i, k + 1]
            self.entry[i, k], self.entry[i, k + 1] = cosine * x - sine * y, sine * x + cosine * y
        self._annihilate(k, k + 1)

    def downdate(self, u: Reals) -> bool:
        """Turn R'R - u u' into the same form with u zero but for its last entry, by hyperbolic rotations.

        That fails, and spoils R, unless the matrix without its last row and column is clearly definite.
        """
        for i in range(self.size - 1):
            if u[i] != 0.0:
                if not fabs(u[i]) < LARGEST_TANH * fabs(self.entry[i, i]):
                    return False
                tanh = u[i] / self.entry[i, i]
                sech = sqrt((1.0 - tanh) * (1.0 + tanh))
                for j in range(i, self.size):
                    self.entry[i, j] = (self.entry[i, j] - tanh * u[j]) / sech
                    u[j] = sech * u[j] - tanh * self.entry[i, j]
                u[i] = 0.0
        return True

    def conjugate(self, x: Reals) -> None:
        """Fill x so that its last entry is 1 and R x is zero but for its last entry."""
        last = self.size - 1
        for i in range(last):
            x[i] = -self.entry[i, last]
        self.solve(x, last)
        x[last] = 1.0

    def _annihilate(self, i: int, below: int) -> None:
        """Rotate two rows so that the lower has a zero in column i."""
        if self.entry[below, i] != 0.0:
            length = hypot(self.entry[i, i], self.entry[below, i])
            self.row_cosine, self.row_sine = self.entry[i, i] / length, self.entry[below, i] / length
            self._rotate(i, below, i, self.row_cosine, self.row_sine)
            self.entry[below, i] = 0.0

    def _rotate(self, first: int, second: int, start: int, cosine: float, sine: float) -> None:
        for j in range(start, self.size):
            a, b = self.entry[first, j], self.entry[second, j]
            self.entry[first, j] = cosine * a + sine * b
            self.entry[second, j] = cosine * b - sine * a

    def solve(self, x: Reals, size: int) -> None:
        """Overwrite b with the x of R x = b, in the leading block of this size."""
        for i in range(size - 1, -1, -1):
            x[i] = (x[i] - row_times(self.entry, i, x, i + 1, size)) / self.entry[i, i]

    def solve_transposed(self, x: Reals, size: int) -> None:
        """Overwrite b with the x of R'x = b, in the leading block of this size."""
        for i in range(size):
            if x[i] != 0.0:
                value = x[i] = x[i] / self.entry[i, i]
                for j in range(i + 1, size):
                    x[j] -= value * self.entry[i, j]

    def update(self, s: Reals, y: Reals, work: Reals) -> None:
        """Make the BFGS update, after which R'R s = y. It needs s'y > 0, and overwrites y."""
        sbs = sy = 0.0
        for i in range(self.size):
            work[i] = row_times(self.entry, i, s, i, self.size)
            sbs += work[i] * work[i]
            sy += s[i] * y[i]
        for i in range(self.size):
            work[i] /= sqrt(sbs)
            y[i] /= sqrt(sy)
        for i in range(self.size):
            for j in range(i, self.size):
                y[j] -= work[i] * self.entry[i, j]
        self.add_outer_product(work, y, self.size - 1)

    def condition(self) -> float:
        """Return a lower bound on the condition number of R'R, or 0 if it is empty or singular."""
        smallest, largest = INFINITY, 0.0
        for i in range(self.size):
            smallest, largest = min(smallest, fabs(self.entry[i, i])), max(largest, fabs(self.entry[i, i]))
        return (largest / smallest) * (largest / smallest) if smallest > 0.0 else 0.0


def _enlarged(square: Reals, extra: int) -> Reals:
    larger = np.zeros((len(square) + extra, len(square) + extra))
    larger[: len(square), : len(square)] = square
    return larger
