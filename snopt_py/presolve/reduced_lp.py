"""The smaller program that presolve leaves, and the way back from its basis.

Presolve leaves equations A z = b, but the simplex method wants rows with bounds. A column singleton z_j
of row i therefore becomes that row's slack: the rest of the row equals b_i - a_ij z_j, and takes its
bounds from those of z_j. A slack has no cost, so c_j / a_ij times the row is subtracted from the
objective, which lowers the row's multiplier by c_j / a_ij. A row with no singleton is an equality.
"""


import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.stop_check import ShouldStop, StopCheck
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, Start
from snopt_py.presolve.dependent_equations import remove_dependent_equations
from snopt_py.presolve.parallel import ParallelLines
from snopt_py.presolve.rules import Rules
from snopt_py.presolve.working_lp import PRESENT, WorkingLp
from snopt_py.qp.placement import placed
from snopt_py.qp.program import Program, Sparse


class ReducedLp:
    """Variable k of `program` stands for variable `origin[k]` of the whole program.

    The slack of a row that has no column singleton stands for the row's original slack.
    """

    def __init__(self, whole: Program, should_stop: ShouldStop = bool) -> None:
        """The Hessian must be a matrix, or None."""
        self._lp = lp = _with_slack_columns(whole)
        _reduce(lp, should_stop)
        n, lines = len(whole.cost), lp.columns
        first, count = np.asarray(lines.start), np.subtract(lines.end, lines.start)
        index, value = np.asarray(lines.index), np.asarray(lines.value)

        self._rows = rows = np.flatnonzero(lp.has_row)
        place_of_row = np.cumsum(lp.has_row, dtype=np.intc) - 1
        is_singleton = (count == 1) & (np.asarray(lp.is_kept) == 0)
        singletons, slacks = np.flatnonzero(is_singleton), n + rows
        slacks[place_of_row[index[first[singletons]]]] = singletons
        self._has_slack = is_present = is_singleton[slacks]
        self._slack_entry = entry = np.full(len(rows), -1.0)
        entry[is_present] = value[first[slacks[is_present]]]
        ends = [np.where(is_present, entry * np.asarray(b)[slacks], 0.0) for b in (lp.lower, lp.upper)]
        self._right_side = right_side = np.asarray(lp.right_side)[rows]
        self._multiplier_offset = np.where(is_present, np.asarray(lp.cost)[slacks] / entry, 0.0)

        is_column = np.asarray(lp.state) == PRESENT
        is_column[slacks[is_present]] = False
        columns = np.flatnonzero(is_column).astype(np.intc)
        pointers, entry_rows, entries = lines.compressed(columns)
        lp.release_matrix()
        matrix = sp.csc_array((entries, place_of_row[entry_rows], pointers), (len(rows), len(columns)))
        self.origin = np.concatenate([columns, slacks])
        self.program = whole.replaced(
            matrix=matrix,
            lower=np.concatenate([np.asarray(lp.lower)[columns], right_side - np.maximum(*ends)]),
            upper=np.concatenate([np.asarray(lp.upper)[columns], right_side - np.minimum(*ends)]),
            cost=np.asarray(lp.cost)[columns] - combined_rows(matrix, self._multiplier_offset),
            hessian=_restricted(whole, columns),
            nonlinear=np.asarray(lp.is_kept, bool)[columns],
            elastic=None,
            unit=whole.unit[self.origin],
            constant=whole.constant
            + whole.objective_unit * (lp.constant + float(self._multiplier_offset @ right_side)),
        )

    def restore(self, start: Start, multipliers: Reals) -> tuple[Start, Reals]:
        """Return a point of the whole program and its multipliers. They are optimal if the given ones are."""
        lp, program, n = self._lp, self.program, len(self.program.cost)
        columns, slacks, has_slack = self.origin[:n], self.origin[n:][self._has_slack], self._has_slack
        state, value, own = np.array(lp.state), np.zeros(lp.size), start.state[n:]
        x, rows = np.split(placed(start.state, start.value, program.lower, program.upper)[1], [n])
        state[columns], value[columns] = start.state[:n], x
        # A row is at its lower bound when a singleton with a positive entry is at its upper one.
        own = np.where((own <= AT_UPPER) & (self._slack_entry > 0), AT_LOWER + AT_UPPER - own, own)
        state[slacks], value[slacks] = (
            own[has_slack],
            ((self._right_side - rows) / self._slack_entry)[has_slack],
        )
        state[self.origin[n:][own == BASIC]] = BASIC

        all_multipliers, reduced_costs = np.zeros(lp.m), np.zeros(lp.size)
        all_multipliers[self._rows] = multipliers + self._multiplier_offset
        gradient = program.cost + program.hessian_times(x)
        reduced_costs[columns] = gradient - combined_rows(program.matrix, multipliers)
        reduced_costs[slacks] = -(self._slack_entry * multipliers)[has_slack]
        lp.postsolve_stack.undo(state, value, all_multipliers, reduced_costs, lp.lower, lp.upper)
        return Start(state, value), all_multipliers


def _reduce(lp: WorkingLp, should_stop: ShouldStop) -> None:
    """The rules that follow work lists run before and after each search of the whole matrix."""
    rules, parallel = Rules(lp, StopCheck(should_stop)), ParallelLines(lp)
    for search in (
        parallel.reduce_rows,
        parallel.reduce_columns,
        lambda: remove_dependent_equations(lp, should_stop),
    ):
        if should_stop() or not rules.apply() or should_stop():
            return
        search()
    rules.apply()


def _restricted(whole: Program, columns: Integers) -> Sparse | None:
    """Return the Hessian for these variables, which include all the quadratic ones."""
    if not isinstance(whole.hessian, sp.csc_array):
        return None
    hessian, place = whole.hessian, integers(len(whole.lower))
    place[columns] = np.arange(len(columns))
    pointers = np.append(hessian.indptr[np.minimum(columns, len(whole.cost))], hessian.nnz)
    return sp.csc_array((hessian.data, place[hessian.indices], pointers), (len(columns), len(columns)))


def _with_slack_columns(program: Program) -> WorkingLp:
    """Write the rows as  A x - s = 0."""
    matrix, m = program.matrix, program.matrix.shape[0]
    columns = PackedLines.from_compressed(
        np.concatenate([matrix.indptr, matrix.nnz + np.arange(1, m + 1)]),
        np.concatenate([matrix.indices, np.arange(m, dtype=np.intc)]),
        np.concatenate([matrix.data, np.full(m, -1.0)]),
    )
    cost = np.concatenate([program.cost, np.zeros(m)])
    is_kept = integers(len(cost))
    if isinstance(program.hessian, sp.csc_array):
        is_kept[program.hessian.indices] = True
    return WorkingLp(columns, m, program.lower.copy(), program.upper.copy(), cost, is_kept)
