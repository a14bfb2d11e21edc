"""What the reduced-gradient iteration needs between its compiled steps (Murtagh and Saunders 1978)."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_gradient.iteration import ReducedGradientIteration
from snopt_py.activeset.reduced_gradient.objective import SmoothObjective
from snopt_py.activeset.reduced_hessian.method import ReducedHessian
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Descent, Iteration
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes
from snopt_py.qp.settings import Settings


class ReducedGradient(ReducedHessian):
    """R is a quasi-Newton estimate, so it outlives changes of the basis and of the program."""

    iteration: ReducedGradientIteration

    def load(self, program: Program, changed: Changes) -> None:
        """A change of the Hessian means that R should forget what it has learned."""
        super().load(program, changed)
        if changed.hessian:
            self.iteration.factor.reset()
        self.iteration.begin()

    def take_gradient(self, program: Program) -> None:
        variables, n = self.variables, len(program.cost)
        if objective := self.iteration.objective:
            objective.move_to(np.asarray(variables.state), np.asarray(variables.value))
            np.asarray(variables.gradient)[:n] = objective.scaled_gradient()
            self.iteration.value = objective.value
        else:
            super().take_gradient(program)
            x = np.asarray(variables.value)[:n]
            self.iteration.value = 0.5 * float((program.cost + variables.gradient[:n]) @ x)

    def form(self, expects_few_steps: bool) -> None:
        self.iteration.stall.clear()
        self.iteration.factor.adopt(self.superbasics_within_limit())

    def finish(self, program: Program) -> None:
        """A smooth objective is evaluated at the final point, so that point must be exactly on its bounds."""
        if (objective := self.iteration.objective) and self.variables.reset_to_bounds():
            self.basis.compute_values(False)
            objective.move_to(np.asarray(self.variables.state), np.asarray(self.variables.value))

    def complete_record(self, record: Iteration, program: Program) -> Iteration:
        record, iteration = super().complete_record(record, program), self.iteration
        figures = iteration.factor.updated, iteration.convergence_tests(), iteration.target
        if objective := iteration.objective:
            value = program.objective_unit * objective.value
            return replace(record, objective=value, descent=Descent(*figures, *objective.calls()))
        return replace(record, descent=Descent(*figures, self.space.products))


def reduced_gradient(
    basis: Basis,
    ratio_test: RatioTest,
    program: Program,
    settings: Settings,
    monitor: Monitor,
    objective: SmoothObjective | None = None,
) -> ReducedGradient | None:
    """Without an objective, it minimizes the program's own. An LP needs it only for multiple pricing."""
    if objective is None and program.hessian is None and settings.multiple_price == 1:
        return None
    space = NullSpace(basis, program.hessian_operator(), monitor.watch)
    iteration = ReducedGradientIteration(space, ratio_test, monitor.counters, settings, objective)
    return ReducedGradient(iteration, settings, monitor)
