"""The outer loop that the sparse and the dense active-set method share.

An inner loop takes steps on updated factors, with the nonbasic variables near their bounds. When it finds
no way forward, or a ray, that is only a suspicion. The outer loop resets the nonbasic variables, factorizes
afresh and runs it again. A verdict stands only if the inner loop then takes no step, or if its
steps keep coming back to the same point.
"""

import cython
from cython.cimports.snopt_py.activeset.core.snapshot import copy_variables
from cython.cimports.snopt_py.activeset.core.stop_reason import StopReason
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped, copy, fill, inner
from cython.cimports.snopt_py.model.phase import Phase
from cython.cimports.snopt_py.qp.status import QpStatus, as_status, is_solved

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.expand import ExpandCycles
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.snapshot import iteration_record
from snopt_py.activeset.core.variables import Variables
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.tolerances import TIGHTEST
from snopt_py.model.records import Checkpoint, Event, Iteration
from snopt_py.model.start import AT_LOWER, AT_UPPER
from snopt_py.qp.farkas import Evidence, weigh_infeasibility
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import WorkingSet


class ActiveSetSolver(QpSolver):
    ratio_test: RatioTest
    request: Request
    hessian: HessianOperator | None
    _snapshot: QpResult | None

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        QpSolver.__init__(self, program, settings, monitor)
        size = program.n + program.m
        self.variables = Variables(reals(size), reals(size), reals(size), settings.feasibility_tolerance)
        self.matrix = ConstraintMatrix(program.matrix)
        self.cycles, self.confirms_afresh = ExpandCycles(), settings.confirms_afresh
        self._begin()

    def _begin(self) -> None:
        self._copy_bounds()
        copy(self.program.cost, self.variables.gradient)
        self.goal = Goal()
        self.phase = Phase.NONE  # This makes the next phase form all that it needs.
        self.has_factors = self.at_minimizer = False
        self._take_hessian()

    def working_set(self) -> WorkingSet:
        return WorkingSet(as_array(self.variables.state).copy(), as_array(self.variables.value).copy())

    def bind(self, program: Program, changed: Changes) -> None:
        self.program = program
        if changed.matrix:
            self.matrix.bind(program.matrix)
        if changed.hessian:
            self._take_hessian()

    def reload(self, changed: Changes, guess: Reals) -> None:
        if changed.matrix:
            self.matrix.reload()
        if changed.bounds:
            self._copy_bounds()
        if changed.cost:
            copy(self.program.cost, self.variables.gradient)
        self._move_near(guess)
        self._forget_progress()

    def minimize(self, request: Request, out: QpResult) -> QpStatus:
        self.announce()
        self._first_iteration = self.counters.iterations
        status = self._minimize(request, request.feasibility_tolerance)
        has_failed = status in (QpStatus.INFEASIBLE, QpStatus.NO_PROGRESS)
        if has_failed and request.loose_tolerance > self.variables.tolerance:
            self._forget_progress()
            status = self._minimize(request, request.loose_tolerance)
        self.describe(out)
        if status == QpStatus.UNBOUNDED:
            self._describe_ray(out)
        return status

    def describe(self, out: QpResult) -> None:
        self._copy_point(out)
        if self._has_multipliers():
            self._copy_multipliers(out.multipliers)
        else:
            fill(out.multipliers, 0.0)
        out.has_ray = False

    def curvature(self, result: QpResult) -> float:
        if self.hessian is None:
            return 0.0
        fill(self._product, 0.0)
        self.hessian.add_product(result.value, self._product)
        return inner(self._product, result.value)

    def _minimize(self, request: Request, tolerance: float) -> QpStatus:
        self._take_request(request, tolerance)
        self._begin_cycle()
        status = self._failure()
        while not status:
            self._log()
            reason = self._run(self.monitor.next_pause())
            self._log()
            status = self._respond(reason)
            status = self._failure() or status or as_status(self.monitor.watch.poll())
        if not (self._failure() or self._is_fresh()):
            self._rebuild(RefactorReason.CONFIRMATION)
        self.has_factors = not self._failure()
        self.at_minimizer = self.has_factors and is_solved(status)
        return self._failure() or status

    def _respond(self, reason: StopReason) -> QpStatus:
        """Return a verdict, or else prepare for the inner loop to run again."""
        if reason == StopReason.OUT_OF_ITERATIONS:
            return QpStatus.ITERATION_LIMIT
        if reason == StopReason.OUT_OF_SUPERBASICS:
            return QpStatus.SUPERBASICS_LIMIT
        if reason == StopReason.NEGATIVE_CURVATURE:
            return QpStatus.INDEFINITE
        if reason == StopReason.REFACTORIZE and self.ratio_test.steps_left > 0:
            self._rebuild(self._refactor_reason())
        elif reason in (StopReason.FEASIBLE, StopReason.NEW_SUBSPACE):
            self._price_afresh(True)
        elif reason != StopReason.PAUSED:
            if self._is_going_round(reason) or self._is_fresh():
                return QpStatus.UNBOUNDED if reason == StopReason.RAY else self._judge_stationary_point()
            self._begin_cycle()
        return QpStatus.NO_PROGRESS if self.cycles.are_exhausted() else QpStatus.NONE

    def _judge_stationary_point(self) -> QpStatus:
        return self._judge_infeasibility() if self.phase == Phase.FEASIBILITY else QpStatus.OPTIMAL

    def _judge_infeasibility(self) -> QpStatus:
        """In phase 1, a verdict needs a proof. Without one, a tolerance changes and the steps go on."""
        point = self._take_snapshot()
        self._copy_multipliers(point.multipliers)
        evidence = weigh_infeasibility(point)
        if evidence is Evidence.PROOF:
            return QpStatus.INFEASIBLE
        if evidence is Evidence.ROUNDING and not self.cycles.are_exhausted():
            self.cycles.relapses += 1
            self.variables.tolerance *= 4
            self.monitor.notify(Event.FEASIBILITY_TOLERANCE, self.variables.tolerance)
        elif self._phase_one_tolerance > TIGHTEST:
            self._phase_one_tolerance *= 0.01
        else:
            return QpStatus.NO_PROGRESS
        self._price_afresh(False)
        return QpStatus.NONE

    def _take_request(self, request: Request, tolerance: float) -> None:
        if request is not self.request:
            with cython.gil:
                self.request = request
        if self.goal.become(request.goal):
            self.phase = Phase.NONE
        self.counters.limit = min(self.iteration_limit, request.iteration_limit)
        self.variables.tolerance = tolerance
        self._optimality_tolerance = self._phase_one_tolerance = request.optimality_tolerance
        for j in range(self.variables.size):
            self.variables.elastic[j] = self.program.elastic[j] if self.goal.is_elastic else 0
        self.cycles.brief = 0

    def _take_hessian(self) -> None:
        self.hessian = None if self.program.hessian is None else self.program.hessian_operator()
        if self.hessian is not None:
            self._product = work_reals(self.program.n)

    def _copy_bounds(self) -> None:
        copy(self.program.lower, self.variables.lower)
        copy(self.program.upper, self.variables.upper)
        copy(self.program.unit, self.variables.unit)

    def _forget_progress(self) -> None:
        self.phase = Phase.NONE
        self.cycles.clear()

    def _move_near(self, guess: Reals) -> None:
        for j in range(self.variables.size):
            state, lower, upper = self.variables.state[j], self.program.lower[j], self.program.upper[j]
            inside = guess[j] if self.variables.elastic[j] else clipped(guess[j], lower, upper)
            self.variables.value[j] = lower if state == AT_LOWER else upper if state == AT_UPPER else inside

    def _is_going_round(self, reason: StopReason) -> bool:
        """Only a quadratic objective has a gradient that each cycle computes with new rounding errors."""
        is_stationary = reason == StopReason.STATIONARY and self.phase == Phase.QUADRATIC
        return is_stationary and self.cycles.repeats(self.variables.value)

    def _is_fresh(self) -> bool:
        return self.cycles.began_at == self.counters.iterations

    def _begin_cycle(self) -> None:
        """Reset the nonbasic variables to their bounds, rebuild, and begin a cycle of EXPAND."""
        on_suspicion = self.ratio_test.steps_left > 0
        seemed_optimal = on_suspicion and self.phase not in (Phase.NONE, Phase.FEASIBILITY)
        is_first = self.cycles.began_at < 0 and not self.has_factors
        resets = self.cycles.begin(self.counters.iterations, on_suspicion)
        moved = self.variables.reset_to_bounds() if resets else 0
        if moved and self.monitor.wants_phases:
            with cython.gil:
                self.monitor.notify(Event.BOUNDS_RESTORED, moved)
        self._rebuild(RefactorReason.FIRST if is_first else RefactorReason.CONFIRMATION)
        if seemed_optimal and self.phase == Phase.FEASIBILITY:
            self.cycles.relapses += 1
        self.ratio_test.restart(self.cycles.final_tolerance(self.variables.tolerance))

    def _enter_phase(self, is_curved: bool) -> Phase:
        """Enter the phase that the point calls for, and return the one that was left."""
        before = self.phase
        if self.variables.count_violated():
            self.phase = Phase.FEASIBILITY
        else:
            self.phase = Phase.QUADRATIC if is_curved and self.goal.objective else Phase.LINEAR
        was_infeasible = before in (Phase.NONE, Phase.FEASIBILITY)
        if self.monitor.wants_phases and was_infeasible != (self.phase == Phase.FEASIBILITY):
            self._tell_of_phase()
        return before

    def _tell_of_phase(self) -> None:
        if self.phase == Phase.FEASIBILITY:
            self.monitor.notify(Event.FEASIBILITY_LOST)
        elif self.goal.is_elastic:
            self.monitor.notify(Event.NONELASTICS_FEASIBLE)
        elif self.goal.objective:
            self.monitor.notify(Event.FEASIBLE, self.program.objective_at(as_array(self.variables.value)))
        else:
            self.monitor.notify(Event.LINEAR_ROWS_HOLD)

    def _copy_point(self, out: QpResult) -> None:
        if out.program is not self.program:
            out.refer_to(self.program)
        out.goal.become(self.goal)
        out.phase = self.phase
        copy_variables(self.variables, out)

    def _take_snapshot(self) -> QpResult:
        if self._snapshot is None:
            self._snapshot = QpResult(self.program)
        self._copy_point(self._snapshot)
        return self._snapshot

    def _log(self) -> None:
        if self.monitor.wants_offer():
            with cython.gil:
                self.monitor.offer(self._iteration_record, self._checkpoint)

    def _checkpoint(self) -> Checkpoint:
        return self._take_snapshot().checkpoint(self.counters.iterations)

    def _iteration_record(self) -> Iteration:
        return self._complete_record(iteration_record(self._take_snapshot(), self.monitor))

    def _has_multipliers(self) -> bool:
        return self.has_factors

    def _failure(self) -> QpStatus:
        """Return the reason why there are no usable factors, if there are none."""
        return QpStatus.NONE

    def _run(self, pause_at: int) -> StopReason:
        """Take steps until there is a reason to stop, or until the iteration count is `pause_at`."""
        raise NotImplementedError

    def _rebuild(self, reason: RefactorReason) -> int:
        """Factorize, make the point satisfy the rows, and price afresh."""
        raise NotImplementedError

    def _price_afresh(self, reform: bool) -> int:
        """Enter the right phase, and compute its gradients. `reform` asks for a new reduced Hessian too."""
        raise NotImplementedError

    def _refactor_reason(self) -> RefactorReason:
        """Return the reason why the inner loop asked for new factors."""
        raise NotImplementedError

    def _copy_multipliers(self, multipliers: Reals) -> None:
        """They are those of the rows in the present phase. There must be factors."""
        raise NotImplementedError

    def _describe_ray(self, out: QpResult) -> None:
        raise NotImplementedError

    def _complete_record(self, record: Iteration) -> Iteration:
        """Add the figures that are particular to the method."""
        raise NotImplementedError
