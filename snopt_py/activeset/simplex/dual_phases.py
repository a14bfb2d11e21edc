"""The two phases of the dual simplex method, as a first stage of the sparse solver (Koberstein 2005).

The costs are perturbed against stalling, so the dual method gives no verdict. The primal method goes on from
its basis with the true costs, and mostly takes no step.
"""

from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import BasisError, Factorizer
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.simplex.dual import DualSimplex
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Event
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN

PERTURBATION = 5e-7  # Each cost moves by about this share of its size, or by half a tighter tolerance.
GOLDEN_RATIO = 0.5 * (1 + 5**0.5)  # The fractional parts of its multiples are evenly spread, and repeatable.
TOLERANCE_SHARE = 0.1  # The dual method is this much stricter than the primal method that checks it.
RATIO_TOLERANCE = 1e-9  # One near the perturbation would undo it, and let the steps stall again.
FREE_RANGE = 1e3  # In phase 1, free variables get bounds this wide, so that they become basic.
MOST_SWEEPS = 10  # A phase is abandoned after this many iterations for each variable.


class DualStart(Enum):
    """What the dual method does with a basis that is not dual feasible."""

    IF_FEASIBLE = auto()  # It does nothing. This suits a basis that was optimal before a change.
    PHASE_ONE = auto()
    SHIFTED_COSTS = auto()  # This suits a basis that is nearly dual feasible.


class DualProgress(NamedTuple):
    work: float  # It counts visits to sparse entries.
    iterations: int
    violations: int


# It returns the work at which it wants to be asked again, or None if the dual method should give up.
Review = Callable[[DualProgress], float | None]


class DualPhases:
    def __init__(
        self,
        factorizer: Factorizer,
        optimality_tolerance: float,
        log: Callable[[int], None],
        review: Review | None,
    ) -> None:
        """`log` is told the phase, which is 1 or 2."""
        self.factorizer, self.basis, self.monitor = factorizer, factorizer.basis, factorizer.monitor
        self.variables = variables = self.basis.variables
        self.log = log
        irregular = 1 + np.arange(variables.size) * GOLDEN_RATIO % 1
        self.perturbation = (
            min(PERTURBATION, 0.5 * optimality_tolerance) * irregular * (1 + np.abs(variables.gradient))
        )
        self.dual_tolerance = TOLERANCE_SHARE * optimality_tolerance
        primal, dual = TOLERANCE_SHARE * variables.tolerance, min(self.dual_tolerance, RATIO_TOLERANCE)
        self.loop = DualSimplex(self.basis, self.monitor.counters, primal, dual, self.perturbation)
        self.review, self.gave_up, self._first_iteration = review, False, self.monitor.counters.iterations
        self.loop.most_work = 0.0 if review else np.inf

    def run(self, start: DualStart) -> None:
        variables, state = self.variables, np.asarray(self.variables.state)
        with suppress(BasisError):  # The primal method meets the same error, and reports it.
            self.factorizer.refactorize(RefactorReason.FIRST)
            variables.hold_superbasics()
            sign = (state == AT_LOWER) * 1.0 - (state == AT_UPPER)
            np.asarray(variables.cost)[:] = variables.gradient + self.perturbation * sign
            if start is not DualStart.SHIFTED_COSTS and (wrong := self.loop.price(self.dual_tolerance)):
                if start is DualStart.IF_FEASIBLE:
                    return
                self.monitor.notify(Event.DUAL_PHASE_ONE, wrong)
                self._seek_dual_feasibility()
            if not self.gave_up:
                self.monitor.notify(Event.DUAL_SIMPLEX)
                self._iterate(phase=2)
            if not self.gave_up:
                self.monitor.notify(Event.DUAL_ENDS)

    def _seek_dual_feasibility(self) -> None:
        """With each bound at 0 and each missing one at 1, the optimum minimizes the dual infeasibilities."""
        lower, upper = np.array(self.variables.lower), np.array(self.variables.upper)
        costs = np.array(self.variables.cost)
        width = np.where(np.isinf(lower) & np.isinf(upper), FREE_RANGE, 1.0)
        try:
            self._take_bounds(-width * np.isinf(lower), width * np.isinf(upper))
            self._iterate(phase=1)
        finally:
            np.asarray(self.variables.cost)[:] = costs
            self._take_bounds(lower, upper)

    def _take_bounds(self, lower: Reals, upper: Reals) -> None:
        variables, state = self.variables, np.asarray(self.variables.state)
        np.asarray(variables.lower)[:], np.asarray(variables.upper)[:] = lower, upper
        nonbasic = np.where(np.isfinite(lower), AT_LOWER, np.where(np.isfinite(upper), AT_UPPER, BETWEEN))
        state[:] = np.where(state == BASIC, BASIC, nonbasic)
        np.asarray(variables.value)[:] = 0.0
        variables.reset_to_bounds()
        self.basis.compute_values(False)

    def _iterate(self, phase: int) -> None:
        basis, monitor = self.basis, self.monitor
        last = monitor.counters.iterations + MOST_SWEEPS * self.variables.size
        monitor.announce(Part.DUAL, Part.BASIS_FACTORS)
        self.loop.refresh()
        while monitor.counters.iterations < last and not monitor.watch.verdict():
            self._log(phase)
            reason = self.loop.run(monitor.next_pause())
            self._log(phase)
            if reason is StopReason.REFACTORIZE or (reason is StopReason.STATIONARY and basis.steps > 0):
                self.factorizer.refactorize(
                    basis.refactor_reason if basis.is_due() else RefactorReason.CONFIRMATION
                )
                self.loop.refresh()
            elif reason is not StopReason.PAUSED or not self._may_go_on():
                return

    def _may_go_on(self) -> bool:
        if self.review and (work := self.loop.work()) >= self.loop.most_work:
            iterations = self.monitor.counters.iterations - self._first_iteration
            most_work = self.review(DualProgress(work, iterations, self.loop.count_violations()))
            self.gave_up, self.loop.most_work = most_work is None, most_work or 0.0
        return not self.gave_up

    def _log(self, phase: int) -> None:
        """The dual method does not keep track of which side a variable violates, but a record needs that."""
        if self.monitor.log_is_due() or self.monitor.save_is_due():
            self.variables.mark_sides()
            self.log(phase)
