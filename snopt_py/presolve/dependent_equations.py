"""Equations that follow from the others, found by an LU factorization (Andersen 1995).

Each row is taken with its right-hand side, so a row that contradicts the others is not dependent, and stays.
"""

from cython.cimports.snopt_py.linalg.sparse.views import as_array

from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.pivot_rules import Pivoting
from snopt_py.linalg.sparse.arrays import marked
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.stop_check import ShouldStop, StopCheck
from snopt_py.presolve.working_lp import WorkingLp

WORK_PER_ENTRY = 100  # The search is given up after this many visits for each entry,
LEAST_WORK = 3e7  # but not before this many.
PIVOTING = Pivoting(factor_tolerance=10.0, singularity_tolerance=1e-12)


def remove_dependent_equations(lp: WorkingLp, should_stop: ShouldStop) -> None:
    """A row with a column singleton cannot be dependent, so the inequalities are left out."""
    is_candidate, entries = as_array(lp.has_row).astype(bool), 0
    for j in range(lp.size):
        if lp.column_length(j) == 1:
            is_candidate[lp.columns.index[lp.columns.start[j]]] = False
    if len(rows := marked(is_candidate)) < 2:
        return
    for k in range(len(rows)):
        entries += lp.row_length(rows[k])
    equations = PackedLines(len(rows), entries + len(rows))
    for k in range(len(rows)):
        i = rows[k]
        equations.open(k, lp.row_length(i) + 1)
        for p in range(lp.rows.start[i], lp.rows.end[i]):
            equations.push(k, lp.rows.index[p], lp.rows.value[p])
        if lp.right_side[i] != 0:
            equations.push(k, lp.size, lp.right_side[i])
    elimination = Elimination(lp.size + 1, len(rows))
    elimination.pivots.follow(PIVOTING)
    elimination.check.should_stop = _stop_rule(elimination.check, entries, should_stop)
    if should_stop():
        return
    elimination.run(equations)
    elimination.check.should_stop = None
    for k in range(0 if elimination.check.stopped else len(rows)):
        if elimination.pivots.column_step[k] < 0:
            lp.remove_redundant(rows[k])


def _stop_rule(check: StopCheck, entries: int, should_stop: ShouldStop) -> ShouldStop:
    return lambda: check.work > max(WORK_PER_ENTRY * entries, LEAST_WORK) or should_stop()
