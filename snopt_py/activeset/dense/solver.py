"""The dense inertia-controlling active-set method, on TQ factors (Gill, Murray, Saunders and Wright 1991).

It takes any LP or QP, convex or not. It has no basis: a variable outside the working set is marked basic.
"""

import cython
import numpy as np
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers
from cython.cimports.snopt_py.linalg.vectors import copy
from cython.cimports.snopt_py.model.phase import Phase
from cython.cimports.snopt_py.qp.cut import Cut
from cython.cimports.snopt_py.qp.status import QpStatus

from snopt_py.activeset.core.driver import ActiveSetSolver
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.rays import moves_nonlinear_column, unscaled_ray
from snopt_py.activeset.dense.critical_cone import CriticalCone
from snopt_py.activeset.dense.inertia_control import InertiaControl
from snopt_py.activeset.dense.iteration import DenseIteration
from snopt_py.activeset.dense.multipliers import Multipliers
from snopt_py.activeset.dense.record import with_working_set
from snopt_py.activeset.dense.second_order_step import CurvatureStep, second_order_step
from snopt_py.activeset.dense.subspace import Subspace
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Event, Iteration
from snopt_py.model.solution import Ray
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, is_on_bound
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.placement import placed
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import UNLIMITED, Settings
from snopt_py.qp.working_set import BasisFrom, WorkingSet

# A row needs this share of its normal outside the span of the others to join the first working set.
WELL_APART = 1e-7
APART = 1e-13  # It needs this share to stay when the factors are computed again.
LONGER_CYCLE = 10  # A cycle of EXPAND that runs its course makes the next this many iterations longer.


class DenseActiveSet(ActiveSetSolver):
    parts = (Part.DENSE,)

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        ActiveSetSolver.__init__(self, program, settings, monitor)
        self.tq = TqFactors(self.matrix)
        self.subspace = self._new_subspace(self.hessian or program.hessian_operator())
        self.multipliers = Multipliers(self.tq, self.variables)
        self.ratio_test = RatioTest(self.subspace.identity, self.variables, settings)
        self.loop = DenseIteration(self.subspace, self.multipliers, self.ratio_test, self.counters, settings)
        self.loop.may_diverge = settings.seeks_local_minimizer and program.may_be_indefinite
        # Phase 1 and phase 2 have spent these iterations, up to the latest change of phase.
        self._spent, self._is_in_phase_two = [0, 0], False
        self._curved_ray: Ray | None = None  # The second-order test found it, and not the inner loop.

    def _new_subspace(self, hessian: HessianOperator) -> Subspace:
        return InertiaControl(self.tq, hessian, self.settings.rank_tolerance)

    def bind(self, program: Program, changed: Changes) -> None:
        ActiveSetSolver.bind(self, program, changed)
        if changed.hessian:
            self.subspace.hessian = self.hessian or program.hessian_operator()

    def reload(self, changed: Changes, guess: Reals) -> None:
        ActiveSetSolver.reload(self, changed, guess)
        self._has_current_factors &= not changed.matrix

    def describe(self, out: QpResult) -> None:
        ActiveSetSolver.describe(self, out)
        out.statistics.superbasics, out.statistics.condition = (
            self.subspace.factor.size,
            self.subspace.factor.condition(),
        )
        out.statistics.hessian_products = self.subspace.products
        out.cut = Cut.ITERATIONS if self.loop.was_cut else Cut.NONE

    def adopt(self, working_set: WorkingSet | None) -> None:
        """Without a basis to go by, the working set holds the constraints that nearly hold at the point."""
        size = self.matrix.size
        cold = WorkingSet(np.full(size, BETWEEN, np.intc), np.zeros(size), BasisFrom.CRASH)
        self._start_from(working_set or cold)
        self._forget_progress()

    def finds_level_edge(self, most_trials: int) -> bool:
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
        if self._starts_at_vertex():
            self._make_vertex()

    def _starts_at_vertex(self) -> bool:
        return self.program.hessian is None and self.matrix.m <= self.matrix.n

    def _crash(self, value: Reals) -> Integers:
        lower, upper, unit = (
            np.asarray(self.program.lower),
            np.asarray(self.program.upper),
            np.asarray(self.program.unit),
        )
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
        state, free, count = self.variables.state, work_integers(self.matrix.n + 1), 0
        for j in range(self.matrix.n):
            free[count], count = j, count + (state[j] == BASIC)
        with cython.nogil:
            self.tq.reset(free[:count])
            for is_inequality in range(2):
                for j in range(self.matrix.n, self.matrix.size):
                    is_due = (
                        state[j] != BASIC and (self.program.lower[j] < self.program.upper[j]) == is_inequality
                    )
                    if is_due and not self.tq.add(j, least_share):
                        state[j] = BASIC
        self._has_current_factors = True

    def _run(self, pause_at: int) -> StopReason:
        return self.loop.run(pause_at)

    def _rebuild(self, reason: RefactorReason) -> int:
        is_routine = self.ratio_test.steps_left <= 0
        self.ratio_test.frequency += LONGER_CYCLE * is_routine
        afresh = reason != RefactorReason.CONFIRMATION or not self._has_current_factors
        afresh |= self.confirms_afresh and not is_routine
        if afresh:
            self._factorize(APART)
        for _ in range(2):  # The second pass is a step of iterative refinement.
            self.tq.satisfy(self.variables.value, self.subspace.direction)
        self.loop.refactor_reason = RefactorReason.NOT_DUE
        return self._price_afresh(afresh)

    def _price_afresh(self, reform: bool) -> int:
        program, goal = self.program, self.goal
        before = self._enter_phase(self.hessian is not None)
        if before in (Phase.NONE, Phase.FEASIBILITY):
            allowance = self.request.allowance
            self.loop.cut_at = self.counters.iterations + (allowance.iterations if allowance else UNLIMITED)
        if self.phase != Phase.QUADRATIC:
            self.subspace.clear()
        elif reform or before != Phase.QUADRATIC:
            self.subspace.form(program, self.settings.superbasics_limit)
        if self.phase == Phase.FEASIBILITY:
            self.variables.set_phase_costs(0.0, 0.0, True)
            self.loop.refresh(True, False, self._phase_one_tolerance)
            return 0
        tolerance = self.subspace.find_gradient(program, self.variables, self._optimality_tolerance)
        tolerance = tolerance if goal.objective else self._optimality_tolerance
        self.variables.set_phase_costs(1.0 * goal.objective, goal.weight, False)
        self.loop.refresh(False, self.phase == Phase.QUADRATIC, tolerance)
        return 0

    def _enter_phase(self, is_curved: bool) -> Phase:
        """If each phase has its own limit, each also has its own line for the first feasible point."""
        limit, counters = self.settings.phase_one_limit, self.counters
        if limit is None:
            return ActiveSetSolver._enter_phase(self, is_curved)
        is_in_phase_two = self.goal.objective and not self.variables.count_violated()
        if is_in_phase_two and self.phase in (Phase.NONE, Phase.FEASIBILITY):
            self._log()
            self.monitor.offer_again()
            counters.begin(-1, 0.0)
        self._spent[self._is_in_phase_two] += counters.iterations - sum(self._spent)
        self._is_in_phase_two = is_in_phase_two
        counters.limit = (self.settings.iteration_limit if is_in_phase_two else limit) + self._spent[
            not is_in_phase_two
        ]
        return ActiveSetSolver._enter_phase(self, is_curved)

    def _judge_stationary_point(self) -> QpStatus:
        if self.loop.was_cut:
            return QpStatus.CUT_SHORT
        may_be_saddle = self.phase == Phase.QUADRATIC and self.program.may_be_indefinite
        if not (may_be_saddle and self.settings.seeks_local_minimizer):
            return ActiveSetSolver._judge_stationary_point(self)
        found = second_order_step(self.program, self.variables, self._critical_cone())
        if isinstance(found, Ray):
            self._curved_ray = found
            return QpStatus.UNBOUNDED
        return self._take_curvature_step(found) if isinstance(found, CurvatureStep) else found

    def _take_curvature_step(self, step: CurvatureStep) -> QpStatus:
        if self.counters.iterations >= self.counters.limit:
            return QpStatus.ITERATION_LIMIT
        self.monitor.notify(Event.NEGATIVE_CURVATURE)
        self._start_from(step.end)
        self.counters.begin(-1, 0.0)
        self.counters.count(step.length, False)
        self._begin_cycle()
        return QpStatus.NONE

    def _critical_cone(self) -> CriticalCone:
        self.multipliers.compute_multipliers()
        multipliers = np.asarray(self.multipliers.multiplier)
        return CriticalCone(self.program, self.variables, multipliers, self.multipliers.tolerance)

    def _refactor_reason(self) -> RefactorReason:
        return self.loop.refactor_reason

    def _copy_multipliers(self, multipliers: Reals) -> None:
        self.multipliers.compute_multipliers()
        copy(self.multipliers.row_multipliers.value, multipliers)

    def _describe_ray(self, out: QpResult) -> None:
        direction = np.asarray(self.subspace.direction.value)
        out.take_ray(self._curved_ray or unscaled_ray(self.program, direction, self.loop.entering))
        self._curved_ray = None
        out.ray_is_nonlinear = self.phase == Phase.QUADRATIC and moves_nonlinear_column(
            self.program, direction
        )

    def _complete_record(self, record: Iteration) -> Iteration:
        return with_working_set(
            record, self._take_snapshot(), self.loop, self.tq, self.subspace, self.multipliers
        )
