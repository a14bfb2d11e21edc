"""The smaller program that presolve leaves, and the way back from its basis.

Presolve leaves equations A z = b, but the simplex method wants rows with bounds. A column singleton z_j
of row i therefore becomes that row's slack: the rest of the row equals b_i - a_ij z_j, and takes its
bounds from those of z_j. A slack has no cost, so c_j / a_ij times the row is subtracted from the
objective, which lowers the row's multiplier by c_j / a_ij. A row with no singleton is an equality.
"""

import numpy as np
import scipy.sparse as sp
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, marked, mask
from snopt_py.linalg.sparse.csc_products import combined_rows, csc_arrays, csc_from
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
        self._lp = _with_slack_columns(whole)
        _reduce(self._lp, should_stop)
        self._choose_slacks(whole.n)
        self._write_out(whole, self._columns())

    def _choose_slacks(self, n: int) -> None:
        lp = self._lp
        self._rows, self._place_of_row = marked(as_array(lp.has_row).astype(bool)), work_integers(lp.m)
        m = len(self._rows)
        self._slacks, self._has_slack = work_integers(m), mask(m)
        self._slack_entry, self._multiplier_offset = work_reals(m, -1.0), work_reals(m)
        for k in range(m):
            self._place_of_row[self._rows[k]], self._slacks[k] = k, n + self._rows[k]
        for j in range(lp.size):
            if lp.column_length(j) == 1 and not lp.is_kept[j]:
                k, entry = (
                    self._place_of_row[lp.columns.index[lp.columns.start[j]]],
                    lp.columns.value[lp.columns.start[j]],
                )
                self._slacks[k], self._has_slack[k] = j, True
                self._slack_entry[k], self._multiplier_offset[k] = entry, lp.cost[j] / entry

    def _columns(self) -> Integers:
        is_column = as_array(self._lp.state) == PRESENT
        for k in range(len(self._slacks)):
            if self._has_slack[k]:
                is_column[self._slacks[k]] = False
        return marked(is_column)

    def _write_out(self, whole: Program, columns: Integers) -> None:
        lp, n, m = self._lp, len(columns), len(self._rows)
        start, row, value = lp.columns.compressed(columns)
        lp.release_matrix()
        for p in range(len(row)):
            row[p] = self._place_of_row[row[p]]
        matrix = csc_from(start, as_array(row), value, m)
        lower, upper, cost = (
            work_reals(n + m),
            work_reals(n + m),
            combined_rows(matrix, as_array(self._multiplier_offset)),
        )
        for k in range(n):
            lower[k], upper[k], cost[k] = (
                lp.lower[columns[k]],
                lp.upper[columns[k]],
                lp.cost[columns[k]] - cost[k],
            )
        offset = 0.0
        for k in range(m):
            right_side, one, other = lp.right_side[self._rows[k]], 0.0, 0.0
            if self._has_slack[k]:
                one, other = (
                    self._slack_entry[k] * lp.lower[self._slacks[k]],
                    self._slack_entry[k] * lp.upper[self._slacks[k]],
                )
            lower[n + k], upper[n + k] = right_side - max(one, other), right_side - min(one, other)
            offset += self._multiplier_offset[k] * right_side
        self.origin = np.concatenate((as_array(columns), as_array(self._slacks)))
        self.program = Program(
            matrix=matrix,
            lower=as_array(lower),
            upper=as_array(upper),
            cost=as_array(cost),
            hessian=_restricted(whole, self.origin[:n]),
            nonlinear=as_array(lp.is_kept)[self.origin[:n]].astype(bool),
            unit=as_array(whole.unit)[self.origin],
            objective_unit=whole.objective_unit,
            constant=whole.constant + whole.objective_unit * (lp.constant + offset),
            may_be_indefinite=whole.may_be_indefinite,
        )

    def restore(self, start: Start, multipliers: Reals) -> tuple[Start, Reals]:
        """Return a point of the whole program and its multipliers. They are optimal if the given ones are."""
        lp, program, origin, given, pi = self._lp, self.program, self.origin, start.state, multipliers
        n, point = program.n, placed(start.state, start.value, program.lower, program.upper)[1]
        state, value = as_array(lp.state).copy(), work_reals(lp.size)
        all_multipliers, reduced_costs = work_reals(lp.m), work_reals(lp.size)
        gradient = as_array(program.cost) + program.hessian_times(as_array(point)[:n])
        reduced = gradient - combined_rows(program.matrix, multipliers)
        for k in range(n):
            state[origin[k]], value[origin[k]], reduced_costs[origin[k]] = given[k], point[k], reduced[k]
        for k in range(program.m):
            j, own, entry = origin[n + k], given[n + k], self._slack_entry[k]
            all_multipliers[self._rows[k]] = pi[k] + self._multiplier_offset[k]
            if self._has_slack[k]:
                # A row is at its lower bound when a singleton with a positive entry is at its upper one.
                state[j] = AT_LOWER + AT_UPPER - own if own <= AT_UPPER and entry > 0 else own
                value[j], reduced_costs[j] = (
                    (lp.right_side[self._rows[k]] - point[n + k]) / entry,
                    -(entry * pi[k]),
                )
            elif own == BASIC:
                state[j] = BASIC
        lp.postsolve_stack.undo(state, value, all_multipliers, reduced_costs, lp.lower, lp.upper)
        return Start(as_array(state), as_array(value)), as_array(all_multipliers)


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
    (start, row, value), n, m = csc_arrays(program.matrix), program.n, program.m
    columns, cost, is_kept = PackedLines(n + m, start[n] + m), work_reals(n + m), integers(n + m)
    for j in range(n):
        columns.open(j, start[j + 1] - start[j])
        for p in range(start[j], start[j + 1]):
            columns.push(j, row[p], value[p])
    for i in range(m):
        columns.open(n + i, 1)
        columns.push(n + i, i, -1.0)
    copy(program.cost, cost)
    if isinstance(program.hessian, sp.csc_array):
        is_kept[program.hessian.indices] = True
    return WorkingLp(
        columns, m, as_array(program.lower).copy(), as_array(program.upper).copy(), as_array(cost), is_kept
    )
