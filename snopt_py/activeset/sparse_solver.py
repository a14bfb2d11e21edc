"""The sparse active-set method, on LU factors of a basis (Gill, Murray and Saunders 2005, sections 4 and 5).

Phase 1 and linear objectives take steps of the primal simplex method. Any other objective needs superbasic
variables, and the method that moves those is passed in: reduced Hessians, or reduced gradients.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.factorize_and_repair import BasisError, Factorizer
from snopt_py.activeset.basis.initial_basis import choose_first_basis
from snopt_py.activeset.core.driver import ActiveSetSolver
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.reduced_hessian.early_termination import EarlyTermination, Response
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.activeset.reduced_hessian.method import ReducedHessian, reduced_hessian
from snopt_py.activeset.reduced_hessian.weak_minimizer import is_weak
from snopt_py.activeset.simplex.crossover import cross_over
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.activeset.simplex.dual_phases import DualPhases, DualStart, Review
from snopt_py.activeset.simplex.primal import PrimalSimplex
from snopt_py.activeset.simplex.primal_steepest_edge import PrimalSteepestEdge
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.records import Event, Iteration, Phase
from snopt_py.model.start import SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import SOLVED, QpResult, QpStatistics, QpStatus
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import WorkingSet

SuperbasicMethod = Callable[[Basis, RatioTest, Program, Settings, Monitor], ReducedHessian | None]

MOST_WEIGHT_REDUCTIONS = 5  # After this many, phase 1 drops the objective altogether.
NEGLIGIBLE_RATE = 1e-9  # An entry of a ray this small, relative to the largest, does not count as moving.


class SparseActiveSet(ActiveSetSolver):
    honours = frozenset(
        """feasibility_tolerance optimality_tolerance iteration_limit superbasics_limit pivot_tolerance
        crash_option crash_tolerance check_frequency expand_frequency confirms_afresh pivoting
        factorization_frequency steepest_edge sections multiple_price objective_weight direction_method
        hessian_dimension subspace_tolerance cg_tolerance cg_iterations""".split()  # noqa: SIM905
    )
    loop: PrimalSimplex | ReducedHessianIteration

    def __init__(
        self,
        program: Program,
        settings: Settings,
        monitor: Monitor,
        method: SuperbasicMethod = reduced_hessian,
    ) -> None:
        super().__init__(program, settings, monitor)
        self.basis = basis = Basis(self.matrix, self.variables, settings)
        self.factorizer = Factorizer(basis, program, settings.pivoting, monitor)
        self.ratio_test = RatioTest(basis.head, self.variables, settings)
        pricing = PrimalSteepestEdge(basis) if settings.steepest_edge else Pricing(basis, settings.sections)
        self.loop = self.simplex = PrimalSimplex(basis, pricing, self.ratio_test, self.counters)
        self.method = method(basis, self.ratio_test, program, settings, monitor)
        self.termination = self.method and EarlyTermination(self.method)
        self.tightens_by_dual = False
        self._phase_one_weight = settings.objective_weight * abs(program.objective_unit)
        self._weight_reductions = 0
        self._needs_factors = True
        self._expects_few_steps = False
        self._feasible_at = -1  # At this iteration, the superbasic method first had a feasible point.

    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        phase = self.phase
        super().load(program, changed, guess)
        self.factorizer.program = program
        self._needs_factors |= changed.matrix
        if self.method:
            self.method.load(program, changed)
            may_keep_r = self.at_minimizer and not self._needs_factors
            if changed.update and may_keep_r and self.method.follow(changed.update):
                self.phase = phase

    def adopt(self, working_set: WorkingSet | None) -> None:
        choose_first_basis(self.factorizer, working_set, self.settings)
        self._needs_factors = True
        self._expects_few_steps = bool(working_set and working_set.seems_optimal)
        self._forget_progress()

    def run_dual_simplex(self, start: DualStart, review: Review | None = None) -> None:
        """Improve the basis of an LP by the dual method. The verdict is left to `solve`."""
        self.counters.limit = self.settings.iteration_limit
        DualPhases(self.factorizer, self.settings.optimality_tolerance, self._log, review).run(start)

    def cross_over(self, solution: WorkingSet, multipliers: Reals) -> None:
        """Find a basis for an interior solution of an LP. The verdict is left to `solve`."""
        cross_over(self.factorizer, solution, multipliers, self.settings.optimality_tolerance)
        self.run_dual_simplex(DualStart.SHIFTED_COSTS)
        self._needs_factors = True
        self._forget_progress()

    def prepare_basis(self, state: Integers, request: Request, swap_tolerance: float) -> None:
        """Choose a good basis before anything moves, since the basic variables make the first move alone.

        The states may differ from the present ones only in the variables that are not basic.
        Raises BasisError if no basis can be factorized.
        """
        self._take_request(request)
        np.asarray(self.variables.state)[:] = state
        self._move_near(origin := np.zeros(len(state)))
        if self.settings.crash_option and not request.goal.is_elastic:
            self.factorizer.displace_fixed_slacks()
        self.factorizer.refactorize(RefactorReason.FIRST)
        if self._has_superbasics() and self.factorizer.calls_for_swaps(swap_tolerance):
            self.factorizer.choose_basis()
        self._move_near(origin)

    def report(self, out: QpResult) -> None:
        super().report(out)
        if self.termination and self.request.allowance:
            out.cut, out.first_feasible[:] = self.termination.cut, self.termination.first_feasible

    def is_weak_minimizer(self, most_trials: int) -> bool:
        state = np.asarray(self.variables.state)
        return self.at_minimizer and is_weak(self.loop, self.program, state, most_trials)

    def _minimize(self, request: Request) -> QpStatus:
        self._has_rechosen_basis = False
        if self.tightens_by_dual and self.at_minimizer and not request.goal.is_elastic:
            self._remove_violations(request)
        try:
            status = super()._minimize(request)
        except BasisError as error:
            self.has_factors, self.at_minimizer, self._feasible_at = False, False, -1
            return error.status
        if self.method and status in SOLVED:
            self.method.finish(self.program)
        was_cut = request.allowance and self.termination and self.termination.cut
        return QpStatus.CUT_SHORT if was_cut and status is QpStatus.OPTIMAL else status

    def _remove_violations(self, request: Request) -> None:
        """An optimal basis stays dual feasible under a tighter tolerance. Phase 1 would lose that."""
        self._take_request(request)
        if request.goal.objective and self.variables.count_violated():
            phases = DualPhases(self.factorizer, request.optimality_tolerance, self._log, None)
            phases.run(DualStart.SHIFTED_COSTS)
            self._needs_factors = True
            self._forget_progress()

    def _take_request(self, request: Request) -> None:
        super()._take_request(request)
        self._feasible_at = -1
        if self.method:
            self.method.iteration.stall.clear()
        if self.termination and request.allowance:
            self.termination.begin(request.allowance, self._first_iteration)

    def _respond(self, reason: StopReason) -> QpStatus | None:
        if self.phase is not Phase.FEASIBILITY:
            self._phase_one_weight = 0.0
        elif self._phase_one_weight and reason in (StopReason.STATIONARY, StopReason.RAY):
            self._reduce_phase_one_weight()
            return None
        if reason is StopReason.PAUSED and self.phase is Phase.QUADRATIC and self.request.after_step:
            return self.request.after_step(self.counters.iterations - self._feasible_at)
        if self.termination and self.request.allowance:
            return self._respond_within_allowance(reason, self.termination.respond(reason))
        return super()._respond(reason)

    def _respond_within_allowance(self, reason: StopReason, response: Response) -> QpStatus | None:
        match response:
            case Response.AS_USUAL:
                return super()._respond(reason)
            case Response.CHOOSE_BASIS:
                self.factorizer.choose_basis()
                return super()._respond(reason)
            case Response.CUT_SHORT:
                return QpStatus.CUT_SHORT if self.phase is Phase.QUADRATIC else QpStatus.NO_PROGRESS
            case Response.GIVE_UP:
                return QpStatus.ILL_CONDITIONED
            case Response.PRICE_AFRESH:
                self._price_afresh()
        return None

    def _reduce_phase_one_weight(self) -> None:
        """The objective's share in phase 1 is keeping the point infeasible."""
        self._weight_reductions += 1
        self._phase_one_weight *= 0.1 if self._weight_reductions <= MOST_WEIGHT_REDUCTIONS else 0.0
        self.monitor.notify(Event.OBJECTIVE_WEIGHT, self._phase_one_weight / abs(self.program.objective_unit))
        self._price_afresh()

    def _judge_stationary_point(self) -> QpStatus | None:
        """Variables that were passed over for their small pivots get a turn first, and so does a better Z."""
        if self.simplex.postponed:
            self.simplex.take_any_pivot = True
            self._price_afresh()
        elif (method := self._method_at_work()) and method.has_stalled() and not self._has_rechosen_basis:
            self._has_rechosen_basis = True
            self.factorizer.choose_basis()
            self._price_afresh(reform=True)
        else:
            return super()._judge_stationary_point()
        return None

    def _rebuild(self, reason: RefactorReason) -> None:
        if not self.settings.confirms_afresh:
            if self._needs_factors:
                reason = RefactorReason.FIRST
            elif reason is RefactorReason.CONFIRMATION and self._factors_will_do():
                self._price_afresh()
                return
        self._needs_factors = False
        ejected = self.factorizer.refactorize(reason)
        self._price_afresh(reform=bool(ejected))
        if reason not in (RefactorReason.CONFIRMATION, RefactorReason.FIRST):
            for j in ejected:  # Otherwise the pivot that made the basis singular would come straight back.
                self.variables.reject(j)

    def _factors_will_do(self) -> bool:
        return (
            self.has_factors and not self.basis.is_due() and self.basis.compute_values(False) <= ROW_TOLERANCE
        )

    def _price_afresh(self, reform: bool = False) -> None:
        before, goal = self._enter_phase(is_curved=self.method is not None), self.request.goal
        self.simplex.seeking_feasibility, self.simplex.postponed = self.phase is Phase.FEASIBILITY, 0
        if self.method and self.phase is Phase.QUADRATIC:
            self._price_with_superbasics(self.method, reform or before is not Phase.QUADRATIC)
            return
        self.loop, self.basis.superbasics = self.simplex, 0
        if self.phase is Phase.FEASIBILITY:
            self.variables.set_phase_costs(self._phase_one_weight * goal.objective, 0.0, True)
            self.simplex.pricing.refresh(self._phase_one_tolerance)
        else:
            self.variables.hold_superbasics()
            self.variables.set_phase_costs(float(goal.objective), goal.weight, goal.weight == 0)
            self.simplex.pricing.refresh(self._optimality_tolerance)

    def _price_with_superbasics(self, method: ReducedHessian, reform: bool) -> None:
        self.loop = method.iteration
        if reform and not self._expects_few_steps and self._has_superbasics():
            if not self.factorizer.seems_well_chosen():
                self.factorizer.choose_basis()
            if self.variables.count_violated():
                self._price_afresh()
                return
        method.take_gradient(self.program)
        if reform:
            method.form(self._expects_few_steps)
            self._expects_few_steps = False
        self.variables.set_phase_costs(1.0, self.request.goal.weight, False)
        x = np.asarray(self.variables.value)[: len(self.program.cost)]
        method.iteration.refresh(self._optimality_tolerance, self.program.gradient_noise(x))
        if self._feasible_at < 0:
            self._note_first_feasible_point(method)

    def _note_first_feasible_point(self, method: ReducedHessian) -> None:
        request, self._feasible_at = self.request, self.counters.iterations
        if self.termination and request.allowance:
            self.termination.start_counting()
        if request.reduction is not None:
            enough = request.reduction * method.largest_reduced_gradient()
            self._optimality_tolerance = max(request.optimality_tolerance, enough)
            self._price_afresh()

    def _method_at_work(self) -> ReducedHessian | None:
        return None if self.loop is self.simplex else self.method

    def _has_superbasics(self) -> bool:
        return SUPERBASIC in np.asarray(self.variables.state)

    def _has_multipliers(self) -> bool:
        return self.has_factors or self._feasible_at >= 0

    def _refactor_reason(self) -> RefactorReason:
        reason: RefactorReason = self.basis.refactor_reason
        return reason

    def _row_multipliers(self) -> Reals:
        self.basis.compute_multipliers()
        return np.asarray(self.basis.multipliers.value)

    def _describe_ray(self, out: QpResult) -> None:
        super()._describe_ray(out)
        out.ray_is_nonlinear = False
        if method := self._method_at_work():
            rates = np.abs(method.direction()[: len(self.program.cost)])
            out.ray_is_nonlinear = bool(
                (rates[self.program.nonlinear] >= NEGLIGIBLE_RATE * rates.max()).any()
            )

    def _statistics(self) -> QpStatistics:
        method = self.method
        return QpStatistics(
            superbasics=self.basis.superbasics,
            factor_nonzeros=self.basis.lu.nonzeros,
            condition=method.condition() if method else 0.0,
            swaps=self.factorizer.swaps,
            hessian_products=method.space.products if method else 0,
        )

    def _complete_record(self, record: Iteration) -> Iteration:
        pricing, lu, method = self.loop.pricing, self.basis.lu, self._method_at_work()
        record = replace(
            record,
            section=pricing.section,
            nonoptimal=pricing.count_attractive(),
            factorizations=self.counters.factorizations,
            lower_nonzeros=lu.lower_nonzeros,
            upper_nonzeros=lu.nonzeros - lu.lower_nonzeros,
            compressions=lu.upper_rows.compressions + lu.upper_columns.compressions,
            superbasics=self.basis.superbasics,
        )
        return method.complete_record(record, self.program) if method else record
