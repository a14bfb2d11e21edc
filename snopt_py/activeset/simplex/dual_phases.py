"""The dual simplex method as a first stage of the sparse engine.

It gives no verdict. The primal method goes on from its basis with the true costs, and mostly takes no step.
"""

from contextlib import suppress

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import BasisError
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.simplex.dual import DualSimplex
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Event
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN

PERTURBATION = 5e-7  # of the costs, against stalling
GOLDEN_RATIO = 0.5 * (1 + 5**0.5)
TOLERANCE_SHARE = 0.1
FREE_REACH = 1e3  # in phase 1, so that free variables become basic
PATIENCE = 10  # iterations for each variable


class DualStage:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.variables = variables = engine.variables
        irregular = 1 + np.arange(variables.size) * GOLDEN_RATIO % 1
        self.margin = PERTURBATION * irregular * (1 + np.abs(variables.gradient))
        primal, dual = (TOLERANCE_SHARE * t for t in (variables.tolerance, engine.optimality_tolerance))
        self.method = DualSimplex(engine.basis, engine.counters, primal, dual, self.margin)

    def run(self, with_phase_one: bool) -> None:
        """Without that, it does nothing unless the basis is dual feasible, as after a change of bounds."""
        engine, variables = self.engine, self.variables
        with suppress(BasisError):  # the primal method meets it again, and reports it
            engine.factorizer.refactorize(RefactorReason.FIRST)
            variables.hold_superbasics()
            state = np.asarray(variables.state)
            np.asarray(variables.cost)[:] = variables.gradient + self.margin * (
                (state == AT_LOWER) * 1.0 - (state == AT_UPPER)
            )
            wrong_signs = self.method.price()
            if wrong_signs and not with_phase_one:
                return
            if wrong_signs:
                engine.monitor.notify(Event.DUAL_PHASE_ONE, wrong_signs)
                self._seek_dual_feasibility()
            engine.monitor.notify(Event.DUAL_SIMPLEX)
            self._iterate()
            engine.monitor.notify(Event.DUAL_ENDS)

    def _seek_dual_feasibility(self) -> None:
        """With each bound at zero and each missing one at 1, the optimum has the least of wrong signs."""
        lower, upper = np.array(self.variables.lower), np.array(self.variables.upper)
        costs = np.array(self.variables.cost)
        reach = np.where(np.isinf(lower) & np.isinf(upper), FREE_REACH, 1.0)
        try:
            self._take_bounds(-reach * np.isinf(lower), reach * np.isinf(upper))
            self._iterate()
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
        self.engine.basis.compute_values(False)

    def _iterate(self) -> None:
        engine, monitor = self.engine, self.engine.monitor
        last = engine.counters.iterations + PATIENCE * self.variables.size
        self.method.refresh()
        while engine.counters.iterations < last and not monitor.watch.verdict():
            self._report()
            event = self.method.run(monitor.next_pause())
            self._report()
            if event == StopReason.REFACTORIZE or (event == StopReason.STATIONARY and engine.basis.steps > 0):
                engine.factorizer.refactorize(
                    engine.basis.refactor_reason if engine.basis.is_due() else RefactorReason.CONFIRMATION
                )
                self.method.refresh()
            elif event != StopReason.PAUSED:
                return

    def _report(self) -> None:
        if self.engine.monitor.log_is_due() or self.engine.monitor.save_is_due():
            self.variables.mark_sides()
            self.engine.report()
