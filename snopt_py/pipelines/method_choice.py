"""The choice among the primal, the dual and the interior method. It reads no clock.

Work is measured in visits to sparse entries. That of the interior method follows from the symbolic
factorization, since its number of iterations varies little. That of the dual simplex method cannot be told
from an LP's shape to within a factor of ten. So the dual method starts, and its work is counted and compared.
"""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from snopt_py.activeset.simplex.dual_phases import DualProgress
from snopt_py.control.monitor import Monitor
from snopt_py.qp.program import Program

if TYPE_CHECKING:
    from snopt_py.interior.convex.method import Analysed

WIDE = 5  # An LP with this many columns for each row suits the dual method.
MANY_ELEMENTS = 20_000  # So does one with this many nonzeros.
LEAST_PRIMAL_TRIAL = 1000  # The primal method always gets this many iterations.
ROWS_PER_WARM_ITERATION = 10  # From a good basis, it gets one more for so many rows.

MOST_OPERATIONS = 1e12  # A factorization that takes more than this is never attempted.

# These give the work of the interior method. They are fitted to the Netlib LPs and to large ones.
USUAL_ITERATIONS = 30
VISITS_PER_VARIABLE, VISITS_PER_ENTRY, VISITS_PER_FACTOR_ENTRY, VISITS_PER_OPERATION = 28.0, 5.0, 11.0, 0.03

LEAST_TRIAL = 2e7  # The dual method always gets this much work, which is enough for a small LP.
# Otherwise it gets between these shares of the interior method's work.
LEAST_SHARE, MOST_SHARE = 0.05, 0.5
ITERATIONS_PER_VIOLATION = 10.0  # It is expected to need so many more for each infeasible basic variable.
REVIEW_INTERVAL = 1.2  # The choice is made again when its work has grown by this factor.


def suits_dual(program: Program) -> bool:
    """The problem is large or wide, or the slack basis needs no dual phase 1."""
    (m, n), cost = program.matrix.shape, program.cost
    best_bound = np.where(cost > 0, program.lower[:n], program.upper[:n])
    return (
        program.matrix.nnz >= MANY_ELEMENTS or n >= WIDE * m or bool(np.isfinite(best_bound[cost != 0]).all())
    )


def primal_trial(program: Program) -> int:
    """Return the iterations after which the primal method counts as the wrong choice."""
    return LEAST_PRIMAL_TRIAL + len(program.lower)


def warm_trial(program: Program) -> int:
    """Return the iterations in which it should finish from a basis that was optimal before a change."""
    return LEAST_PRIMAL_TRIAL + int(program.matrix.shape[0]) // ROWS_PER_WARM_ITERATION


def interior_work(program: Program, factor_entries: float, operations: float) -> float:
    entries = VISITS_PER_ENTRY * int(program.matrix.nnz) + VISITS_PER_FACTOR_ENTRY * factor_entries
    return USUAL_ITERATIONS * (
        VISITS_PER_VARIABLE * len(program.lower) + entries + VISITS_PER_OPERATION * operations
    )


def worthwhile_operations(program: Program, hessian_entries: int) -> float:
    """Return the operations per factorization above which a QP suits the active-set method better.

    That method is expected to take a step for each variable, and to visit every entry a few times in each.
    """
    size = len(program.lower)
    active_set_work = 4.0 * size * (hessian_entries + program.matrix.nnz + size)
    return min(active_set_work / (USUAL_ITERATIONS * VISITS_PER_OPERATION), MOST_OPERATIONS)


class DualTrial:
    """It reviews the dual method, and calls `try_interior` once if that seems the cheaper way to finish."""

    def __init__(
        self, program: Program, monitor: Monitor, try_interior: Callable[["Analysed"], bool]
    ) -> None:
        self.program, self.monitor, self.try_interior = program, monitor, try_interior

    def review(self, progress: DualProgress) -> float | None:
        """Return the work at which to ask again, or None if the interior method has solved the LP."""
        least = max(LEAST_TRIAL, LEAST_SHARE * interior_work(self.program, self.program.matrix.nnz, 0.0))
        if progress.work < least:
            return least
        if self._analysed is None:
            return inf
        factors = self._analysed.factors
        rival = interior_work(self.program, factors.nonzeros, factors.dense_work)
        remaining = (
            ITERATIONS_PER_VIOLATION * progress.violations * progress.work / max(progress.iterations, 1)
        )
        if progress.work < (LEAST_SHARE if remaining > rival else MOST_SHARE) * rival:
            return REVIEW_INTERVAL * progress.work
        return None if self.try_interior(self._analysed) else inf

    @cached_property
    def _analysed(self) -> "Analysed | None":
        from snopt_py.interior.convex.method import analyse  # A small LP need not load the LDL'.

        return analyse(self.program, MOST_OPERATIONS, self.monitor)
