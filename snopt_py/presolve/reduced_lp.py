"""The smaller program that presolve leaves, and the way back from its basis."""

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
    """Variable k of `program` stands for variable `origin[k]` of the whole one.

    A variable that is in a single row becomes that row's slack. A row without one gets back its own, fixed.
    """

    def __init__(self, whole: Program) -> None:
        self._system = system = _as_system(whole)
        Rules(system).apply()
        n, lines = len(whole.cost), system.columns
        first, count = np.asarray(lines.start), np.subtract(lines.end, lines.start)
        index, value = np.asarray(lines.index), np.asarray(lines.value)

        self._rows = rows = np.flatnonzero(system.has_row)
        place_of_row = np.cumsum(system.has_row, dtype=np.intc) - 1
        singletons, slacks = np.flatnonzero(count == 1), n + rows
        slacks[place_of_row[index[first[singletons]]]] = singletons
        self._is_present = is_present = np.asarray(system.state)[slacks] == PRESENT
        self._entry = entry = np.full(len(rows), -1.0)
        entry[is_present] = value[first[slacks[is_present]]]
        ends = [
            np.where(is_present, entry * np.asarray(b)[slacks], 0.0) for b in (system.lower, system.upper)
        ]
        self._right_side = right_side = np.asarray(system.right_side)[rows]
        self._offset = np.where(
            is_present, np.asarray(system.cost)[slacks] / entry, 0.0
        )  # of the multipliers

        is_column = np.asarray(system.state) == PRESENT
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
            lower=np.concatenate([np.asarray(system.lower)[columns], right_side - np.maximum(*ends)]),
            upper=np.concatenate([np.asarray(system.upper)[columns], right_side - np.minimum(*ends)]),
            cost=np.asarray(system.cost)[columns] - combined_rows(matrix, self._offset),
            nonlinear=np.zeros(len(columns), bool),
            unit=whole.unit[self.origin],
            constant=whole.constant
            + whole.objective_unit * (system.constant + float(self._offset @ right_side)),
        )

    def restore(self, start: Start, multipliers: Reals) -> Start:
        """A basis of the whole program, optimal if this one is. Only its nonbasic values hold."""
        system, n = self._system, len(self.program.cost)
        columns, slacks = self.origin[:n], self.origin[n:]
        state, value = np.array(system.state), np.zeros(system.size)
        state[columns], value[columns] = start.state[:n], start.value[:n]
        own = start.state[n:]
        own = np.where((own <= AT_UPPER) & (self._entry > 0), AT_LOWER + AT_UPPER - own, own)
        state[slacks] = np.where(self._is_present | (own == BASIC), own, state[slacks])
        value[slacks] = np.where(own == BETWEEN, (self._right_side - start.value[n:]) / self._entry, 0.0)

        all_multipliers, reduced_costs = np.zeros(system.m), np.zeros(system.size)
        all_multipliers[self._rows] = multipliers + self._offset
        reduced_costs[columns] = self.program.cost - combined_rows(self.program.matrix, multipliers)
        reduced_costs[slacks] = -self._entry * multipliers
        system.postsolve_stack.undo(state, all_multipliers, reduced_costs)
        return Start(state, value)


def _as_system(program: Program) -> WorkingLp:
    matrix, m = program.matrix, program.matrix.shape[0]
    columns = PackedLines.from_compressed(
        np.concatenate([matrix.indptr, matrix.nnz + np.arange(1, m + 1)]),
        np.concatenate([matrix.indices, np.arange(m)]),
        np.concatenate([matrix.data, np.full(m, -1.0)]),
    )
    cost = np.concatenate([program.cost, np.zeros(m)])
    return WorkingLp(columns, m, program.lower.copy(), program.upper.copy(), cost)
