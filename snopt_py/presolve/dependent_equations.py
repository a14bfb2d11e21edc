"""Equations that follow from the others, found by an LU factorization (Andersen 1995).

Each row is taken with its right-hand side, so a row that contradicts the others is not dependent, and stays.
"""

import numpy as np

from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.stop_check import ShouldStop
from snopt_py.presolve.working_lp import WorkingLp

WORK_PER_ENTRY = 100  # The search is given up after this many visits for each entry,
LEAST_WORK = 3e7  # but not before this many.
PIVOTING = Pivoting(factor_tolerance=10.0, singularity_tolerance=1e-12)


def remove_dependent_equations(lp: WorkingLp, should_stop: ShouldStop) -> None:
    """A row with a column singleton cannot be dependent, so the inequalities are left out."""
    columns, first = lp.columns, np.asarray(lp.columns.start)
    is_candidate = np.array(lp.has_row, bool)
    is_candidate[np.asarray(columns.index)[first[np.subtract(columns.end, first) == 1]]] = False
    if len(rows := np.flatnonzero(is_candidate)) < 2:
        return
    start, index, value = lp.rows.compressed(rows.astype(np.intc))
    right_side = np.asarray(lp.right_side)[rows]
    ends = start[1:][right_side != 0]
    equations = PackedLines.from_compressed(
        start + np.append(0, np.cumsum(right_side != 0)),
        np.insert(index, ends, lp.size),
        np.insert(value, ends, right_side[right_side != 0]),
    )
    elimination = Elimination(lp.size + 1, len(rows))
    elimination.pivots.follow(PIVOTING)
    check = elimination.check
    check.should_stop = lambda: check.work > max(WORK_PER_ENTRY * len(index), LEAST_WORK) or should_stop()
    if should_stop():
        return
    elimination.run(equations)
    check.should_stop = None
    for i in () if check.stopped else rows[np.asarray(elimination.pivots.column_step) < 0]:
        lp.remove_redundant(i)
