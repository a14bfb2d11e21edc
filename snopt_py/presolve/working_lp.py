"""An LP as equations in bounded variables, from which presolve removes variables and rows.

    minimize  constant + c'z      subject to  A z = b,   lower <= z <= upper.

The slacks are variables like the others, so a few operations serve for every reduction:

    fix z_j at v:                 b <- b - v a_j,   constant <- constant + c_j v.
    force row i:                  remove the row, and fix each of its variables on a bound.
    eliminate z_j by row i:       subtract a_kj / a_ij times row i from every other row k,
                                  and c_j / a_ij times row i from the objective.
    merge z_k into z_j:           if a_k = t a_j and c_k = t c_j, let z_j stand for z_j + t z_k.
    add a row to another:         this changes no variable, and leaves a short row if the two are parallel.
    remove a redundant row:       its multiplier is zero, and its original slack is basic.

A QP is treated as the LP of its linear terms. Its quadratic variables are marked `is_kept`, and no rule
removes one or relies on its cost.

Invariants: the copies of A by rows and by columns agree on all that is present, and hold no entry that
has cancelled. Each operation is recorded on the postsolve stack.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC
from snopt_py.presolve.postsolve_stack import PostsolveStack
from snopt_py.presolve.work_list import WorkList

# This is the state of a variable that has not been removed.
PRESENT = -1
# A sum of two terms is taken to be zero if it is this small relative to them.
CANCELLATION = 1e-12


class WorkingLp:
    """A is held in `columns` and `rows`, and b is `right_side`. The arguments are overwritten."""

    def __init__(
        self, columns: PackedLines, m: int, lower: Reals, upper: Reals, cost: Reals, is_kept: Integers
    ) -> None:
        self.m, self.size = m, columns.size
        self.columns = columns
        self.rows = PackedLines(m)
        self.rows.transpose(columns, m, 2)
        self.lower, self.upper, self.cost = lower, upper, cost
        self.is_kept = is_kept
        self.right_side = work_reals(m)
        self.constant = 0.0
        self.state = work_integers(self.size, PRESENT)
        self.has_row = work_integers(m, 1)
        self.changed = work_integers(m, 1)  # It marks the rows whose activity bounds are out of date.
        self.rows_to_visit, self.columns_to_visit = WorkList(m), WorkList(self.size)
        self.postsolve_stack = PostsolveStack(self.size + 3 * m)
        self.work = 0  # It counts the entries that have been visited.

    def release_matrix(self) -> None:
        """Postsolve needs only its stack."""
        self.columns = self.rows = PackedLines(0)

    def row_length(self, i: int) -> int:
        return self.rows.end[i] - self.rows.start[i]

    def column_length(self, j: int) -> int:
        return self.columns.end[j] - self.columns.start[j]

    def fix(self, j: int, state: int) -> int:
        """Remove variable j, on a bound or else at zero."""
        value = self.lower[j] if state == AT_LOWER else self.upper[j] if state == AT_UPPER else 0.0
        self.postsolve_stack.record_fixed(j, value, self.cost[j], self.columns)
        self.constant += self.cost[j] * value
        for p in range(self.columns.start[j], self.columns.end[j]):
            i = self.columns.index[p]
            self.right_side[i] = _sum(self.right_side[i], -value * self.columns.value[p])
        self._drop_column(j, state)
        return 0

    def force(self, i: int, sign: float) -> int:
        """Remove a row that holds only when `sign` times its left side is least, and all its variables."""
        self.postsolve_stack.record_forcing(i, sign, self.rows)
        self._drop_row(i)
        for p in range(self.rows.start[i], self.rows.end[i]):
            self.fix(self.rows.index[p], AT_LOWER if sign * self.rows.value[p] > 0.0 else AT_UPPER)
        return 0

    def eliminate(self, i: int, j: int) -> int:
        """Solve row i for variable j, whose bounds must follow from the others, and substitute."""
        place = self.rows.find(i, j)
        pivot = self.rows.value[place]
        self._drop_row(i)
        self.rows.remove(i, place)
        self.postsolve_stack.record_eliminated(
            i, j, pivot, self.right_side[i], self.cost[j], self.rows, self.columns
        )
        multiplier = self.cost[j] / pivot
        self.constant += multiplier * self.right_side[i]
        for p in range(self.rows.start[i], self.rows.end[i]):
            k = self.rows.index[p]
            self.cost[k] = _sum(self.cost[k], -multiplier * self.rows.value[p])
        for offset in range(self.column_length(j)):  # Fill may move the column within the store.
            p = self.columns.start[j] + offset
            self._combine(i, -self.columns.value[p] / pivot, self.columns.index[p])
        self._drop_column(j, BASIC)
        return 0

    def merge(self, j: int, k: int, ratio: float) -> int:
        """Remove variable k, whose column and cost are `ratio` times those of variable j."""
        self.postsolve_stack.record_merged(k, j, ratio, self.lower[j], self.upper[j])
        one, other = ratio * self.lower[k], ratio * self.upper[k]
        self.change_bounds(j, self.lower[j] + min(one, other), self.upper[j] + max(one, other))
        self._drop_column(k, BASIC)
        return 0

    def add_row(self, source: int, factor: float, target: int) -> int:
        self.postsolve_stack.record_row_added(source, factor, target)
        self._combine(source, factor, target)
        self._touch_row(target)
        return 0

    def remove_redundant(self, i: int) -> None:
        self._drop_row(i)
        self.postsolve_stack.record_redundant(i, self.size - self.m + i)

    def change_bounds(self, j: int, lower: float, upper: float) -> None:
        self.lower[j], self.upper[j] = lower, upper
        self.columns_to_visit.add(j)
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._touch_row(self.columns.index[p])
        self.work += self.column_length(j)

    def _combine(self, source: int, factor: float, target: int) -> int:
        self.right_side[target] = _sum(self.right_side[target], factor * self.right_side[source])
        for offset in range(self.row_length(source)):
            p = self.rows.start[source] + offset
            self._add_entry(target, self.rows.index[p], factor * self.rows.value[p])
        return 0

    def _add_entry(self, i: int, j: int, value: float) -> int:
        self._touch_column(j)
        self.work += self.column_length(j)
        for p in range(self.columns.start[j], self.columns.end[j]):
            if self.columns.index[p] == i:
                value = _sum(self.columns.value[p], value)
                self.columns.remove(j, p)
                self._remove_entry(self.rows, i, j)
                break
        if value != 0.0:
            self.columns.append(j, i, value)
            self.rows.append(i, j, value)
        self._touch_column(j)
        return 0

    def _drop_row(self, i: int) -> None:
        """Remove row i from the columns. Its own line stays readable."""
        self.has_row[i] = 0
        for p in range(self.rows.start[i], self.rows.end[i]):
            self._remove_entry(self.columns, self.rows.index[p], i)
            self._touch_column(self.rows.index[p])

    def _drop_column(self, j: int, state: int) -> None:
        self.state[j] = state
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._remove_entry(self.rows, self.columns.index[p], j)
            self._touch_row(self.columns.index[p])
        self.columns.end[j] = self.columns.start[j]

    def _touch_row(self, i: int) -> None:
        self.changed[i] = 1
        self.rows_to_visit.add(i)

    def _touch_column(self, j: int) -> None:
        """A column singleton may bound the multiplier of its row."""
        self.columns_to_visit.add(j)
        if self.column_length(j) == 1:
            self.rows_to_visit.add(self.columns.index[self.columns.start[j]])

    def _remove_entry(self, lines: PackedLines, line: int, index: int) -> None:
        place = lines.find(line, index)
        self.work += place - lines.start[line]
        lines.remove(line, place)


def _sum(a: float, b: float) -> float:
    return a + b if fabs(a + b) > CANCELLATION * fabs(b) else 0.0
