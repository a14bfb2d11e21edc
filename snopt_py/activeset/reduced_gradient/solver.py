"""The engine as MINOS runs it: a composite objective in phase 1, and reduced gradients in phases 3 and 4."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.reduced_gradient.iteration import ReducedGradientIteration
from snopt_py.activeset.reduced_gradient.objective import SmoothObjective
from snopt_py.activeset.reduced_hessian.choose_direction import as_operator, superbasics_within_limit
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Descent, Event, Iteration, Listener, Phase
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

MOST_REDUCTIONS = 5  # of the objective's weight in phase 1


class DescentEngine(Engine):
    def __init__(
        self,
        program: Program,
        settings: Settings,
        listener: Listener,
        watch: Watch,
        objective: SmoothObjective | None = None,
    ) -> None:
        super().__init__(program, settings, listener, watch)
        space = NullSpace(self.basis, as_operator(program), watch)
        self.descent = ReducedGradientIteration(space, self.ratio_test, self.counters, settings, objective)
        if objective or program.hessian is not None or settings.multiple_price > 1:
            self.quadratic = self.descent
        self.phase_one_weight = settings.objective_weight * abs(program.objective_unit)
        self._reductions = 0

    def describe(self) -> Iteration:
        record, method = super().describe(), self.descent
        if self.method is not method:
            return record
        descent = Descent(method.factor.updated, method.tests(), method.target, method.space.products)
        return replace(record, descent=descent)

    def _respond(self, event: StopReason) -> Outcome | None:
        if self.phase is not Phase.FEASIBILITY:
            self.phase_one_weight = 0.0
        elif self.phase_one_weight and event in (StopReason.STATIONARY, StopReason.RAY):
            self._reductions += 1
            self.phase_one_weight *= 0.1 * (self._reductions <= MOST_REDUCTIONS)
            self.monitor.notify(
                Event.OBJECTIVE_WEIGHT, self.phase_one_weight / abs(self.program.objective_unit)
            )
            self._aim()
            return None
        return super()._respond(event)

    def _take_gradient(self, method: ReducedHessianIteration) -> None:
        if objective := self.descent.objective:
            objective.refresh()
            self.descent.value = objective.value
        else:
            super()._take_gradient(method)
            x = np.asarray(self.variables.value)[: len(self.program.cost)]
            self.descent.value = 0.5 * float((self.program.cost + self.variables.gradient[: len(x)]) @ x)

    def _form_subspace(self, method: ReducedHessianIteration) -> None:
        method.stall.clear()
        self.descent.factor.adopt(superbasics_within_limit(self.variables, self.settings))
