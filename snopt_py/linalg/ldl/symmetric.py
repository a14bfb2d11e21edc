"""Elimination down the diagonal of a symmetric matrix, in minimum-degree order."""

from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.lu.markowitz import ActiveMatrix
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.sparse.packed_lines import PackedLines

DENSE = 0.1  # from here on, LAPACK is faster


class SymmetricElimination:
    """The matrix is positive definite if every pivot was `positive` and what is left in `active` is so."""

    def __init__(self, matrix: PackedLines) -> None:
        self.pivots = Pivots(matrix.size, matrix.size, 0)
        self.pivots.follow(Pivoting(singularity_tolerance=0.0))
        self.pivots.reset(matrix)
        self.active = ActiveMatrix(self.pivots)
        self.active.load(matrix, matrix)
        self.positive = True

    def advance(self, work: float) -> int:
        """Eliminate for about so many multiplications. Return whether there is more to do."""
        while self.positive and self.active.column_count > 0 and self.active.density() < DENSE:
            if work <= 0.0:
                return True
            count = 1
            while self.active.columns_by_count.first[count] < 0:
                count += 1
            j = self.active.columns_by_count.first[count]
            self.positive = self._diagonal(j) > 0.0
            if self.positive:
                self.active.pivot_row = self.active.pivot_column = j
                self.active.eliminate()
            work -= count * (count + 1.0)
        return False

    def _diagonal(self, j: int) -> float:
        for p in range(self.active.columns.start[j], self.active.columns.end[j]):
            if self.active.columns.index[p] == j:
                return self.active.columns.value[p]
        return 0.0
