"""What the reduced-Hessian iteration needs between its steps: a gradient, and a direction solver."""

from dataclasses import replace

import numpy as np
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers
from cython.cimports.snopt_py.linalg.vectors import copy

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.conjugate_gradients import ConjugateGradients
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.reduced_hessian.quasi_newton import QuasiNewton
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Event, Iteration
from snopt_py.model.start import SUPERBASIC
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, RankTwoUpdate
from snopt_py.qp.settings import DirectionMethod, Settings

FEW = 20  # For this many superbasics, R is worth forming even if few steps are expected.
# R takes over from conjugate gradients at this share of its dimension. The gap keeps them from alternating.
RETURN_SHARE = 0.8


class ReducedHessian:
    """The sparse solver leaves the superbasic variables to an object of this class."""

    _factor: Cholesky | None

    def __init__(self, iteration: ReducedHessianIteration, settings: Settings, monitor: Monitor) -> None:
        self.iteration, self.space, self.basis = iteration, iteration.space, iteration.space.basis
        self.variables, self.settings, self.monitor = self.basis.variables, settings, monitor
        self.superbasics_limit, self._dimension = settings.superbasics_limit, settings.hessian_dimension
        self._wants_iterative = settings.direction_method is DirectionMethod.CONJUGATE_GRADIENTS
        self._members = work_integers(self.variables.size)

    def part(self) -> Part:
        """Say what finds the directions at present."""
        if self.iteration.adds_several:
            return Part.CONJUGATE_GRADIENTS
        return Part.QUASI_NEWTON if isinstance(self._factor, QuasiNewton) else Part.CHOLESKY

    def reload(self, changed: Changes) -> None:
        """The solver has read a new program."""

    def follow(self, update: RankTwoUpdate) -> bool:
        """Make the same change in R as was made in H. Return False if R must be formed again instead."""
        if self._factor is None or self.iteration.superbasics.direction_solver is not self._factor:
            return False
        return self._factor.follow(update)

    def take_gradient(self, program: Program) -> None:
        copy(program.cost, self.variables.gradient)
        self.space.hessian.add_product(self.variables.value, self.variables.gradient)
        self.space.products += 1

    def form(self, expects_few_steps: bool) -> None:
        """Form R for the superbasics. Conjugate gradients serve if it is full, or not worth the work."""
        count, was_iterative = self._list_members(), self.iteration.adds_several
        is_iterative = (
            self._wants_iterative or count >= self._dimension or (expects_few_steps and count > FEW)
        )
        self.iteration.stall.clear()
        if is_iterative != was_iterative or self.iteration.superbasics.direction_solver is None:
            self._change_solver(is_iterative, count)
        self.iteration.superbasics.direction_solver.clear()
        self.basis.superbasics = 0
        for k in range(count):
            self.iteration.superbasics.restore(self._members[k])
            if self.monitor.watch.poll():
                break

    def finish(self) -> None:
        """The solve has ended at a point that the caller can use."""

    def largest_reduced_gradient(self) -> float:
        """Of the nonbasic variables, only those that would gain by moving count."""
        largest = self.iteration.superbasics.norm
        for j in range(self.variables.size):
            largest = max(largest, gain(self.variables, j, self.iteration.pricing.reduced_gradient[j]))
        return largest

    def has_stalled(self) -> bool:
        """Say whether the steps ended with the reduced gradient above its tolerance, through rounding."""
        return self.iteration.superbasics.norm > self.iteration.pricing.tolerance

    def has_drifted(self) -> bool:
        """Say whether the latest step showed that R no longer matches the reduced Hessian."""
        return self.iteration.superbasics.direction_solver.has_drifted

    def condition(self) -> float:
        if self.iteration.superbasics.direction_solver is None:
            return 0.0
        return self.iteration.superbasics.direction_solver.condition()

    def _list_members(self) -> int:
        """List as many superbasics as the limit allows, and count them. The rest are held where they are."""
        count = 0
        for j in range(self.variables.size):
            if self.variables.state[j] == SUPERBASIC and count < self.superbasics_limit:
                self._members[count] = j
                count += 1
            elif self.variables.state[j] == SUPERBASIC:
                self.variables.hold(j)
        return count

    def _change_solver(self, is_iterative: bool, superbasics: int) -> None:
        iteration, settings = self.iteration, self.settings
        if is_iterative != iteration.adds_several and not self._wants_iterative:
            self.monitor.notify(
                Event.CONJUGATE_GRADIENTS if is_iterative else Event.FACTORED_HESSIAN, superbasics
            )
        iteration.adds_several = is_iterative
        if is_iterative:
            iteration.superbasics.restart(ConjugateGradients(self.space, settings))
            iteration.fewest = 0 if self._wants_iterative else int(RETURN_SHARE * self._dimension)
            iteration.most, self._factor = self.variables.size, None
        else:
            is_exact = settings.direction_method is DirectionMethod.CHOLESKY
            self._factor = (Cholesky if is_exact else QuasiNewton)(self.space)
            iteration.superbasics.restart(self._factor)
            iteration.fewest, iteration.most = 0, self._dimension

    def direction(self) -> Reals:
        """Return the latest search direction, for the columns and the slacks."""
        by_position, direction = self.space.direction, np.zeros(self.variables.size)
        moved = np.asarray(by_position.index)[: by_position.count]
        direction[np.asarray(self.basis.head)[moved]] = np.asarray(by_position.value)[moved]
        return direction

    def complete_record(self, record: Iteration, program: Program) -> Iteration:
        solver = self.iteration.superbasics.direction_solver
        return replace(
            record,
            gradient_norm=self.iteration.superbasics.norm,
            condition=self.condition(),
            cg_iterations=solver.iterations if isinstance(solver, ConjugateGradients) else 0,
        )


def reduced_hessian(
    basis: Basis, ratio_test: RatioTest, hessian: HessianOperator | None, settings: Settings, monitor: Monitor
) -> ReducedHessian | None:
    """Return None for an LP, which needs no superbasic variables."""
    if hessian is None:
        return None
    space = NullSpace(basis, hessian, monitor.watch)
    return ReducedHessian(
        ReducedHessianIteration(space, ratio_test, monitor.counters, settings), settings, monitor
    )
