"""The sparse active-set method, on LU factors of a basis (Gill, Murray and Saunders 2005, sections 4 and 5).

Phase 1 and linear objectives take steps of the primal simplex method. Any other objective needs superbasic
variables, and the method that moves those is passed in: reduced Hessians, or reduced gradients.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.activeset.basis.initial_basis import choose_first_basis, take_order
from cython.cimports.snopt_py.activeset.core.states import is_nonbasic
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.activeset.reduced_hessian.response import Response
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import copy, copy_integers
from cython.cimports.snopt_py.model.phase import Phase
from cython.cimports.snopt_py.qp.status import QpStatus, is_solved

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.basis.factorize_and_repair import Factorizer
from snopt_py.activeset.basis.facts import basis_facts
from snopt_py.activeset.core.driver import ActiveSetSolver
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.rays import moves_nonlinear_column, unscaled_ray
from snopt_py.activeset.reduced_hessian.early_termination import EarlyTermination
from snopt_py.activeset.reduced_hessian.method import ReducedHessian, reduced_hessian
from snopt_py.activeset.simplex.crossover import cross_over
from snopt_py.activeset.simplex.dantzig_pricing import Pricing
from snopt_py.activeset.simplex.dual_phases import DualPhases, DualStart, Review
from snopt_py.activeset.simplex.primal import PrimalSimplex
from snopt_py.activeset.simplex.primal_steepest_edge import PrimalSteepestEdge
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers, Reals, reals
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.parts import Part
from snopt_py.model.records import Event, Iteration
from snopt_py.model.start import AT_LOWER, AT_UPPER, BasisMemory
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import WorkingSet

SuperbasicMethod = Callable[
    [Basis, RatioTest, "HessianOperator | None", Settings, Monitor], "ReducedHessian | None"
]

MOST_WEIGHT_REDUCTIONS = 5  # After this many, phase 1 drops the objective altogether.
ZERO_REDUCED_GRADIENT = 1e-10  # An edge that is no steeper than this may be level.


class SparseActiveSet(ActiveSetSolver):
    # These two are None for an LP. They are used only if `_moves_superbasics` or `_may_end_early` says so.
    method: ReducedHessian
    termination: EarlyTermination
    _dual_weights: Reals | None
    parts = (Part.BASIS_FACTORS,)

    def __init__(
        self,
        program: Program,
        settings: Settings,
        monitor: Monitor,
        method: SuperbasicMethod = reduced_hessian,
    ) -> None:
        ActiveSetSolver.__init__(self, program, settings, monitor)
        self.basis = basis = Basis(self.matrix, self.variables, settings)
        self.factorizer = Factorizer(basis, program, settings.pivoting, monitor)
        self.ratio_test = RatioTest(basis.head, self.variables, settings)
        pricing = PrimalSteepestEdge(basis) if settings.steepest_edge else Pricing(basis, settings.sections)
        self.simplex = PrimalSimplex(basis, pricing, self.ratio_test, self.counters)
        self.tightens_by_dual, self._make_method = False, method
        self._begin_method()

    def _begin_method(self) -> None:
        method: Any = self._make_method(
            self.basis, self.ratio_test, self.hessian, self.settings, self.monitor
        )
        self.method, self.termination = method, method and EarlyTermination(method)
        self._phase_one_weight = self.settings.objective_weight * fabs(self.program.objective_unit)
        self._weight_reductions = 0
        self._needs_factors = True
        self._moves_superbasics = self._expects_few_steps = False
        self._feasible_at = -1  # At this iteration, the superbasic method first had a feasible point.
        self._dual_weights, self._dual_weights_at = None, -1  # They hold while no later step is taken.
        self._measured_before = -1  # `_violations_before` are those before this iteration.

    def restart(self, program: Program, monitor: Monitor) -> None:
        """Behave exactly as a new solver would, for a program with the same matrix.

        The storage and the factors are kept, which saves time and changes no iterate.
        """
        self.program = program
        self.report_to(monitor)
        self.matrix.show_all()
        self.variables.restart(self.settings.feasibility_tolerance)
        self.cycles.clear()
        self._begin()
        self.basis.restart()
        self.factorizer.restart(program, self.settings.pivoting, monitor)
        self.ratio_test.restart(self.settings.feasibility_tolerance)
        self.simplex.restart(self.counters)
        self._begin_method()

    def release(self, monitor: Monitor) -> None:
        """Hold on to nothing of the run that has ended."""
        self.report_to(monitor)
        self.factorizer.report_to(monitor)
        self.method = self.termination = None  # type: ignore[assignment]

    def adopt(self, working_set: WorkingSet | None) -> None:
        choose_first_basis(self.factorizer, working_set, self.settings)
        self._needs_factors, self._dual_weights_at = True, -1
        self._expects_few_steps = bool(working_set and working_set.seems_optimal)
        self._forget_progress()
        if working_set and (memory := working_set.memory) and take_order(self.basis, memory.head):
            if memory.primal_weights is not None and len(memory.primal_weights) == self.variables.size:
                self.simplex.pricing.take_weights(memory.primal_weights)
            self._dual_weights, self._dual_weights_at = memory.dual_weights, self.counters.iterations

    def memory(self) -> BasisMemory:
        has_primal_weights = self.method is None
        return BasisMemory(
            as_array(self.basis.head)[: self.basis.m].copy(),
            self.simplex.pricing.weights() if has_primal_weights else None,
            self._dual_weights if self._dual_weights_at == self.counters.iterations else None,
        )

    def has_feasible_basis(self) -> bool:
        """Factorize the basis that was adopted, and say whether its point is within the bounds."""
        with cython.nogil:
            self.factorizer.renew(RefactorReason.FIRST)
        return not (self.factorizer.failure or self.variables.count_violated())

    def run_dual_simplex(self, start: DualStart, review: Review | None = None) -> None:
        """Improve the basis of an LP by the dual method. The verdict is left to `solve`."""
        self.counters.limit, first = self.iteration_limit, self.counters.iterations
        phases = DualPhases(
            self.factorizer, self.settings.optimality_tolerance, self._offer_dual_records, review
        )
        weights = np.asarray(phases.loop.pricing.weight)
        if self._dual_weights is not None and self._dual_weights_at == first:
            weights[:] = self._dual_weights
        phases.run(start)
        if self.counters.iterations > first:
            self._dual_weights, self._dual_weights_at = weights, self.counters.iterations
            self.simplex.pricing.restart()

    def _offer_dual_records(self, phase: int) -> None:
        self.monitor.offer(partial(self._dual_record, phase), self._checkpoint)

    def _dual_record(self, phase: int) -> Iteration:
        """Phase 1 solves an auxiliary LP, whose objective has no constant."""
        record = self._iteration_record()
        objective = record.objective - self.program.constant * (phase == 1)
        return replace(record, dual_phase=phase, objective=objective)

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
        self._take_request(request, request.feasibility_tolerance)
        copy_integers(state, self.variables.state)
        self._move_near(origin := reals(len(state)))
        if self.settings.crash_option and not request.goal.is_elastic:
            self.monitor.announce(Part.CRASH)
            self.factorizer.displace_fixed_slacks()
        self.factorizer.refactorize(RefactorReason.FIRST)
        if self.variables.has_superbasics() and self.factorizer.calls_for_swaps(swap_tolerance):
            self.factorizer.choose_basis()
            self.factorizer.raise_failure()
        self._move_near(origin)

    def bind(self, program: Program, changed: Changes) -> None:
        ActiveSetSolver.bind(self, program, changed)
        self.factorizer.program = program
        if self.method is not None and self.hessian is not None:
            self.method.space.hessian = self.hessian

    def reload(self, changed: Changes, guess: Reals) -> None:
        phase = self.phase
        ActiveSetSolver.reload(self, changed, guess)
        self._needs_factors |= changed.matrix
        if self.method is not None:
            self.method.reload(changed)
            may_follow = self.at_minimizer and not self._needs_factors
            if (
                may_follow
                and changed.update is not None
                and changed.update.is_known
                and self.method.follow(changed.update)
            ):
                self.phase = phase

    def describe(self, out: QpResult) -> None:
        ActiveSetSolver.describe(self, out)
        out.statistics.superbasics, out.statistics.swaps = self.basis.superbasics, self.factorizer.swaps
        out.statistics.factor_nonzeros = self.basis.lu.nonzeros
        if self.method is not None:
            out.statistics.condition = self.method.condition()
            out.statistics.hessian_products = self.method.space.products
        if self._may_end_early():
            out.cut = self.termination.cut
            copy(self.termination.first_feasible, out.first_feasible)

    def finds_level_edge(self, most_trials: int) -> bool:
        """Try a few edges that are level at first. True means that one stays so for a positive distance."""
        level = seen = 0
        for j in range(self.variables.size if self.at_minimizer else 0):
            level += self._starts_level(j)
        for j in range(self.variables.size if level else 0):
            if self._starts_level(j):
                if seen % max(1, level // most_trials) == 0 and self._stays_level(j):
                    return True
                seen += 1
        return False

    def _starts_level(self, j: int) -> bool:
        if not is_nonbasic(self.variables.state[j]) or self.program.lower[j] >= self.program.upper[j]:
            return False
        if self._moves_superbasics:
            return fabs(self.method.iteration.pricing.reduced_gradient[j]) <= ZERO_REDUCED_GRADIENT
        return fabs(self.simplex.pricing.reduced_gradient[j]) <= ZERO_REDUCED_GRADIENT

    def _stays_level(self, j: int) -> bool:
        state = self.variables.state[j]
        return (state != AT_UPPER and self._has_level_edge(j, 1.0)) or (
            state != AT_LOWER and self._has_level_edge(j, -1.0)
        )

    def _has_level_edge(self, j: int, sign: float) -> bool:
        if self._moves_superbasics:
            return self.method.iteration.has_level_edge(j, sign) != 0
        return self.simplex.has_level_edge(j, sign)

    def _minimize(self, request: Request, tolerance: float) -> QpStatus:
        self._has_rechosen_basis = False
        if self.tightens_by_dual and self.at_minimizer and not request.goal.is_elastic:
            self._take_request(request, tolerance)
            if request.goal.objective and self.variables.count_violated():
                self._remove_violations()
        status = ActiveSetSolver._minimize(self, request, tolerance)
        if not self.has_factors:
            self._feasible_at = -1
        if self.method is not None and is_solved(status):
            self.method.finish()
        was_cut = self._may_end_early() and self.termination.cut != 0
        return QpStatus.CUT_SHORT if was_cut and status == QpStatus.OPTIMAL else status

    def _remove_violations(self) -> None:
        """An optimal basis stays dual feasible under a tighter tolerance. Phase 1 would lose that."""
        phases = DualPhases(
            self.factorizer, self.request.optimality_tolerance, self._offer_dual_records, None
        )
        phases.run(DualStart.SHIFTED_COSTS)
        self._needs_factors = True
        self._forget_progress()

    def _take_request(self, request: Request, tolerance: float) -> None:
        ActiveSetSolver._take_request(self, request, tolerance)
        self._feasible_at, self.factorizer.failure = -1, QpStatus.NONE
        if self.method is not None:
            self.method.iteration.stall.clear()
        if self.termination is not None and request.allowance is not None:
            self.termination.begin(request.allowance, self._first_iteration)

    def _may_end_early(self) -> bool:
        return (
            self.termination is not None and self.request is not None and self.request.allowance is not None
        )

    def _run(self, pause_at: int) -> StopReason:
        first = self.counters.iterations
        if self.phase == Phase.FEASIBILITY and self.monitor.has_logs():
            pause_at = self._prepare_for_last_step(pause_at)
        reason = (
            self.method.iteration.run(pause_at) if self._moves_superbasics else self.simplex.run(pause_at)
        )
        if self.monitor.wants_progress and (self._moves_superbasics or self.counters.iterations > first):
            with cython.gil:
                self.monitor.announce(self.method.part() if self._moves_superbasics else Part.PRIMAL)
        return reason

    def _prepare_for_last_step(self, pause_at: int) -> int:
        """Some logs show the violations before a step. So pause one step early, and then measure them."""
        if pause_at > self.counters.iterations + 1:
            return pause_at - 1
        with cython.gil:
            self._violations_before = self._take_snapshot().infeasibilities()
        self._measured_before = pause_at
        return pause_at

    def _respond(self, reason: StopReason) -> QpStatus:
        if self.phase != Phase.FEASIBILITY:
            self._phase_one_weight = 0.0
        elif self._phase_one_weight and reason in (StopReason.STATIONARY, StopReason.RAY):
            self._reduce_phase_one_weight()
            return QpStatus.NONE
        if (
            reason == StopReason.PAUSED
            and self.phase == Phase.QUADRATIC
            and self.request.after_step is not None
        ):
            return self._after_step()

        response = self.termination.respond(reason) if self._may_end_early() else Response.AS_USUAL
        if response == Response.CUT_SHORT:
            return QpStatus.CUT_SHORT if self.phase == Phase.QUADRATIC else QpStatus.NO_PROGRESS
        if response == Response.GIVE_UP:
            return QpStatus.ILL_CONDITIONED
        if response == Response.PRICE_AFRESH:
            self._price_afresh(False)
        elif response == Response.CHOOSE_BASIS:
            self.factorizer.choose_basis()
        is_usual = response in (Response.AS_USUAL, Response.CHOOSE_BASIS)
        return ActiveSetSolver._respond(self, reason) if is_usual else QpStatus.NONE

    def _after_step(self) -> QpStatus:
        assert self.request.after_step
        if status := self.request.after_step(self.counters.iterations - self._feasible_at):
            return status
        return QpStatus.NONE

    def _reduce_phase_one_weight(self) -> None:
        """The objective's share in phase 1 is keeping the point infeasible."""
        self._weight_reductions += 1
        self._phase_one_weight *= 0.1 if self._weight_reductions <= MOST_WEIGHT_REDUCTIONS else 0.0
        self.monitor.notify(Event.OBJECTIVE_WEIGHT, self._phase_one_weight / abs(self.program.objective_unit))
        self._price_afresh(False)

    def _judge_stationary_point(self) -> QpStatus:
        """Variables that were passed over for their small pivots get a turn first, and so does a better Z."""
        if self.simplex.postponed:
            self.simplex.take_any_pivot = True
            self._price_afresh(False)
        elif self._moves_superbasics and self.method.has_stalled() and not self._has_rechosen_basis:
            self._has_rechosen_basis = True
            self.factorizer.choose_basis()
            self._price_afresh(True)
        else:
            return ActiveSetSolver._judge_stationary_point(self)
        return QpStatus.NONE

    def _rebuild(self, reason: RefactorReason) -> int:
        if not self.confirms_afresh and self._needs_factors:
            reason = RefactorReason.FIRST
        elif reason == RefactorReason.CONFIRMATION and self._factors_will_do():
            return self._price_afresh(False)
        self._needs_factors = False
        self.factorizer.renew(reason)
        ejections = self.factorizer.ejections
        self._price_afresh(ejections > 0)
        if reason not in (RefactorReason.CONFIRMATION, RefactorReason.FIRST):
            # Otherwise the pivot that made the basis singular would come straight back.
            for k in range(min(ejections, self.factorizer.ejections)):
                self.variables.reject(self.factorizer.ejected[k])
        return 0

    def _factors_will_do(self) -> bool:
        if self.confirms_afresh or not self.has_factors or self.basis.is_due():
            return False
        return self.basis.compute_values(False) <= ROW_TOLERANCE

    def _price_afresh(self, reform: bool) -> int:
        if self.factorizer.failure:
            return 0
        before = self._enter_phase(self.method is not None)
        self.simplex.seeking_feasibility, self.simplex.postponed = self.phase == Phase.FEASIBILITY, 0
        self._moves_superbasics = self.phase == Phase.QUADRATIC
        if self._moves_superbasics:
            return self._price_with_superbasics(reform or before != Phase.QUADRATIC)
        self.basis.superbasics = 0
        if self.phase == Phase.FEASIBILITY:
            self.variables.set_phase_costs(self._phase_one_weight * self.goal.objective, 0.0, True)
            self.simplex.refresh(self._phase_one_tolerance)
        else:
            self.variables.hold_superbasics()
            self.variables.set_phase_costs(1.0 * self.goal.objective, self.goal.weight, self.goal.weight == 0)
            self.simplex.refresh(self._optimality_tolerance)
        return 0

    def _price_with_superbasics(self, reform: bool) -> int:
        if reform and not self._expects_few_steps and self.variables.has_superbasics():
            if not self.factorizer.seems_well_chosen():
                self.factorizer.choose_basis()
            if self.factorizer.failure or self.variables.count_violated():
                return self._price_afresh(False)
        self.method.take_gradient(self.program)
        if reform:
            self.method.form(self._expects_few_steps)
            self._expects_few_steps = False
        self.variables.set_phase_costs(1.0, self.goal.weight, False)
        noise = self.method.space.hessian.gradient_noise(self.variables.value, self.program.cost)
        self.method.iteration.refresh(self._optimality_tolerance, noise)
        return self._note_first_feasible_point() if self._feasible_at < 0 else 0

    def _note_first_feasible_point(self) -> int:
        self._feasible_at = self.counters.iterations
        if self._may_end_early():
            self.termination.start_counting()
        if self.request.reduction >= 0:
            enough = self.request.reduction * self.method.largest_reduced_gradient()
            self._optimality_tolerance = max(self.request.optimality_tolerance, enough)
            self._price_afresh(False)
        return 0

    def _has_multipliers(self) -> bool:
        return self.has_factors or self._feasible_at >= 0

    def _failure(self) -> QpStatus:
        return self.factorizer.failure

    def _refactor_reason(self) -> RefactorReason:
        return self.basis.refactor_reason

    def _copy_multipliers(self, multipliers: Reals) -> None:
        self.basis.compute_multipliers()
        copy(self.basis.multipliers.value, multipliers)

    def _describe_ray(self, out: QpResult) -> None:
        loop = self.method.iteration if self._moves_superbasics else self.simplex
        direction = self.method.direction() if self._moves_superbasics else self.simplex.edge()
        out.take_ray(unscaled_ray(self.program, direction, loop.entering))
        out.ray_is_nonlinear = self._moves_superbasics and moves_nonlinear_column(self.program, direction)

    def _complete_record(self, record: Iteration) -> Iteration:
        pricing = self.method.iteration.pricing if self._moves_superbasics else self.simplex.pricing
        lu = self.basis.lu
        record = replace(
            record,
            violations_before=self._violations_before if self._measured_before == record.number else None,
            basis=basis_facts(self.basis, has_exchanged=record.left_basis >= 0),
            section=pricing.section or int(record.entering >= 0),
            nonoptimal=pricing.count_attractive(),
            factorizations=self.counters.factorizations,
            lower_nonzeros=lu.lower_nonzeros,
            upper_nonzeros=lu.nonzeros - lu.lower_nonzeros,
            compressions=lu.upper_rows.compressions + lu.upper_columns.compressions,
            superbasics=self.basis.superbasics,
        )
        return self.method.complete_record(record, self.program) if self._moves_superbasics else record
