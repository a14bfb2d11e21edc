"""The result of Gaussian elimination: the pivots in order, with their parts of L and U.

In the matrix's own numbering, A is the sum over the steps k of l_k u_k'. The column l_k has a 1 in the
pivot row and the multipliers in rows that are pivoted later or never. The row u_k' has the pivot in the
pivot column and its other entries in columns that are pivoted later or never.
"""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.lu.pivot_rules import Pivoting, Rule
from snopt_py.linalg.sparse.packed_lines import PackedLines


class Pivots:
    """Step k pivots on `row[k]` and `column[k]`.

    Line k of `lower` holds its multipliers by row, and line k of `upper` the rest of the pivot row
    by column. `row_step` and `column_step` invert the order, with -1 where there is no pivot.
    """

    def __init__(self, rows: int, columns: int, spare_lines: int) -> None:
        steps = min(rows, columns)
        self.row = work_integers(steps)
        self.column = work_integers(steps)
        self.diagonal = work_reals(steps)
        self.row_step = work_integers(rows)
        self.column_step = work_integers(columns)
        self.lower = PackedLines(steps + spare_lines, 4 * steps)
        self.upper = PackedLines(steps + spare_lines, 8 * steps)
        self.too_small = work_reals(columns)  # A column with nothing larger left depends on the others.
        self.rank = 0
        self.follow(Pivoting())

    def follow(self, pivoting: Pivoting) -> None:
        """Use these rules from the next factorization on."""
        self.check_row = pivoting.rule != Rule.PARTIAL
        self.check_all = pivoting.rule == Rule.COMPLETE
        self.threshold = 1.0 / pivoting.factor_tolerance
        self.singularity = pivoting.singularity_tolerance
        self.density = pivoting.density_tolerance

    def reset(self, matrix: PackedLines) -> None:
        """Forget all pivots, and set each column's singularity tolerance from its largest entry."""
        self.rank = 0
        self.lower.reset(len(self.lower.start))
        self.upper.reset(len(self.upper.start))
        for i in range(len(self.row_step)):
            self.row_step[i] = -1
        for j in range(len(self.column_step)):
            self.column_step[j] = -1
            self.too_small[j] = self.singularity * max(1.0, matrix.largest(j))

    def begin(self, row: int, column: int, pivot: float, in_column: int, in_row: int) -> int:
        """Record a pivot, reserve space for the other entries of its column and row, and return its step."""
        step = self.rank
        self.row[step], self.column[step], self.diagonal[step] = row, column, pivot
        self.row_step[row] = self.column_step[column] = step
        self.lower.open(step, in_column)
        self.upper.open(step, in_row)
        self.rank = step + 1
        return step
