"""The partial factorization of one dense front, with threshold pivoting (Duff and Reid 1983).

The leading rows and columns of a front are fully summed: no later front adds to them, so they may give
pivots. With the threshold u, a pivot block E of order 1 or 2 is accepted if it keeps L bounded,

    |inv(E)| (the largest entry of each of its columns outside E)  <=  1 / u.

The columns C below it then give  L = C inv(E),  and the rest of the front becomes  F - L C'.  A column that
gives no pivot is delayed: it goes on to the parent's front, where it has more partners.

A diagonal entry counts as zero if it is lost in the rounding of its terms. If its whole column does, or if
u is zero, it is replaced by a small pivot of the sign that its row should have (dynamic regularization).

Pivots are sought within a block of columns, which is kept up to date. The other columns then get the whole
block's update at once, from BLAS 3.

Invariant: the lower triangle holds L in the columns before `done`, and what remains in the others. The rows
of the upper triangle hold C' for the latest block.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.scipy.linalg.cython_blas import dgemm
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

# An entry is rounding error if it is this small relative to the sum of the sizes of its terms.
PIVOT_NOISE = 1e-15
# Such a pivot is replaced by one of this size, relative to the same sum.
REGULARIZED_PIVOT = 1e-13
# A replaced pivot has at least this size, even if all its terms are zero.
SMALLEST_PIVOT = 1e-100
# A block takes in this many new columns.
BLOCK = 32
# The BLAS update this many columns at a time.
STRIP = 48
# An update with fewer multiplications than this is quicker without the BLAS.
BLAS_WORK = 200


class Front:
    """Entry (i, j) is `value[j * height + i]`. Row i stands for the matrix's row `index[i]`.

    `terms` and `sign` are indexed by the matrix's rows. `inverse` is the diagonal of inv(D), and
    `coupling[k]` is its entry (k + 1, k). `negatives` and `zeros` count pivots over all the fronts.
    """

    def __init__(self, size: int) -> None:
        self.threshold, self.negatives, self.zeros = 0.0, 0, 0
        self.value, self.index = work_reals(0), work_integers(size)
        self.terms, self.sign = work_reals(size), work_reals(size)
        self.inverse, self.coupling = work_reals(size), work_reals(size)

    def clear(self, height: int, summed: int) -> int:
        if height * height > len(self.value):
            with cython.gil:
                self.value = work_reals(height * height * 5 // 4)
        self.height, self.summed, self.done, self.end = height, summed, 0, 0
        if height <= BLOCK:
            for p in range(height * height):
                self.value[p] = 0.0
        else:
            for j in range(height):
                for p in range(j * height + j, (j + 1) * height):
                    self.value[p] = 0.0
        return 0

    def eliminate_block(self, is_root: bool) -> float:
        """Take in more columns and eliminate all that give pivots. Return the number of operations."""
        begin, self.end = self.done, min(self.end + BLOCK, self.summed)
        candidate, failures = self.done, 0
        while failures < self.end - self.done:
            failures = 0 if self._try_pivot(candidate) else failures + 1
            candidate = max(candidate + 1 if candidate + 1 < self.end else 0, self.done)
        # A root has no parent. Only rounding error, or NaN, can leave it without a pivot.
        while is_root and self.end == self.summed and self.done < self.end:
            self._eliminate_zero()
        rest = self.height - self.end
        if (self.done - begin) * rest * rest < 2 * BLAS_WORK:
            self._update_by_loops(begin)
        else:
            self._update_by_blas(begin)
        return 1.0 * (self.done - begin) * (self.height - begin) * (self.height - begin)

    def _try_pivot(self, j: int) -> bool:
        """Eliminate column j, alone or with the partner in the block that it is most strongly tied to."""
        h, noise = self.height, PIVOT_NOISE * self.terms[self.index[j]]
        diagonal = fabs(self.value[j * h + j])
        largest = self._largest(j, j) if self.threshold else 0.0
        if diagonal > noise and diagonal >= self.threshold * largest:
            self._swap(self.done, j)
            self._eliminate_one()
            return True
        if not largest > noise:
            self._swap(self.done, j)
            self._eliminate_zero()
            return True
        partner, strongest = -1, noise
        for i in range(self.done, self.end):
            if i != j and fabs(self._entry(i, j)) > strongest:
                partner, strongest = i, fabs(self._entry(i, j))
        if partner < 0 or not self._is_stable_pair(j, partner):
            return False
        self._swap(self.done, min(j, partner))
        self._swap(self.done + 1, max(j, partner))
        self._eliminate_two()
        return True

    def _is_stable_pair(self, i: int, j: int) -> bool:
        """A determinant that suffers cancellation is refused too. One of the two will then do alone."""
        a, b, c = self._entry(i, i), fabs(self._entry(i, j)), self._entry(j, j)
        determinant = fabs(a * c - b * b)
        if not determinant >= 0.5 * max(fabs(a * c), b * b):
            return False
        first, second = self._largest(i, j), self._largest(j, i)
        return self.threshold * max(fabs(c) * first + b * second, b * first + fabs(a) * second) < determinant

    def _entry(self, i: int, j: int) -> float:
        return self.value[min(i, j) * self.height + max(i, j)]

    def _largest(self, j: int, excluded: int) -> float:
        """Return the largest size in what remains of column j, off the diagonal and outside one row."""
        h, largest = self.height, 0.0
        for i in range(self.done, j):
            if i != excluded:
                largest = max(largest, fabs(self.value[i * h + j]))
        for i in range(j + 1, h):
            if i != excluded:
                largest = max(largest, fabs(self.value[j * h + i]))
        return largest

    def _swap(self, a: int, b: int) -> None:
        """Exchange two rows and columns of the block, with a <= b."""
        if a == b:
            return
        h = self.height
        self.index[a], self.index[b] = self.index[b], self.index[a]
        self._exchange(a * h + a, b * h + b)
        for j in range(a):
            self._exchange(j * h + a, j * h + b)
        for i in range(a + 1, b):
            self._exchange(a * h + i, i * h + b)
        for i in range(b + 1, h):
            self._exchange(a * h + i, b * h + i)

    def _exchange(self, p: int, q: int) -> None:
        self.value[p], self.value[q] = self.value[q], self.value[p]

    def _eliminate_zero(self) -> None:
        row = self.index[self.done]
        size = REGULARIZED_PIVOT * self.terms[row] + SMALLEST_PIVOT
        self.value[self.done * (self.height + 1)] = self.sign[row] * size
        self.zeros += 1
        self._eliminate_one()

    def _eliminate_one(self) -> None:
        h, k = self.height, self.done
        inverse = 1.0 / self.value[k * h + k]
        self.inverse[k], self.coupling[k] = inverse, 0.0
        self.negatives += not inverse > 0.0
        for i in range(k + 1, h):
            c = self.value[k * h + i]
            self.value[i * h + k], self.value[k * h + i] = c, c * inverse
            self.terms[self.index[i]] += fabs(c * c * inverse)
        for j in range(k + 1, self.end):
            self._subtract_one(j, k)
        self.done += 1

    def _eliminate_two(self) -> None:
        h, k = self.height, self.done
        one, other = k * h, (k + 1) * h
        a, b, c = self.value[one + k], self.value[one + k + 1], self.value[other + k + 1]
        determinant = a * c - b * b
        self.negatives += 1 if determinant < 0.0 else 2 if a < 0.0 else 0
        a, b, c = c / determinant, -b / determinant, a / determinant
        self.inverse[k], self.inverse[k + 1], self.coupling[k], self.coupling[k + 1] = a, c, b, 0.0
        self.value[one + k + 1] = 0.0
        for i in range(k + 2, h):
            x, y = self.value[one + i], self.value[other + i]
            self.value[i * h + k], self.value[i * h + k + 1] = x, y
            self.value[one + i], self.value[other + i] = a * x + b * y, b * x + c * y
            self.terms[self.index[i]] += fabs(x * self.value[one + i]) + fabs(y * self.value[other + i])
        for j in range(k + 2, self.end):
            self._subtract_two(j, k)
        self.done += 2

    def _subtract_one(self, j: int, k: int) -> None:
        """Update column j by column k of L."""
        target, source = j * self.height, k * self.height
        weight = self.value[target + k]
        if weight != 0.0:
            for i in range(j, self.height):
                self.value[target + i] -= weight * self.value[source + i]

    def _subtract_two(self, j: int, k: int) -> None:
        """Update column j by the columns k and k + 1 of L."""
        target, one, other = j * self.height, k * self.height, (k + 1) * self.height
        x, y = self.value[target + k], self.value[target + k + 1]
        if x != 0.0 or y != 0.0:
            for i in range(j, self.height):
                self.value[target + i] -= x * self.value[one + i] + y * self.value[other + i]

    def _update_by_loops(self, begin: int) -> None:
        for j in range(self.end, self.height):
            for k in range(begin, self.done - 1, 2):
                self._subtract_two(j, k)
            if (self.done - begin) % 2:
                self._subtract_one(j, self.done - 1)

    def _update_by_blas(self, begin: int) -> None:
        """Each strip is a rectangle, so its corner spills into an idle part of the upper triangle."""
        h, depth, stride = self.height, self.done - begin, self.height
        minus_one, one = -1.0, 1.0
        for strip in range((h - self.end + STRIP - 1) // STRIP):
            j = self.end + strip * STRIP
            rows, columns = h - j, min(STRIP, h - j)
            dgemm(
                b"N",
                b"N",
                cython.address(rows),
                cython.address(columns),
                cython.address(depth),
                cython.address(minus_one),
                cython.address(self.value[begin * h + j]),
                cython.address(stride),
                cython.address(self.value[j * h + begin]),
                cython.address(stride),
                cython.address(one),
                cython.address(self.value[j * h + j]),
                cython.address(stride),
            )
