"""FTRAN, BTRAN and the column replacement of Forrest and Tomlin (1972), for a square sparse basis B.

After t replacements, and apart from permutations,

    R_t ... R_1 inv(L) B = U,

where L is that of the last factorization, U is upper triangular, and each row eta R differs from the
identity in one row. The two solves are

    FTRAN, for B x = b:     x = inv(U) R_t ... R_1 inv(L) b,
    BTRAN, for B'y = b:     y = inv(L)' R_1' ... R_t' inv(U)' b.

To replace column p by a, the spike s = R_t ... R_1 inv(L) a takes the place of column p of U, and row and
column p move to the end. The row r' = u_pp e_p' inv(U) has r_p = 1 and r'U = u_pp e_p', so as row p of
the next eta it clears the old row p of U and leaves the diagonal r's. The FTRAN of a and the BTRAN of
e_p yield s and r on their way. The new diagonal must equal u_pp x_p, where B x = a, and that is the
test of the update's accuracy.

Everything is numbered by slot. Pivot k of the factorization has slot k, and each replacement takes the
next unused slot, so U stays triangular without permutations. The slot of the replaced column is dead:
its reciprocal diagonal is zero, so the solves ignore the entries that still refer to it.

The etas are stored by rows, and again by columns, so that a sparse FTRAN meets only those that it needs.

Updates make the solves dearer. If that extra work grows steadily, the mean cost of an iteration is least
when new factors are made as soon as it adds up to the work of one factorization.
"""

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.lu.triangular_solve import TriangularSolver
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector

# A solve drops entries this small, relative to its right-hand side or to 1 if that is less.
DROP_TOLERANCE = 1e-14
# A solve does not track its nonzeros if their expected density is above this.
DENSE_RESULT = 0.25
# An update is refused if the two values of its diagonal differ by this much, relative to their size.
PIVOT_MISMATCH = 1e-8
# The multipliers of a row eta may be this many times the update tolerance. This update cannot
# interchange rows, so its multipliers run far larger than those of Bartels and Golub.
MULTIPLIER_ALLOWANCE = 1e5
# FTRAN takes the etas by rows if they have no more entries than this, plus two for each of its nonzeros.
FEW_ETA_ENTRIES = 2000
# Outside the elimination, new factors cost this many visits for each row and each of their entries.
VISITS_PER_ROW, VISITS_PER_ENTRY = 60.0, 20.0


class SparseLU:
    """L and U are each stored by columns for FTRAN and by rows for BTRAN."""

    def __init__(self, size: int, most_updates: int) -> None:
        slots = size + most_updates
        self.size = size
        self.most_updates = most_updates
        self.elimination = Elimination(size, size, most_updates)
        self.pivots = self.elimination.pivots
        self.lower_columns = self.pivots.lower
        self.upper_rows = self.pivots.upper
        self.lower_rows = PackedLines(slots)
        self.upper_columns = PackedLines(slots)
        self.row_etas = PackedLines(most_updates)
        self.eta_columns = PackedLines(slots)
        self.eta_entries, self.factorization_work, self.work_of_updates = 0, 0.0, 0.0
        self.replaced_slot = work_integers(most_updates)
        self.slot_of_column = work_integers(size)
        self.column_of_slot = work_integers(slots)
        self.reciprocal = work_reals(slots)
        self.ones = work_reals(slots, 1.0)
        self.work = TriangularSolver(slots)
        self.spike = SparseVector(slots)  # It holds s, from the FTRAN of the entering column.
        self.inverse_row = SparseVector(slots)  # It holds e_p' inv(U), from the BTRAN for the leaving one.
        self.follow(Pivoting())

    def follow(self, pivoting: Pivoting) -> None:
        """Use these rules for the factorizations and updates to come."""
        self.pivots.follow(pivoting)
        self.largest_multiplier = MULTIPLIER_ALLOWANCE * pivoting.update_tolerance

    def factorize(self, matrix: PackedLines) -> int:
        """Factorize B and return its rank. The solves need the rank to be full."""
        self.updates = 0
        if self.elimination.factorize(matrix) < self.size:
            return self.pivots.rank
        for k in range(self.size):
            self.reciprocal[k] = 1.0 / self.pivots.diagonal[k]
            self.column_of_slot[k] = self.pivots.column[k]
            self.slot_of_column[k] = self.pivots.column_step[k]
            for p in range(self.lower_columns.start[k], self.lower_columns.end[k]):
                self.lower_columns.index[p] = self.pivots.row_step[self.lower_columns.index[p]]
            for p in range(self.upper_rows.start[k], self.upper_rows.end[k]):
                self.upper_rows.index[p] = self.pivots.column_step[self.upper_rows.index[p]]
        self.lower_rows.transpose(self.lower_columns, len(self.reciprocal), 0)
        self.upper_columns.transpose(self.upper_rows, len(self.reciprocal), 0)
        self.row_etas.reset(self.most_updates)
        self.eta_columns.reset(len(self.reciprocal))
        self.eta_entries, self.indexed_etas, self.work_of_updates = 0, 0, 0.0
        self.lower_nonzeros = self.lower_columns.entries()
        self.fresh_nonzeros = self.size + self.lower_nonzeros + self.upper_rows.entries()
        self.nonzeros = self.fresh_nonzeros
        self.factorization_work = self.elimination.check.work
        self.factorization_work += VISITS_PER_ROW * self.size + VISITS_PER_ENTRY * self.nonzeros
        self.work.visits += self.factorization_work
        return self.size

    def visits(self) -> float:
        """Return the work of all factorizations and solves so far, in visits to sparse entries."""
        return self.work.visits

    def ftran(self, vector: SparseVector, entering: bool) -> None:
        """Overwrite b with the x of B x = b. If b is `entering`, remember it for `replace`."""
        slots = self.size + self.updates
        self._prepare(vector)
        self.work.load(vector, self.pivots.row_step)
        vector.clear()
        self.work.sweep(self.lower_columns, self.ones, self.size, True)
        if self.work.dense or self.eta_entries <= FEW_ETA_ENTRIES + 2 * self.work.count:
            self._apply_etas_by_rows()
        else:
            self._apply_etas_by_columns()
        if entering:
            self._save(self.spike)
        self.work.resume()
        self.work.sweep(self.upper_columns, self.reciprocal, slots, False)
        for k in range(self.work.count):
            self._deliver(self.work.found[k], vector, k, self.column_of_slot[self.work.found[k]])
        self._finish(vector)

    def btran(self, vector: SparseVector, leaving: bool) -> None:
        """Overwrite b with the y of B'y = b. If b is the unit vector of a `leaving` column, remember it."""
        slots = self.size + self.updates
        self._prepare(vector)
        self.work.load(vector, self.slot_of_column)
        vector.clear()
        self.work.sweep(self.upper_rows, self.reciprocal, slots, True)
        if leaving:
            self._save(self.inverse_row)
        self.work.resume()
        self._apply_etas_transposed()
        self.work.sweep(self.lower_rows, self.ones, slots, False)
        for k in range(self.work.count):
            self._deliver(self.work.found[k], vector, k, self.pivots.row[self.work.found[k]])
        self._finish(vector)

    def last_in_spike(self) -> int:
        """Return the place, among the rows of U, of the last nonzero of the latest entering column."""
        last = np.asarray(self.spike.index)[: self.spike.count].max(initial=0)
        return int(last - np.count_nonzero(np.asarray(self.replaced_slot)[: max(self.updates - 1, 0)] < last))

    def replace(self, column: int, pivot: float) -> int:
        """Put the entering column in place of the leaving one. `pivot` is x_p, from its FTRAN.

        Return 1, or 0 if the update is impossible or unstable and the matrix must be factorized anew.
        """
        old, new = self.slot_of_column[column], self.size + self.updates
        if self.updates == self.most_updates or self.inverse_row.value[old] == 0.0:
            return 0
        old_diagonal = 1.0 / self.inverse_row.value[old]
        diagonal = largest = 0.0
        self.row_etas.open(self.updates, self.inverse_row.count)
        for k in range(self.inverse_row.count):
            slot = self.inverse_row.index[k]
            multiplier = self.inverse_row.value[slot] * old_diagonal
            diagonal += multiplier * self.spike.value[slot]
            largest = max(largest, fabs(multiplier))
            if slot != old:
                self.row_etas.push(self.updates, slot, multiplier)
        mismatch = fabs(diagonal - pivot * old_diagonal)
        if largest > self.largest_multiplier or not mismatch < PIVOT_MISMATCH * fabs(diagonal):
            return 0

        self.nonzeros -= self._count_live(self.upper_rows, old) + self._count_live(self.upper_columns, old)
        self.reciprocal[old] = 0.0
        self.upper_columns.open(new, self.spike.count)
        for k in range(self.spike.count):
            slot = self.spike.index[k]
            if slot != old:
                self.upper_columns.push(new, slot, self.spike.value[slot])
                self.upper_rows.append(slot, new, self.spike.value[slot])
                self.nonzeros += 1
        self.nonzeros += self.inverse_row.count - 1
        self.lower_nonzeros += self.inverse_row.count - 1
        self.reciprocal[new] = 1.0 / diagonal
        self.slot_of_column[column], self.column_of_slot[new] = new, column
        self.replaced_slot[self.updates] = old
        self.updates += 1
        self.eta_entries += self.inverse_row.count
        self._index_etas()
        return 1

    def _prepare(self, vector: SparseVector) -> None:
        """Choose the kind of sweep from the density that this vector's results usually have."""
        self.visits_before = self.work.visits
        self.work.dense = max(vector.usual_count, 1.0 * vector.count) > DENSE_RESULT * self.size
        self.work.drop_tolerance = 0.0 if vector.exact else DROP_TOLERANCE * min(1.0, vector.largest())

    def _apply_etas_by_rows(self) -> None:
        """Apply R_1, ..., R_t. Each moves a dead slot's value, with multiples of others, to the new slot."""
        self.work.visits += self.eta_entries
        for t in range(self.updates):
            old = self.replaced_slot[t]
            value = self.work.value[old]
            for p in range(self.row_etas.start[t], self.row_etas.end[t]):
                value += self.row_etas.value[p] * self.work.value[self.row_etas.index[p]]
            self.work.value[old] = 0.0
            if fabs(value) > self.work.drop_tolerance:
                self.work.value[self.size + t] = value
                self.work.found[self.work.count] = self.size + t
                self.work.count += 1

    def _apply_etas_by_columns(self) -> None:
        """A slot's value is final before any eta reads it, so this is a forward sweep over the new slots."""
        live = 0
        for k in range(self.work.count):
            live = self._spread(self.work.found[k], live)
        for slot in range(self.size, self.size + self.updates):
            if fabs(self.work.value[slot]) > self.work.drop_tolerance:
                live = self._spread(slot, live)
            else:
                self.work.value[slot] = 0.0
        self.work.count = live
        self.work.visits += self.updates

    def _spread(self, slot: int, live: int) -> int:
        """Add a slot's value to the etas that read it. List the slot if it is live, and return the count."""
        value, first, end = self.work.value[slot], self.eta_columns.start[slot], self.eta_columns.end[slot]
        for p in range(first, end):
            self.work.value[self.eta_columns.index[p]] += self.eta_columns.value[p] * value
        self.work.visits += 2 + end - first
        if self.reciprocal[slot] == 0.0:
            self.work.value[slot] = 0.0
            return live
        self.work.found[live] = slot
        return live + 1

    def _index_etas(self) -> int:
        """Copy the new etas to the columns, if a sparse FTRAN may want them there."""
        while self.eta_entries > FEW_ETA_ENTRIES and self.indexed_etas < self.updates:
            t = self.indexed_etas
            self.eta_columns.append(self.replaced_slot[t], self.size + t, 1.0)
            for p in range(self.row_etas.start[t], self.row_etas.end[t]):
                self.eta_columns.append(self.row_etas.index[p], self.size + t, self.row_etas.value[p])
            self.indexed_etas += 1
        return 0

    def _apply_etas_transposed(self) -> None:
        for t in range(self.updates - 1, -1, -1):
            value = self.work.value[self.size + t]
            if value != 0.0:
                self.work.value[self.size + t] = 0.0
                self.work.add(self.replaced_slot[t], value)
                self.work.add_line(self.row_etas, t, value)
                self.work.visits += self.row_etas.end[t] - self.row_etas.start[t]

    def _save(self, copy: SparseVector) -> None:
        copy.clear()
        for k in range(self.work.count):
            slot = copy.index[k] = self.work.found[k]
            copy.value[slot] = self.work.value[slot]
        copy.count = self.work.count

    def _deliver(self, slot: int, vector: SparseVector, k: int, i: int) -> None:
        """Move the value in a slot to entry i of the vector, as its kth nonzero."""
        vector.index[k] = i
        vector.value[i] = self.work.value[slot]
        self.work.value[slot] = 0.0

    def _finish(self, vector: SparseVector) -> None:
        """The updates are blamed for the work in proportion to the entries that they added."""
        added = max(self.nonzeros - self.fresh_nonzeros, self.eta_entries)
        self.work_of_updates += (
            (self.work.visits - self.visits_before) * added / (self.fresh_nonzeros + added + 1.0)
        )
        vector.count = self.work.count
        vector.usual_count += 0.1 * (vector.count - vector.usual_count)

    def _count_live(self, lines: PackedLines, line: int) -> int:
        count = 0
        for p in range(lines.start[line], lines.end[line]):
            if self.reciprocal[lines.index[p]] != 0.0:
                count += 1
        return count
