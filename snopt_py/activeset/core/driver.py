"""The outer loop that the sparse and the dense active-set method share.

A compiled loop takes steps on updated factors, with the nonbasic variables near their bounds. When it finds
no way forward, or a ray, that is only a suspicion. The outer loop resets the nonbasic variables, factorizes
afresh and runs it again. A verdict stands only if the compiled loop then takes no step, or if its
steps keep coming back to the same point.
"""

from abc import abstractmethod
from functools import cached_property
from typing import Protocol

import numpy as np

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.expand import TIGHTEST, ExpandCycles
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.snapshot import copy_variables, iteration_record
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.core.variables import Variables
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Checkpoint, Event, Iteration, Phase
from snopt_py.model.solution import Ray
from snopt_py.model.start import AT_LOWER, is_on_bound
from snopt_py.qp.farkas import Evidence, weigh_infeasibility
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import SOLVED, QpResult, QpStatistics, QpStatus
from snopt_py.qp.settings import Settings
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import WorkingSet

# These reasons need no confirmation.
_FINAL = {
    StopReason.OUT_OF_ITERATIONS: QpStatus.ITERATION_LIMIT,
    StopReason.OUT_OF_SUPERBASICS: QpStatus.SUPERBASICS_LIMIT,
    StopReason.NEGATIVE_CURVATURE: QpStatus.INDEFINITE,
}


class Loop(Protocol):
    """After it stops on a ray, `entering` is a variable that moves along it, and `sign` says which way."""

    entering: int
    sign: float

    def run(self, pause_at: int) -> StopReason: ...


class ActiveSetSolver(QpSolver):
    loop: Loop
    ratio_test: RatioTest

    def __init__(self, program: Program, settings: Settings, monitor: Monitor) -> None:
        super().__init__(program, settings, monitor)
        self.request = Request(settings.feasibility_tolerance, settings.optimality_tolerance)
        self.variables = Variables(
            program.lower.copy(), program.upper.copy(), program.unit.copy(), settings.feasibility_tolerance
        )
        np.asarray(self.variables.gradient)[: len(program.cost)] = program.cost
        self.matrix = ConstraintMatrix(program.matrix)
        self.phase: Phase | None = None  # None makes the next phase form all that it needs.
        self.cycles = ExpandCycles()
        self.has_factors = self.at_minimizer = False

    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        variables, self.program = self.variables, program
        if changed.matrix:
            self.matrix.load(program.matrix)
        if changed.bounds:
            np.asarray(variables.lower)[:], np.asarray(variables.upper)[:] = program.lower, program.upper
            np.asarray(variables.unit)[:] = program.unit
        if changed.cost:
            np.asarray(variables.gradient)[: len(program.cost)] = program.cost
        self._move_near(np.zeros(variables.size) if guess is None else guess)
        self._forget_progress()

    def working_set(self) -> WorkingSet:
        return WorkingSet(np.array(self.variables.state), np.array(self.variables.value))

    def solve(self, request: Request, out: QpResult) -> QpStatus:
        self.monitor.announce(self.honours)
        self._first_iteration = self.counters.iterations
        status = self._minimize(request)
        if status in (QpStatus.INFEASIBLE, QpStatus.NO_PROGRESS) and self._may_loosen():
            self._forget_progress()
            status = self._minimize(request._replace(feasibility_tolerance=request.loose_tolerance))
        self.report(out)
        if status is QpStatus.UNBOUNDED:
            self._describe_ray(out)
        return status

    def report(self, out: QpResult) -> None:
        self._copy_point(out)
        out.multipliers[:] = self._row_multipliers() if self._has_multipliers() else 0.0
        out.statistics, out.ray = self._statistics(), None

    def _minimize(self, request: Request) -> QpStatus:
        self._take_request(request)
        self._begin_cycle()
        status = None
        while status is None:
            self._log()
            reason = self.loop.run(self.monitor.next_pause())
            self._log()
            status = self._respond(reason)
            if status is None and (outcome := self.monitor.watch.verdict()):
                status = QpStatus(outcome)
        if not self._is_fresh():
            self._rebuild(RefactorReason.CONFIRMATION)
        self.has_factors, self.at_minimizer = True, status in SOLVED
        return status

    def _respond(self, reason: StopReason) -> QpStatus | None:
        """Return a verdict, or else prepare for the compiled loop to run again."""
        if reason in _FINAL:
            return _FINAL[reason]
        if reason is StopReason.REFACTORIZE and self.ratio_test.steps_left > 0:
            self._rebuild(self._refactor_reason())
        elif reason in (StopReason.FEASIBLE, StopReason.NEW_SUBSPACE):
            self._price_afresh(reform=True)
        elif reason is not StopReason.PAUSED:
            if self._is_going_round(reason) or self._is_fresh():
                return QpStatus.UNBOUNDED if reason is StopReason.RAY else self._judge_stationary_point()
            self._begin_cycle()
        return QpStatus.NO_PROGRESS if self.cycles.are_exhausted else None

    def _judge_stationary_point(self) -> QpStatus | None:
        """In phase 1, a verdict needs a proof. Without one, a tolerance changes and the steps go on."""
        if self.phase is not Phase.FEASIBILITY:
            return QpStatus.OPTIMAL
        point = self._copy_point(self._snapshot)
        point.multipliers[:] = self._row_multipliers()
        evidence = weigh_infeasibility(point)
        if evidence is Evidence.PROOF:
            return QpStatus.INFEASIBLE
        if evidence is Evidence.ROUNDING and not self.cycles.are_exhausted:
            self.cycles.relapses += 1
            self.variables.tolerance *= 4
            self.monitor.notify(Event.FEASIBILITY_TOLERANCE, self.variables.tolerance)
        elif self._phase_one_tolerance > TIGHTEST:
            self._phase_one_tolerance *= 0.01
        else:
            return QpStatus.NO_PROGRESS
        self._price_afresh()
        return None

    def _take_request(self, request: Request) -> None:
        if request.goal != self.request.goal:
            self.phase = None
        self.request, elastic = request, self.program.elastic
        self.counters.limit = min(self.settings.iteration_limit, request.iteration_limit)
        self.variables.tolerance = request.feasibility_tolerance
        self._optimality_tolerance = self._phase_one_tolerance = request.optimality_tolerance
        np.asarray(self.variables.elastic)[:] = (
            elastic if request.goal.is_elastic and elastic is not None else 0
        )
        self.cycles.brief = 0

    def _may_loosen(self) -> bool:
        return self.request.loose_tolerance > self.variables.tolerance

    def _forget_progress(self) -> None:
        self.phase, self.cycles = None, ExpandCycles()

    def _move_near(self, guess: Reals) -> None:
        program, state = self.program, np.asarray(self.variables.state)
        inside = np.where(np.asarray(self.variables.elastic), guess, guess.clip(program.lower, program.upper))
        bound = np.where(state == AT_LOWER, program.lower, program.upper)
        np.asarray(self.variables.value)[:] = np.where(is_on_bound(state), bound, inside)

    def _is_going_round(self, reason: StopReason) -> bool:
        """Only a quadratic objective has a gradient that each cycle computes with new rounding errors."""
        is_stationary = reason is StopReason.STATIONARY and self.phase is Phase.QUADRATIC
        return is_stationary and self.cycles.repeats(np.asarray(self.variables.value))

    def _is_fresh(self) -> bool:
        return self.cycles.began_at == self.counters.iterations

    def _begin_cycle(self) -> None:
        """Reset the nonbasic variables to their bounds, rebuild, and begin a cycle of EXPAND."""
        on_suspicion = self.ratio_test.steps_left > 0
        seemed_optimal = on_suspicion and self.phase not in (None, Phase.FEASIBILITY)
        is_first = self.cycles.began_at < 0 and not self.has_factors
        resets = self.cycles.begin(self.counters.iterations, on_suspicion)
        if resets and (moved := self.variables.reset_to_bounds()):
            self.monitor.notify(Event.BOUNDS_RESTORED, moved)
        self._rebuild(RefactorReason.FIRST if is_first else RefactorReason.CONFIRMATION)
        if seemed_optimal and self.phase is Phase.FEASIBILITY:
            self.cycles.relapses += 1
        self.ratio_test.restart(self.cycles.final_tolerance(self.variables.tolerance))

    def _enter_phase(self, is_curved: bool) -> Phase | None:
        """Enter the phase that the point calls for, and return the one that was left."""
        before, goal = self.phase, self.request.goal
        was_infeasible = before in (None, Phase.FEASIBILITY)
        if self.variables.count_violated():
            self.phase = Phase.FEASIBILITY
            if not was_infeasible:
                self.monitor.notify(Event.FEASIBILITY_LOST)
        else:
            self.phase = Phase.QUADRATIC if is_curved and goal.objective else Phase.LINEAR
            if was_infeasible:
                self.monitor.notify(Event.NONELASTICS_FEASIBLE if goal.is_elastic else Event.FEASIBLE)
        return before

    @cached_property
    def _snapshot(self) -> QpResult:
        return QpResult(self.program)

    def _copy_point(self, out: QpResult) -> QpResult:
        out.program, out.goal, out.phase = self.program, self.request.goal, self.phase
        copy_variables(self.variables, out)
        return out

    def _log(self) -> None:
        self.monitor.offer(self._iteration_record, self._checkpoint)

    def _checkpoint(self) -> Checkpoint:
        return self._copy_point(self._snapshot).checkpoint(self.counters.iterations)

    def _iteration_record(self) -> Iteration:
        return self._complete_record(iteration_record(self._copy_point(self._snapshot), self.monitor))

    def _describe_ray(self, out: QpResult) -> None:
        out.ray = Ray(self.loop.entering, self.loop.sign > 0)

    def _has_multipliers(self) -> bool:
        return self.has_factors

    @abstractmethod
    def _rebuild(self, reason: RefactorReason) -> None:
        """Factorize, make the point satisfy the rows, and price afresh."""

    @abstractmethod
    def _price_afresh(self, reform: bool = False) -> None:
        """Enter the right phase, and compute its gradients. `reform` asks for a new reduced Hessian too."""

    @abstractmethod
    def _refactor_reason(self) -> RefactorReason:
        """Return the reason why the compiled loop asked for new factors."""

    @abstractmethod
    def _row_multipliers(self) -> Reals:
        """Return those of the present phase. There must be factors."""

    @abstractmethod
    def _statistics(self) -> QpStatistics: ...

    @abstractmethod
    def _complete_record(self, record: Iteration) -> Iteration:
        """Add the figures that are particular to the method."""
