"""The engine for a sequence of related QPs, each of which starts from the last and may end early.

The variables are a step from the present point, so one that is zero has not moved.
"""

from enum import Enum, auto

import numpy as np

from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Listener, Phase
from snopt_py.model.start import BASIC, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

MOST_MISLEADINGS = 10  # by R, in one QP
MOST_SWEEPS = 2  # iterations for each variable, after which even a reduced QP is cut short


class Cut(Enum):
    """The limit that ended a QP early."""

    ITERATIONS = auto()
    NEW_SUPERBASICS = auto()
    SUPERBASICS = auto()


class SequentialEngine(Engine):
    """Optimality is judged on the true functions, so factors are kept while they satisfy the rows."""

    def __init__(
        self,
        program: Program,
        settings: Settings,
        listener: Listener,
        watch: Watch,
        allowance: tuple[int, int],
    ) -> None:
        super().__init__(program, settings, listener, watch)
        assert self.quadratic is not None
        self.reduced = self.quadratic
        self.most_iterations, self.most_new_superbasics = allowance  # counted from the first feasible point
        self.cut: Cut | None = None
        self.first_feasible = np.zeros(len(program.lower))
        self._matrix_is_new = True
        self._subspace_is_current = False

    def reload(self, program: Program, guess: Reals) -> None:
        self._matrix_is_new |= program.matrix is not self.program.matrix
        super().reload(program, guess)

    def forget_factors(self) -> None:
        self._matrix_is_new = True

    def carry_update(self, stretch: float, gain: Reals, loss: Reals) -> None:
        """H has become  stretch H + gain gain' - loss loss'. While the matrix stays, R can follow suit."""
        direction_solver, slacks = self.reduced.superbasics.direction_solver, np.zeros(self.basis.m)
        if self.at_optimum and isinstance(direction_solver, Cholesky) and not direction_solver.singular:
            direction_solver.stretch(stretch)
            self._subspace_is_current = all(
                direction_solver.modify(np.concatenate([vector, slacks]), sign)
                for vector, sign in ((gain, 1), (loss, -1))
            )

    def minimize(self, goal: Goal) -> Outcome:
        if self._matrix_is_new or not self._subspace_is_current:
            self.phase = None
        self._subspace_is_current = self._is_limited = False
        self.cut, self.cycles.relapses, self.cycles.began_at = None, 0, -1
        self.misleadings = 0
        np.asarray(self.variables.frozen)[:] = 0
        self._lift_limits()
        self.reduced.begin()
        return super().minimize(goal)

    def _respond(self, event: StopReason) -> Outcome | None:
        if event == StopReason.OUT_OF_ITERATIONS and self.counters.limit < self.settings.iteration_limit:
            if self.cut:
                return Outcome.OPTIMAL if self.phase is Phase.QUADRATIC else Outcome.NO_PROGRESS
            return self._reach(Cut.ITERATIONS)
        if event == StopReason.NEW_SUBSPACE and self.reduced.superbasics.direction_solver.misled:
            self.misleadings += 1
            if self.misleadings > MOST_MISLEADINGS:
                return Outcome.ILL_CONDITIONED
            if self.misleadings == 2:  # forming R again did not help, so Z may be at fault
                self.factorizer.choose_basis()
        if event != StopReason.OUT_OF_SUPERBASICS:
            return super()._respond(event)
        if self.reduced.superbasics_limit < self.settings.superbasics_limit:
            return self._reach(Cut.NEW_SUPERBASICS)
        self.cut = Cut.SUPERBASICS
        return Outcome.OPTIMAL

    def _reach(self, limit: Cut) -> Outcome | None:
        """Freeze the nonbasics that have not moved, once one has (Murray and Prieto 1995).

        The minimizer of the smaller QP that is left still gives descent.
        """
        value, tolerance = np.asarray(self.variables.value), self.variables.tolerance
        most = self.most_iterations + MOST_SWEEPS * len(value)
        if (
            np.abs(value - self.first_feasible)[self._first_nonbasic] > tolerance
        ).any() or self.monitor.recent > most:
            self.cut = limit
            np.asarray(self.variables.frozen)[:] = self._nonbasic() & (np.abs(value) <= tolerance)
            self._lift_limits()
            self._allow(most)
            self._aim()
        elif limit is Cut.ITERATIONS:
            self._allow(max(self.most_iterations, 1))
        else:
            self.reduced.superbasics_limit += 1
        return None

    def _nonbasic(self) -> Mask:
        return np.asarray(
            np.not_equal(self.variables.state, BASIC) & np.not_equal(self.variables.state, SUPERBASIC)
        )

    def _allow(self, iterations: int) -> None:
        self.counters.limit = min(self.settings.iteration_limit, self.counters.iterations + iterations)

    def _lift_limits(self) -> None:
        self.counters.limit = self.settings.iteration_limit
        self.reduced.superbasics_limit = self.settings.superbasics_limit

    def _rebuild(self, refactor_reason: RefactorReason) -> None:
        if self._matrix_is_new:
            self._matrix_is_new = False
            super()._rebuild(RefactorReason.FIRST)
        elif refactor_reason == RefactorReason.CONFIRMATION and self._factors_will_do():
            self._aim()
        else:
            super()._rebuild(refactor_reason)

    def _factors_will_do(self) -> bool:
        return (
            self.has_factors and not self.basis.is_due() and self.basis.compute_values(False) <= ROW_TOLERANCE
        )

    def _aim(self, reform: bool = False) -> None:
        super()._aim(reform)
        if self.phase is Phase.QUADRATIC and not self._is_limited:
            self._is_limited = True
            self.first_feasible, self._first_nonbasic = np.array(self.variables.value), self._nonbasic()
            self._allow(self.most_iterations)
            self.reduced.superbasics_limit = min(
                self.reduced.superbasics_limit, self.basis.superbasics + self.most_new_superbasics
            )
