"""A basis for a point that is known to be a solution. No step is taken from it, so it is not factorized."""

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import report_factorization
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.pivot_rules import Pivoting, Rule
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.parts import Part
from snopt_py.model.start import BASIC, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.scaled_copies import normalized


def make_basic(program: Program, state: Integers, pivoting: Pivoting, monitor: Monitor) -> None:
    """Make one variable basic for each row: its slack if that is superbasic, or else a superbasic column.

    The columns are those that give pivots in an LU factorization. A row that gets none takes its slack.
    """
    monitor.announce(Part.BASIS_CHOICE)
    matrix = program.matrix
    of_columns, of_slacks = state[: matrix.shape[1]], state[matrix.shape[1] :]
    columns, rows = np.flatnonzero(of_columns == SUPERBASIC), np.flatnonzero(of_slacks != SUPERBASIC)
    place = np.full(len(of_slacks), -1, np.intc)
    place[rows] = np.arange(len(rows))
    by_row = PackedLines(len(rows))
    by_row.transpose(normalized(*csc_arrays(matrix), place, columns.astype(np.intc)), len(rows), 0)

    elimination = Elimination(len(columns), len(rows))
    pivoting = pivoting.strict(Rule.PARTIAL)
    elimination.pivots.follow(pivoting)
    elimination.check.should_stop = monitor.watch.verdict
    elimination.run(by_row)
    of_columns[columns[np.asarray(elimination.pivots.row_step) >= 0]] = BASIC
    of_slacks[rows[np.asarray(elimination.pivots.column_step) < 0]] = BASIC
    of_slacks[place < 0] = BASIC
    head = np.flatnonzero(state == BASIC).astype(np.intc)
    report_factorization(monitor, program, head, RefactorReason.FIRST, "BS", pivoting, elimination)
