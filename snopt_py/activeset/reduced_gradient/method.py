"""What the reduced-gradient iteration needs between its steps (Murtagh and Saunders 1978)."""

from dataclasses import replace

import numpy as np
from cython.cimports.snopt_py.linalg.vectors import copy, inner

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_gradient.iteration import ReducedGradientIteration
from snopt_py.activeset.reduced_gradient.objective import SmoothObjective
from snopt_py.activeset.reduced_hessian.method import ReducedHessian
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Descent, Iteration
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes
from snopt_py.qp.settings import Settings


class ReducedGradient(ReducedHessian):
    """R is a quasi-Newton estimate, so it outlives changes of the basis and of the program."""

    def __init__(self, iteration: ReducedGradientIteration, settings: Settings, monitor: Monitor) -> None:
        ReducedHessian.__init__(self, iteration, settings, monitor)
        self.descent = iteration

    def part(self) -> Part:
        return Part.REDUCED_GRADIENT

    def reload(self, changed: Changes) -> None:
        """A change of the Hessian means that R should forget what it has learned."""
        if changed.hessian:
            self.descent.factor.reset()
        self.descent.begin()

    def take_gradient(self, program: Program) -> None:
        variables = self.variables
        if objective := self.descent.objective:
            objective.move_to(np.asarray(variables.state), np.asarray(variables.value))
            copy(objective.scaled_gradient(), variables.gradient)
            self.descent.value = objective.value
        else:
            ReducedHessian.take_gradient(self, program)
            x = variables.value[: program.n]
            self.descent.value = 0.5 * (inner(x, program.cost) + inner(x, variables.gradient))

    def form(self, expects_few_steps: bool) -> None:
        self.descent.stall.clear()
        count = self._list_members()
        self.descent.factor.adopt(np.asarray(self._members)[:count].tolist())

    def finish(self) -> None:
        """A smooth objective is evaluated at the final point, so that point must be exactly on its bounds."""
        if (objective := self.descent.objective) and self.variables.reset_to_bounds():
            self.basis.compute_values(False)
            objective.move_to(np.asarray(self.variables.state), np.asarray(self.variables.value))

    def complete_record(self, record: Iteration, program: Program) -> Iteration:
        record, iteration = ReducedHessian.complete_record(self, record, program), self.descent
        target = iteration.new_target if iteration.lowered_at == record.number - 1 else None
        is_final = target is not None and target <= iteration.pricing.tolerance
        figures = iteration.factor.updated, iteration.convergence_tests(), target, is_final
        if objective := iteration.objective:
            value = program.objective_unit * objective.value
            return replace(record, objective=value, descent=Descent(*figures, *objective.calls()))
        return replace(record, descent=Descent(*figures, self.space.products))


def reduced_gradient(
    basis: Basis,
    ratio_test: RatioTest,
    hessian: HessianOperator | None,
    settings: Settings,
    monitor: Monitor,
    objective: SmoothObjective | None = None,
) -> ReducedGradient | None:
    """Without an objective, it minimizes the program's own. An LP needs it only for multiple pricing."""
    if objective is None and hessian is None and settings.multiple_price == 1:
        return None
    space = NullSpace(basis, hessian or HessianOperator(reals(basis.matrix.n)), monitor.watch)
    iteration = ReducedGradientIteration(space, ratio_test, monitor.counters, settings, objective)
    return ReducedGradient(iteration, settings, monitor)
