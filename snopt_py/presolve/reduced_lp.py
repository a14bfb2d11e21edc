"""The smaller program that presolve leaves, and the way back from its basis.

Presolve leaves equations A z = b, but the simplex method wants rows with bounds. A column singleton z_j
of row i therefore becomes that row's slack: the rest of the row equals b_i - a_ij z_j, and takes its
bounds from those of z_j. A slack has no cost, so c_j / a_ij times the row is subtracted from the
objective, which lowers the row's multiplier by c_j / a_ij. A row with no singleton is an equality.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.coo import combined_rows
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, Start
from snopt_py.presolve.rules import Rules
from snopt_py.presolve.working_lp import PRESENT, WorkingLp
from snopt_py.qp.program import Program


class ReducedLp:
    """Variable k of `program` stands for variable `origin[k]` of the whole program.

    The slack of a row that has no column singleton stands for the row's original slack.
    """

    def __init__(self, whole: Program) -> None:
        self._lp = lp = _with_slack_columns(whole)
        Rules(lp).apply()
        n, lines = len(whole.cost), lp.columns
        first, count = np.asarray(lines.start), np.subtract(lines.end, lines.start)
        index, value = np.asarray(lines.index), np.asarray(lines.value)

        self._rows = rows = np.flatnonzero(lp.has_row)
        place_of_row = np.cumsum(lp.has_row, dtype=np.intc) - 1
        singletons, slacks = np.flatnonzero(count == 1), n + rows
        slacks[place_of_row[index[first[singletons]]]] = singletons
        self._has_slack = is_present = np.asarray(lp.state)[slacks] == PRESENT
        self._slack_entry = entry = np.full(len(rows), -1.0)
        entry[is_present] = value[first[slacks[is_present]]]
        ends = [np.where(is_present, entry * np.asarray(b)[slacks], 0.0) for b in (lp.lower, lp.upper)]
        self._right_side = right_side = np.asarray(lp.right_side)[rows]
        self._multiplier_offset = np.where(is_present, np.asarray(lp.cost)[slacks] / entry, 0.0)

        is_column = np.asarray(lp.state) == PRESENT
        is_column[slacks] = False
        columns = np.flatnonzero(is_column)
        pointers = np.concatenate([[0], np.cumsum(count[columns])]).astype(np.intc)
        places = np.repeat(first[columns] - pointers[:-1], count[columns]) + np.arange(pointers[-1])
        matrix = sp.csc_array(
            (value[places], place_of_row[index[places]], pointers), (len(rows), len(columns))
        )
        self.origin = np.concatenate([columns, slacks])
        self.program = replace(
            whole,
            matrix=matrix,
            lower=np.concatenate([np.asarray(lp.lower)[columns], right_side - np.maximum(*ends)]),
            upper=np.concatenate([np.asarray(lp.upper)[columns], right_side - np.minimum(*ends)]),
            cost=np.asarray(lp.cost)[columns] - combined_rows(matrix, self._multiplier_offset),
            nonlinear=np.zeros(len(columns), bool),
            unit=whole.unit[self.origin],
            constant=whole.constant
            + whole.objective_unit * (lp.constant + float(self._multiplier_offset @ right_side)),
        )

    def restore(self, start: Start, multipliers: Reals) -> Start:
        """Return a basis of the whole program, optimal if `start` is. Only its nonbasic values are set."""
        lp, n = self._lp, len(self.program.cost)
        columns, slacks = self.origin[:n], self.origin[n:]
        state, value = np.array(lp.state), np.zeros(lp.size)
        state[columns], value[columns] = start.state[:n], start.value[:n]
        own = start.state[n:]
        # A row is at its lower bound when a singleton with a positive entry is at its upper one.
        own = np.where((own <= AT_UPPER) & (self._slack_entry > 0), AT_LOWER + AT_UPPER - own, own)
        state[slacks] = np.where(self._has_slack | (own == BASIC), own, state[slacks])
        value[slacks] = np.where(
            own == BETWEEN, (self._right_side - start.value[n:]) / self._slack_entry, 0.0
        )

        all_multipliers, reduced_costs = np.zeros(lp.m), np.zeros(lp.size)
        all_multipliers[self._rows] = multipliers + self._multiplier_offset
        reduced_costs[columns] = self.program.cost - combined_rows(self.program.matrix, multipliers)
        reduced_costs[slacks] = -self._slack_entry * multipliers
        lp.postsolve_stack.undo(state, all_multipliers, reduced_costs)
        return Start(state, value)


def _with_slack_columns(program: Program) -> WorkingLp:
    """Write the rows as  A x - s = 0."""
    matrix, m = program.matrix, program.matrix.shape[0]
    columns = PackedLines.from_compressed(
        np.concatenate([matrix.indptr, matrix.nnz + np.arange(1, m + 1)]),
        np.concatenate([matrix.indices, np.arange(m)]),
        np.concatenate([matrix.data, np.full(m, -1.0)]),
    )
    cost = np.concatenate([program.cost, np.zeros(m)])
    return WorkingLp(columns, m, program.lower.copy(), program.upper.copy(), cost)
