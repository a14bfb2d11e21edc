"""What the reduced-Hessian iteration needs between its compiled steps: a gradient, and a direction solver."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_hessian.cholesky import Cholesky
from snopt_py.activeset.reduced_hessian.conjugate_gradients import ConjugateGradients
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.reduced_hessian.quasi_newton import QuasiNewton
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Event, Iteration
from snopt_py.model.start import SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, RankTwoUpdate
from snopt_py.qp.settings import DirectionMethod, Settings

FEW = 20  # For this many superbasics, R is worth forming even if few steps are expected.
# R takes over from conjugate gradients at this share of its dimension. The gap keeps them from alternating.
RETURN_SHARE = 0.8


class ReducedHessian:
    """The sparse solver leaves the superbasic variables to an object of this class."""

    def __init__(self, iteration: ReducedHessianIteration, settings: Settings, monitor: Monitor) -> None:
        self.iteration = iteration
        self.space = iteration.space
        self.basis = self.space.basis
        self.variables = self.basis.variables
        self.settings = settings
        self.monitor = monitor

    def load(self, program: Program, changed: Changes) -> None:
        if changed.hessian:
            self.space.hessian = program.hessian_operator()

    def follow(self, update: RankTwoUpdate) -> bool:
        """Make the same change in R as was made in H. Return False if R must be formed again instead."""
        solver, slacks = self.iteration.superbasics.direction_solver, np.zeros(self.basis.m)
        if not isinstance(solver, Cholesky) or solver.singular:
            return False
        solver.scale(update.scale)
        terms = (update.added, 1), (update.removed, -1)
        return all(solver.modify(np.concatenate([vector, slacks]), sign) for vector, sign in terms)

    def take_gradient(self, program: Program) -> None:
        x = np.asarray(self.variables.value)[: len(program.cost)]
        np.asarray(self.variables.gradient)[: len(x)] = program.cost + program.hessian_times(x)
        self.space.products += 1

    def form(self, expects_few_steps: bool) -> None:
        """Form R for the superbasics. Conjugate gradients serve if it is full, or not worth the work."""
        iteration, settings, members = self.iteration, self.settings, self.superbasics_within_limit()
        is_wanted = settings.direction_method is DirectionMethod.CONJUGATE_GRADIENTS
        is_needed = len(members) >= settings.hessian_dimension or (expects_few_steps and len(members) > FEW)
        was_iterative, iteration.adds_several = iteration.adds_several, is_wanted or is_needed
        iteration.stall.clear()
        if iteration.adds_several:
            iteration.superbasics.restart(ConjugateGradients(self.space, settings))
            iteration.fewest = 0 if is_wanted else int(RETURN_SHARE * settings.hessian_dimension)
            iteration.most = self.variables.size
        else:
            is_exact = settings.direction_method is DirectionMethod.CHOLESKY
            iteration.superbasics.restart((Cholesky if is_exact else QuasiNewton)(self.space))
            iteration.fewest, iteration.most = 0, settings.hessian_dimension
        if iteration.adds_several != was_iterative and not is_wanted:
            event = Event.CONJUGATE_GRADIENTS if iteration.adds_several else Event.FACTORED_HESSIAN
            self.monitor.notify(event, len(members))
        for j in members:
            iteration.superbasics.restore(j)
            if self.monitor.watch.verdict():
                break

    def finish(self, program: Program) -> None:
        """The solve has ended at a point that the caller can use."""

    def superbasics_within_limit(self) -> list[int]:
        """Return as many superbasics as the limit allows. The rest become nonbasic where they are."""
        members: list[int] = np.flatnonzero(np.asarray(self.variables.state) == SUPERBASIC).tolist()
        for j in members[self.settings.superbasics_limit :]:
            self.variables.hold(j)
        return members[: self.settings.superbasics_limit]

    def largest_reduced_gradient(self) -> float:
        """Of the nonbasic variables, only those that would gain by moving count."""
        slope, variables = np.asarray(self.iteration.pricing.reduced_gradient), self.variables
        gains = np.maximum(-slope - variables.up_threshold, slope - variables.down_threshold)
        return float(gains.max(initial=self.iteration.superbasics.norm))

    def has_stalled(self) -> bool:
        """Say whether the steps ended with the reduced gradient above its tolerance, through rounding."""
        return bool(self.iteration.superbasics.norm > self.iteration.pricing.tolerance)

    def has_drifted(self) -> bool:
        """Say whether the latest step showed that R no longer matches the reduced Hessian."""
        return bool(self.iteration.superbasics.direction_solver.has_drifted)

    def condition(self) -> float:
        solver = self.iteration.superbasics.direction_solver
        return float(solver.condition()) if solver else 0.0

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
    basis: Basis, ratio_test: RatioTest, program: Program, settings: Settings, monitor: Monitor
) -> ReducedHessian | None:
    """Return None for an LP, which needs no superbasic variables."""
    if program.hessian is None:
        return None
    space = NullSpace(basis, program.hessian_operator(), monitor.watch)
    return ReducedHessian(
        ReducedHessianIteration(space, ratio_test, monitor.counters, settings), settings, monitor
    )
