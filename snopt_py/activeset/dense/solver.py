"""The dense inertia-controlling active-set method, on TQ factors (Gill, Murray, Saunders and Wright 1991).

It takes any LP or QP, convex or not. It has no basis: a variable outside the working set is marked basic.
"""

import numpy as np

from snopt_py.activeset.core.driver import ActiveSetSolver
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.dense.critical_cone import CriticalCone
from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.record import with_working_set
from snopt_py.activeset.dense.second_order_step import CurvatureStep, second_order_step
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.records import Event, Iteration, Phase
from snopt_py.model.solution import Ray
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, is_on_bound
from snopt_py.qp.placement import placed
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes
from snopt_py.qp.result import QpStatistics, QpStatus
from snopt_py.qp.settings import Settings
from snopt_py.qp.working_set import BasisFrom, WorkingSet

# A row needs this share of its normal outside the span of the others to join the first working set.
WELL_APART = 1e-7
APART = 1e-13  # It needs this share to stay when the factors are computed again.
LONGER_CYCLE = 10  # A cycle of EXPAND that runs its course makes the next this many iterations longer.


class DenseActiveSet(ActiveSetSolver):
    honours = frozenset(
        """feasibility_tolerance optimality_tolerance iteration_limit superbasics_limit pivot_tolerance
        crash_tolerance check_frequency expand_frequency confirms_afresh rank_tolerance infinite_step
        phase_one_limit seeks_local_minimizer""".split()  # noqa: SIM905
    )
    loop: DenseIteration

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        super().__init__(program, settings, monitor)
        self.tq = TqFactors(self.matrix)
        self.inertia = InertiaControl(self.tq, program.hessian_operator(), settings.rank_tolerance)
        self.multipliers = Multipliers(self.tq, self.variables)
        self.ratio_test = RatioTest(self.inertia.identity, self.variables, settings)
        self.loop = DenseIteration(self.inertia, self.multipliers, self.ratio_test, self.counters, settings)
        self.loop.may_diverge = settings.seeks_local_minimizer and program.may_be_indefinite
        # Phase 1 and phase 2 have spent these iterations, up to the latest change of phase.
        self._spent, self._is_in_phase_two = [0, 0], False

    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        super().load(program, changed, guess)
        if changed.hessian:
            self.inertia.hessian = program.hessian_operator()
        if changed.matrix:
            self._has_current_factors = False

    def adopt(self, working_set: WorkingSet | None) -> None:
        """Without a basis to go by, the working set holds the constraints that nearly hold at the point."""
        size = self.matrix.size
        cold = WorkingSet(np.full(size, BETWEEN, np.intc), np.zeros(size), BasisFrom.CRASH)
        self._start_from(working_set or cold)
        self._forget_progress()

    def is_weak_minimizer(self, most_trials: int) -> bool:
        return self.at_minimizer and self._critical_cone().has_flat_direction()

    def _start_from(self, start: WorkingSet) -> None:
        program, n = self.program, self.matrix.n
        state, value = np.asarray(self.variables.state), np.asarray(self.variables.value)
        state[:], value[:] = placed(start.state, start.value, program.lower, program.upper)
        if start.basis is BasisFrom.CRASH:
            value[n:] = program.matrix @ value[:n]
            state[:] = self._crash(value)
        state[~is_on_bound(state)] = BASIC
        self.variables.reset_to_bounds()
        self._factorize(WELL_APART)
        if program.hessian is None and self.matrix.m <= n:
            self._make_vertex()

    def _crash(self, value: Reals) -> Integers:
        lower, upper, unit = self.program.lower, self.program.upper, self.program.unit
        with np.errstate(invalid="ignore"):  # The distance to an infinite bound is NaN, which fmin skips.
            below, above = (np.abs(value - bound) / (1 / unit + np.abs(bound)) for bound in (lower, upper))
        is_near = (np.fmin(below, above) <= self.settings.crash_tolerance) | (lower == upper)
        nearer = np.where(np.isnan(below) | (above < below), AT_UPPER, AT_LOWER)
        return np.where(is_near, nearer, BASIC).astype(np.intc)

    def _make_vertex(self) -> None:
        """Temporary bounds use up the null space, so that the steps are those of the simplex method."""
        for least_share in 0.1, 0.5 / np.sqrt(max(self.matrix.n, 1)):
            for j in np.asarray(self.tq.column)[: self.tq.free].tolist():
                if self.tq.add(j, least_share):
                    self.variables.state[j] = BETWEEN

    def _factorize(self, least_share: float) -> None:
        """Equalities come first. A row that depends on those before it leaves the working set."""
        state, n = np.asarray(self.variables.state), self.matrix.n
        self.tq.reset(np.flatnonzero(state[:n] == BASIC).astype(np.intc))
        held = n + np.flatnonzero(state[n:] != BASIC)
        is_inequality = self.program.lower[held] < self.program.upper[held]
        for j in held[np.argsort(is_inequality, kind="stable")].tolist():
            if not self.tq.add(j, least_share):
                state[j] = BASIC
        self._has_current_factors = True

    def _rebuild(self, reason: RefactorReason) -> None:
        is_routine = self.ratio_test.steps_left <= 0
        self.ratio_test.frequency += LONGER_CYCLE * is_routine
        afresh = reason is not RefactorReason.CONFIRMATION or not self._has_current_factors
        afresh |= self.settings.confirms_afresh and not is_routine
        if afresh:
            self._factorize(APART)
        for _ in range(2):  # The second pass is a step of iterative refinement.
            self.tq.satisfy(self.variables.value, self.inertia.direction)
        self.loop.refactor_reason = RefactorReason.NOT_DUE
        self._price_afresh(reform=afresh)

    def _price_afresh(self, reform: bool = False) -> None:
        program, goal = self.program, self.request.goal
        before = self._enter_phase(is_curved=program.hessian is not None)
        if self.phase is not Phase.QUADRATIC:
            self.inertia.clear()
        elif reform or before is not Phase.QUADRATIC:
            self.inertia.form(program.hessian, self.settings.superbasics_limit)
        if self.phase is Phase.FEASIBILITY:
            self.variables.set_phase_costs(0.0, 0.0, True)
            self.loop.refresh(True, False, self._phase_one_tolerance)
            return
        x = np.asarray(self.variables.value)[: len(program.cost)]
        np.asarray(self.variables.gradient)[: len(x)] = program.cost + program.hessian_times(x)
        self.variables.set_phase_costs(float(goal.objective), goal.weight, False)
        tolerance = max(self._optimality_tolerance, program.gradient_noise(x) * goal.objective)
        self.loop.refresh(False, self.phase is Phase.QUADRATIC, tolerance)

    def _enter_phase(self, is_curved: bool) -> Phase | None:
        """If each phase has its own limit, each also has its own line for the first feasible point."""
        limit, counters = self.settings.phase_one_limit, self.counters
        if limit is None:
            return super()._enter_phase(is_curved)
        is_in_phase_two = self.request.goal.objective and not self.variables.count_violated()
        if is_in_phase_two and self.phase in (None, Phase.FEASIBILITY):
            self._log()
            self.monitor.offer_again()
            counters.begin(-1, 0.0)
        self._spent[self._is_in_phase_two] += counters.iterations - sum(self._spent)
        self._is_in_phase_two = is_in_phase_two
        counters.limit = (self.settings.iteration_limit if is_in_phase_two else limit) + self._spent[
            not is_in_phase_two
        ]
        return super()._enter_phase(is_curved)

    def _judge_stationary_point(self) -> QpStatus | None:
        may_be_saddle = self.phase is Phase.QUADRATIC and self.program.may_be_indefinite
        if not (may_be_saddle and self.settings.seeks_local_minimizer):
            return super()._judge_stationary_point()
        match second_order_step(self.program, self.variables, self._critical_cone()):
            case Ray(variable, increasing):
                self.loop.entering, self.loop.sign = variable, 1.0 if increasing else -1.0
                return QpStatus.UNBOUNDED
            case CurvatureStep() as step:
                return self._take_curvature_step(step)
            case verdict:
                return verdict

    def _take_curvature_step(self, step: CurvatureStep) -> QpStatus | None:
        if self.counters.iterations >= self.counters.limit:
            return QpStatus.ITERATION_LIMIT
        self.monitor.notify(Event.NEGATIVE_CURVATURE)
        self._start_from(step.end)
        self.counters.begin(-1, 0.0)
        self.counters.count(step.length, False)
        self._begin_cycle()
        return None

    def _critical_cone(self) -> CriticalCone:
        self.multipliers.compute_multipliers()
        multipliers = np.asarray(self.multipliers.multiplier)
        return CriticalCone(self.program, self.variables, multipliers, self.multipliers.tolerance)

    def _refactor_reason(self) -> RefactorReason:
        reason: RefactorReason = self.loop.refactor_reason
        return reason

    def _row_multipliers(self) -> Reals:
        self.multipliers.compute_multipliers()
        return np.asarray(self.multipliers.row_multipliers.value)

    def _statistics(self) -> QpStatistics:
        factor = self.inertia.factor
        return QpStatistics(factor.size, condition=factor.condition(), hessian_products=self.inertia.products)

    def _complete_record(self, record: Iteration) -> Iteration:
        return with_working_set(record, self._snapshot, self.loop, self.tq, self.inertia, self.multipliers)
