"""The sparse factorization  P S K S P' = L D L'  of a symmetric matrix, by the multifrontal method.

L is unit triangular, D has blocks of order 1 and 2, and S is a diagonal scaling. The fronts of the assembly
tree are taken in postorder. Each sums its entries of K and the updates that its children left on a stack,
eliminates what it can, and leaves its own update there (Duff and Reid 1983; Liu 1992).

By Sylvester's law of inertia, K has as many negative eigenvalues as D has. Pivots that are rounding error
are counted apart, and the factors are then those of K plus a small diagonal.

With a pivot threshold of zero, P is the tree's order. The factors exist for every order if K is positive
definite or quasi-definite (Vanderbei 1995). Any other K needs a positive threshold. S then gives each row a
norm near 1, so that the entries of a column can be compared.

Invariant: the rows of an update keep their order in the parent's front, where the delayed ones come first.
"""

from collections.abc import Callable

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.ldl.equilibration import Equilibration
from snopt_py.linalg.ldl.factors import Factors
from snopt_py.linalg.ldl.front import Front
from snopt_py.linalg.ldl.static_pivoting import StaticPivoting
from snopt_py.linalg.ldl.symbolic import AssemblyTree
from snopt_py.linalg.sparse.arrays import Integers, Reals, lengthened, reals

# The factorization does about this many operations between calls of `should_stop`.
WORK_PER_CHECK = 1e8


class SparseLdl:
    """K has a diagonal, and the `entries` at (`row`, `column`) and at their mirror images.

    No place may be given twice, and row > column. The leading `positives` rows should give positive pivots,
    and the others negative ones. For a positive threshold, the entries must be sorted by row.
    """

    def __init__(self, row: Integers, column: Integers, tree: AssemblyTree, positives: int) -> None:
        size = self.size = tree.size
        self.row, self.column, self.tree = row, column, tree
        self.entries, self.scale, self.scaled = (
            work_reals(len(row)),
            work_reals(size, 1.0),
            work_reals(len(row)),
        )
        self.diagonal = work_reals(size)
        self.equilibration = Equilibration(row, column, positives, size)
        self.front = Front(size)
        self.front.sign = reals(size)
        for j in range(self.size):
            self.front.sign[j] = 1.0 if self.tree.order[j] < positives else -1.0
        self.factors = Factors(size, tree.count, size + self.tree.top[self.tree.count], tree.nonzeros)
        self.stack, self.waiting = work_reals(size), work_integers(tree.count)
        self.position, self.relative = work_integers(size), work_integers(size)

    def take_pivots_in_order(self, sign: Reals) -> None:
        """Declare K quasi-definite, with these signs in its rows.

        The threshold must then be zero, and the caller gives the size of each diagonal's terms in
        `front.terms`.
        """
        self.front.sign, self.static_pivoting = sign[self.tree.order], StaticPivoting(self.front)

    @property
    def negatives(self) -> int:
        return self.front.negatives

    @property
    def zeros(self) -> int:
        """The number of pivots that were replaced. Those with a negative sign are among the `negatives`."""
        return self.front.zeros

    @property
    def nonzeros(self) -> int:
        return self.count_nonzeros()

    def count_nonzeros(self) -> int:
        """Return the size of the latest factors. Before there are any, it is that without delayed pivots."""
        return max(self.factors.offset[self.tree.count] + self.size, self.tree.nonzeros)

    def factorize(
        self, diagonal: Reals, threshold: float, most_negatives: int, should_stop: Callable[[], object]
    ) -> int:
        """Return whether it was completed. It ends early if there are more negative pivots than allowed."""
        self.should_stop = should_stop
        with cython.nogil:
            return self.eliminate(diagonal, threshold, most_negatives)

    def eliminate(self, diagonal: Reals, threshold: float, most_negatives: int) -> int:
        """This is `factorize` for a kernel, which sets `should_stop` beforehand."""
        self.front.threshold, self.front.negatives, self.front.zeros = threshold, 0, 0
        self.depth, self.stacked, work = 0, 0, 0.0
        self._load(diagonal, threshold > 0.0)
        for s in range(self.tree.count):
            self._assemble(s)
            while self.front.end < self.front.summed:
                if self.static_pivoting is None:
                    work += self.front.eliminate_block(self.tree.above[s] < 0)
                else:
                    work += self.static_pivoting.eliminate_block()
                if self.front.negatives > most_negatives:
                    return False
                if work > WORK_PER_CHECK:
                    work = 0.0
                    with cython.gil:
                        if self.should_stop():
                            return False
            self.factors.store(s, self.front)
            self._push_update(s)
        return True

    def _load(self, diagonal: Reals, is_scaled: bool) -> None:
        if is_scaled:
            self.equilibration.compute(self.entries, diagonal, self.scale)
        else:
            self.scale[:] = 1.0
        for p in range(len(self.entries)):
            self.scaled[p] = self.entries[p] * self.scale[self.row[p]] * self.scale[self.column[p]]
        for j in range(self.size):
            i = self.tree.order[j]
            self.diagonal[j] = diagonal[i] * self.scale[i] * self.scale[i]
            if self.static_pivoting is None:
                self.front.terms[j] = 1.0 if is_scaled else fabs(self.diagonal[j])

    def _assemble(self, s: int) -> int:
        """A front has the rows that its children delayed, then its own, and then those that it updates."""
        youngest, delayed = self.depth, 0
        while self.depth and self.tree.above[self.waiting[self.depth - 1]] == s:
            self.depth -= 1
            delayed = self._take_delayed(self.waiting[self.depth], delayed)
        first, top = self.tree.first[s], self.tree.top[s]
        summed = delayed + self.tree.first[s + 1] - first
        h = summed + self.tree.top[s + 1] - top
        self.front.clear(h, summed)
        for i in range(delayed, summed):
            self.front.index[i] = first + i - delayed
            self.front.value[i * h + i] = self.diagonal[first + i - delayed]
        for i in range(summed, h):
            self.front.index[i] = self.tree.rows[top + i - summed]
        corner = delayed * h + delayed
        for p in range(self.tree.begin[s], self.tree.begin[s + 1]):
            place = corner + self.tree.entry_column[p] * h + self.tree.entry_row[p]
            self.front.value[place] = self.scaled[self.tree.entry[p]]
        for i in range(h if youngest > self.depth else 0):
            self.position[self.front.index[i]] = i
        for k in range(youngest - 1, self.depth - 1, -1):
            self._pop_update(self.waiting[k])
        return 0

    def _take_delayed(self, child: int, count: int) -> int:
        """List the child's delayed rows in the front, after the `count` that it has. Return the new count."""
        pivots = self.factors.first[child + 1] - self.factors.first[child]
        end = self.factors.top[child + 1] - (self.tree.top[child + 1] - self.tree.top[child])
        for p in range(self.factors.top[child] + pivots, end):
            self.front.index[count] = self.factors.index[p]
            count += 1
        return count

    def _pop_update(self, child: int) -> None:
        """Add the update on top of the stack to the front (extend-add)."""
        begin = self.factors.top[child] + self.factors.first[child + 1] - self.factors.first[child]
        order = self.factors.top[child + 1] - begin
        for i in range(order):
            self.relative[i] = self.position[self.factors.index[begin + i]]
        p = self.stacked = self.stacked - order * (order + 1) // 2
        for j in range(order):
            target, p = self.relative[j] * self.front.height, p - j
            for i in range(j, order):
                self.front.value[target + self.relative[i]] += self.stack[p + i]
            p += order

    def _push_update(self, s: int) -> int:
        """Put the lower triangle of what remains of the front on the stack, by columns."""
        h, p = self.front.height, self.stacked
        order = h - self.front.done
        self.stacked += order * (order + 1) // 2
        if self.stacked > len(self.stack):
            with cython.gil:
                self.stack = lengthened(self.stack[:p], len(self.stack) + self.stacked - p)
        for j in range(self.front.done, h):
            p -= j
            for i in range(j, h):
                self.stack[p + i] = self.front.value[j * h + i]
            p += h
        self.waiting[self.depth] = s
        self.depth += 1
        return 0

    def solve(self, right_side: Reals) -> Reals:
        """Return inv(K) times the right-hand side, from completed factors."""
        result = work_reals(self.size)
        with cython.nogil:
            self.solve_into(right_side, result)
        return np.asarray(result)

    def solve_into(self, right_side: Reals, result: Reals) -> None:
        """This is `solve` for a kernel. The two arrays may be the same."""
        self.solve_forwards(right_side)
        self.solve_backwards(result)

    def solve_forwards(self, right_side: Reals) -> None:
        """Leave inv(D) inv(L) P S times the right-hand side in `factors.vector`."""
        for j in range(self.size):
            i = self.tree.order[j]
            self.factors.vector[j] = self.scale[i] * right_side[i]
        self.factors.solve_forwards()

    def solve_backwards(self, result: Reals) -> None:
        self.factors.solve_backwards()
        for j in range(self.size):
            i = self.tree.order[j]
            result[i] = self.scale[i] * self.factors.vector[j]

    def solve_many_forwards(self, columns: Reals) -> tuple[Reals, Reals]:
        """Return Z = inv(L) P S B and inv(D) Z. B has these columns, padded with rows of zeros."""
        block, divided = np.zeros((self.size, columns.shape[1])), np.zeros((self.size, columns.shape[1]))
        with cython.nogil:
            for j in range(self.size):
                i = self.tree.order[j]
                for c in range(columns.shape[1] if i < columns.shape[0] else 0):
                    block[j, c] = self.scale[i] * columns[i, c]
            self.factors.solve_many_forwards(block, divided)
        return np.asarray(block), np.asarray(divided)

    def multiply(self, diagonal: Reals, x: Reals, result: Reals) -> None:
        """Set the result to K x, for the K that has this diagonal."""
        for j in range(self.size):
            result[j] = diagonal[j] * x[j]
        for p in range(len(self.entries)):
            i, k = self.row[p], self.column[p]
            result[i] += self.entries[p] * x[k]
            result[k] += self.entries[p] * x[i]
