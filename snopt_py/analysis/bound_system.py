"""A system of bounds on the columns x and the rows Ax, and the test of whether they can all hold."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.sparse.csc_products import combined_rows
from snopt_py.model.problem import Problem
from snopt_py.model.records import Listener
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN
from snopt_py.qp.request import Changes, Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.scaling import scale
from snopt_py.qp.settings import Settings
from snopt_py.qp.status import QpStatus

LOWER, UPPER = 0, 1  # An array over the bounds has these two lines, each with the columns and then the rows.
NO_BOUNDS = np.array([[-np.inf], [np.inf]])
TOLERANCE = 1e-9  # It is tighter than a solver's, so that no bound is kept for a violation that it excuses.


@dataclass(frozen=True)
class BoundSystem:
    matrix: sp.csc_array
    bounds: Reals

    @property
    def members(self) -> Mask:
        return np.asarray(self.bounds != NO_BOUNDS)

    def keeping(self, members: Mask) -> "BoundSystem":
        return replace(self, bounds=np.where(members, self.bounds, NO_BOUNDS))

    def variables(self) -> tuple[Mask, Mask]:
        """Return the rows that have a bound, and the columns that have a bound or are in those rows."""
        is_bounded, n = self.members[LOWER] | self.members[UPPER], self.matrix.shape[1]
        return is_bounded[n:], is_bounded[:n] | self.columns_in(is_bounded[n:])

    def columns_in(self, rows: Mask) -> Mask:
        return combined_rows(self.matrix, rows.astype(float), sizes=True) > 0

    def as_problem(self, unit: Reals | None = None) -> Problem:
        """Return the LP without an objective, on those variables alone. Their `unit`s become its scales."""
        rows, columns = self.variables()
        n = len(columns)
        (lower, upper), (row_lower, row_upper) = self.bounds[:, :n][:, columns], self.bounds[:, n:][:, rows]
        return Problem(
            cost=np.zeros(len(lower)),
            matrix=self.matrix[:, columns][rows],
            lower=lower,
            upper=upper,
            row_lower=row_lower,
            row_upper=row_upper,
            column_scale=None if unit is None else unit[:n][columns],
            row_scale=None if unit is None else unit[n:][rows],
        )


def search_settings(rows: int, columns: int) -> Settings:
    """The limit on iterations only guards against an LP that never ends."""
    return Settings(TOLERANCE, TOLERANCE, iteration_limit=10_000 + 20 * (rows + columns))


class FeasibilityTest:
    """Phase 1 of the simplex method on parts of one system. Each test starts where the last one ended."""

    def __init__(self, system: BoundSystem, unit: Reals, watch: Watch) -> None:
        self.is_present = np.concatenate(system.variables()[::-1])
        self.program = scale(system.as_problem(unit), 1, 1.0)
        settings = search_settings(self.program.m, self.program.n)
        self.solver = SparseActiveSet(self.program, settings, Monitor(Listener(), watch))
        self.solver.adopt(None)
        self.result = QpResult(self.program)

    def status(self, members: Mask) -> QpStatus:
        """INFEASIBLE comes with a proof, and OPTIMAL with a point. Any other status decides nothing."""
        solver, program, start = self.solver, self.program, self.solver.working_set()
        is_kept = members[:, self.is_present]
        lower, upper = np.where(is_kept, [program.lower, program.upper], NO_BOUNDS)
        is_freed = ((start.state == AT_LOWER) & ~is_kept[LOWER]) | (
            (start.state == AT_UPPER) & ~is_kept[UPPER]
        )
        start.state[is_freed] = BETWEEN
        changes = Changes(cost=False, matrix=False, hessian=False)
        solver.load(program.replaced(lower=lower, upper=upper), changes, start.value)
        solver.adopt(start)
        solver.counters.iterations = 0
        return QpStatus(solver.solve(Request(TOLERANCE, TOLERANCE, Goal(objective=False)), self.result))
