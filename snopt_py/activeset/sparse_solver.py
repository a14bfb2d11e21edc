"""The sparse active-set engine: the simplex and reduced-Hessian methods, on LU factors of a basis."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.factorize_and_repair import BasisError, Factorizer
from snopt_py.activeset.basis.initial_basis import place, start_cold, start_warm
from snopt_py.activeset.core import snapshot as observation
from snopt_py.activeset.core.driver import Driver, Goal
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.reduced_hessian.choose_direction import as_operator, form_subspace
from snopt_py.activeset.reduced_hessian.conjugate_gradients import ConjugateGradients
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.null_space import NullSpace
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.activeset.simplex.primal import PrimalSimplex
from snopt_py.activeset.simplex.primal_steepest_edge import PrimalSteepestEdge
from snopt_py.control.counters import Counters
from snopt_py.control.monitor import Watch
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Iteration, Listener, Phase
from snopt_py.model.start import SUPERBASIC, Start
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings


class Engine(Driver):
    def __init__(self, program: Program, settings: Settings, listener: Listener, watch: Watch) -> None:
        super().__init__(program, settings, listener, watch)
        self.basis = Basis(self.matrix, self.variables, settings)
        self.factorizer = Factorizer(self.basis, program, settings.pivoting, self.monitor)
        self.ratio_test = RatioTest(self.basis.head, self.variables, settings)
        pricing = (
            PrimalSteepestEdge(self.basis)
            if settings.steepest_edge
            else Pricing(self.basis, settings.sections)
        )
        self.simplex = PrimalSimplex(self.basis, pricing, self.ratio_test, self.counters)
        self.quadratic: ReducedHessianIteration | None = None
        if program.hessian is not None:
            space = NullSpace(self.basis, as_operator(program), watch)
            self.quadratic = ReducedHessianIteration(space, self.ratio_test, self.counters, settings)
        self.method: PrimalSimplex | ReducedHessianIteration = self.simplex
        self.phase_one_weight = 0.0  # of the objective
        self._is_confirming = False  # then few steps are expected, so R is not worth forming

    def start(self, start: Start | None) -> None:
        if start is not None and start.is_basis:
            start_warm(self.basis, start)
        else:
            for call in start_cold(self.basis, self.program, start, self.settings):
                self.monitor.listener.hear(call)

    def count_on(self, counters: Counters, factorizations: int) -> None:
        """From an engine that worked on another form of the problem."""
        self.counters.iterations = self._reported = counters.iterations
        self.counters.degenerate_steps, self.factorizer.count = counters.degenerate_steps, factorizations

    def stand_at(self, solution: Start) -> None:
        """Take what should be a QP's solution, in which whatever is on no bound is superbasic."""
        place(self.variables, solution.state, solution.value)
        self._compute_gradient()
        self.variables.set_phase_costs(1.0, 0.0, False)

    def complete_basis(self) -> None:
        """After `stand_at`."""
        self.factorizer.build_basis(np.asarray(self.variables.state) == SUPERBASIC)
        self._is_confirming = True

    def reload(self, program: Program, guess: Reals) -> None:
        if self.quadratic and program.hessian is not self.program.hessian:
            self.quadratic.space.hessian = as_operator(program)
        super().reload(program, guess)
        self.factorizer.program = program

    def minimize(self, goal: Goal) -> Outcome:
        self._rechosen = False
        if self.quadratic:
            self.quadratic.stall.clear()
        try:
            return super().minimize(goal)
        except BasisError as error:
            self.has_factors = self.at_optimum = False
            return error.outcome

    def row_multipliers(self) -> Reals:
        self.basis.compute_multipliers()
        return np.asarray(self.basis.multipliers.value)

    def describe(self) -> Iteration:
        method, lu = self.method, self.basis.lu
        record = replace(
            observation.iteration(self),
            section=method.pricing.section,
            nonoptimal=method.pricing.count_attractive(),
            factorizations=self.factorizer.count,
            lower_nonzeros=lu.lower_nonzeros,
            upper_nonzeros=lu.nonzeros - lu.lower_nonzeros,
            compressions=lu.upper_rows.compressions + lu.upper_columns.compressions,
            superbasics=self.basis.superbasics,
        )
        if not isinstance(method, ReducedHessianIteration):
            return record
        direction_solver = method.superbasics.direction_solver
        return replace(
            record,
            gradient_norm=method.superbasics.norm,
            condition=direction_solver.condition() if direction_solver else 0.0,
            cg_iterations=direction_solver.iterations
            if isinstance(direction_solver, ConjugateGradients)
            else 0,
        )

    @property
    def hessian_products(self) -> int:
        return self.quadratic.space.products if self.quadratic else 0

    @property
    def _refactor_reason(self) -> RefactorReason:
        return RefactorReason(self.basis.refactor_reason)

    @property
    def _is_curved(self) -> bool:
        return self.quadratic is not None

    def _judge_stationary_point(self) -> Outcome | None:
        if self.simplex.postponed:
            self.simplex.take_any_pivot = True
            self._aim()
        elif self._has_stalled() and not self._rechosen:
            self._rechosen = True
            self.factorizer.choose_basis()
            self._aim(reform=True)
        else:
            return super()._judge_stationary_point()
        return None

    def _has_stalled(self) -> bool:
        """Rounding keeps the reduced gradient above its tolerance. A better-conditioned Z may cure that."""
        method = self.method
        return (
            isinstance(method, ReducedHessianIteration) and method.superbasics.norm > method.pricing.tolerance
        )

    def _rebuild(self, refactor_reason: RefactorReason) -> None:
        ejected = self.factorizer.refactorize(refactor_reason)
        self._aim(reform=bool(ejected))
        if refactor_reason not in (
            RefactorReason.CONFIRMATION,
            RefactorReason.FIRST,
        ):  # or the same pivot would come straight back
            for j in ejected:
                self.variables.reject(j)

    def _aim(self, reform: bool = False) -> None:
        before = self._enter_phase()
        seeking = self.simplex.seeking_feasibility = self.phase is Phase.FEASIBILITY
        self.simplex.postponed = 0
        if self.quadratic is not None and self.phase is Phase.QUADRATIC:
            self._aim_quadratic(self.quadratic, reform or before is not Phase.QUADRATIC)
            return
        self.method = self.simplex
        self.basis.superbasics = 0
        if seeking:
            self.variables.set_phase_costs(self.phase_one_weight * self.goal.objective, 0.0, True)
            self.simplex.pricing.refresh(self._phase_one_tolerance)
        else:
            self.variables.hold_superbasics()
            self.variables.set_phase_costs(
                float(self.goal.objective), self.goal.weight, self.goal.weight == 0
            )
            self.simplex.pricing.refresh(self.optimality_tolerance)

    def _aim_quadratic(self, method: ReducedHessianIteration, reform: bool) -> None:
        self.method = method
        if reform and not self._is_confirming and SUPERBASIC in np.asarray(self.variables.state):
            if not self.factorizer.seems_well_chosen():
                self.factorizer.choose_basis()
            if self.variables.count_violated():
                self._aim()
                return
        self._take_gradient(method)
        if reform:
            self._form_subspace(method)
        self.variables.set_phase_costs(1.0, self.goal.weight, False)
        x = np.asarray(self.variables.value)[: len(self.program.cost)]
        method.refresh(self.optimality_tolerance, self.program.gradient_noise(x))

    def _take_gradient(self, method: ReducedHessianIteration) -> None:
        self._compute_gradient()
        method.space.products += 1

    def _form_subspace(self, method: ReducedHessianIteration) -> None:
        form_subspace(method, self.variables, self.settings, self.monitor, self._is_confirming)
        self._is_confirming = False
