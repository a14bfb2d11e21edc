"""An LP as equations in bounded variables, from which presolve removes variables and rows.

    minimize  constant + c'z      subject to  A z = b,   lower <= z <= upper.

The slacks are variables like the others, so three operations serve for every reduction:

    fix z_j at v:                 b <- b - v a_j,   constant <- constant + c_j v.
    force row i:                  remove the row, and fix each of its variables on a bound.
    eliminate z_j by row i:       subtract a_kj / a_ij times row i from every other row k,
                                  and c_j / a_ij times row i from the objective.

Invariants: the copies of A by rows and by columns agree on all that is present, and hold no entry that
has cancelled. Each operation is recorded on the postsolve stack.
"""

from cython.cimports.libc.math import fabs

from snopt_py.linalg.sparse.arrays import Reals, integers, reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC
from snopt_py.presolve.postsolve_stack import PostsolveStack

# This is the state of a variable that has not been removed.
PRESENT = -1
# A sum of two terms is taken to be zero if it is this small relative to them.
CANCELLATION = 1e-12


class WorkingLp:
    """A is held in `columns` and `rows`, and b is `right_side`. The arguments are overwritten."""

    def __init__(self, columns: PackedLines, m: int, lower: Reals, upper: Reals, cost: Reals) -> None:
        self.m, self.size = m, columns.size
        self.columns = columns
        self.rows = PackedLines(m)
        self.rows.transpose(columns, m, 2)
        self.lower, self.upper, self.cost = lower, upper, cost
        self.right_side = reals(m)
        self.constant = 0.0
        self.state = integers(self.size, PRESENT)
        self.has_row = integers(m, 1)
        self.changed = integers(m, 1)  # It marks the rows whose activity bounds are out of date.
        self.postsolve_stack = PostsolveStack(self.size + m)
        self.work = 0  # It counts the entries that have been visited.

    def row_length(self, i: int) -> int:
        return self.rows.end[i] - self.rows.start[i]

    def column_length(self, j: int) -> int:
        return self.columns.end[j] - self.columns.start[j]

    def fix(self, j: int, state: int) -> int:
        """Remove variable j, on a bound or else at zero."""
        value = self.lower[j] if state == AT_LOWER else self.upper[j] if state == AT_UPPER else 0.0
        self.postsolve_stack.record(-1, j, self.cost[j], 0.0, self.columns, j)
        self.constant += self.cost[j] * value
        for p in range(self.columns.start[j], self.columns.end[j]):
            i = self.columns.index[p]
            self.right_side[i] = _sum(self.right_side[i], -value * self.columns.value[p])
        self._drop_column(j, state)
        return 0

    def force(self, i: int, sign: float) -> int:
        """Remove a row that holds only when `sign` times its left side is least, and all its variables."""
        self.postsolve_stack.record(i, -1, 0.0, sign, self.rows, i)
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
        self.postsolve_stack.record(i, j, self.cost[j], pivot, self.columns, j)
        multiplier = self.cost[j] / pivot
        self.constant += multiplier * self.right_side[i]
        for p in range(self.rows.start[i], self.rows.end[i]):
            k = self.rows.index[p]
            self.cost[k] = _sum(self.cost[k], -multiplier * self.rows.value[p])
        for offset in range(self.column_length(j)):  # Fill may move the column within the store.
            p = self.columns.start[j] + offset
            self._add_row(i, -self.columns.value[p] / pivot, self.columns.index[p])
        self._drop_column(j, BASIC)
        return 0

    def tighten_bounds(self, j: int, lower: float, upper: float) -> None:
        self.lower[j], self.upper[j] = lower, upper
        for p in range(self.columns.start[j], self.columns.end[j]):
            self.changed[self.columns.index[p]] = 1
        self.work += self.column_length(j)

    def _add_row(self, source: int, factor: float, target: int) -> int:
        self.right_side[target] = _sum(self.right_side[target], factor * self.right_side[source])
        for offset in range(self.row_length(source)):
            p = self.rows.start[source] + offset
            self._add_entry(target, self.rows.index[p], factor * self.rows.value[p])
        return 0

    def _add_entry(self, i: int, j: int, value: float) -> int:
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
        return 0

    def _drop_row(self, i: int) -> None:
        """Remove row i from the columns. Its own line stays readable."""
        self.has_row[i] = 0
        for p in range(self.rows.start[i], self.rows.end[i]):
            self._remove_entry(self.columns, self.rows.index[p], i)

    def _drop_column(self, j: int, state: int) -> None:
        self.state[j] = state
        for p in range(self.columns.start[j], self.columns.end[j]):
            self._remove_entry(self.rows, self.columns.index[p], j)
            self.changed[self.columns.index[p]] = 1
        self.columns.end[j] = self.columns.start[j]

    def _remove_entry(self, lines: PackedLines, line: int, index: int) -> None:
        place = lines.find(line, index)
        self.work += place - lines.start[line]
        lines.remove(line, place)


def _sum(a: float, b: float) -> float:
    return a + b if fabs(a + b) > CANCELLATION * fabs(b) else 0.0
