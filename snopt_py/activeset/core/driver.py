"""What the sparse and the dense engine share: they run compiled loops, and check whatever those suspect."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from snopt_py.activeset.core import snapshot as observation
from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.expand import TIGHTEST, ExpandCycles
from snopt_py.activeset.core.ratio_test import RatioTest
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.core.variables import Variables
from snopt_py.control.counters import Counters
from snopt_py.control.monitor import Monitor, Watch
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Iteration, Listener, Phase
from snopt_py.model.start import AT_LOWER, AT_UPPER, Start
from snopt_py.qp.farkas import Evidence, weigh_infeasibility
from snopt_py.qp.program import Program
from snopt_py.qp.settings import Settings

_FINAL = {
    StopReason.OUT_OF_ITERATIONS: Outcome.ITERATION_LIMIT,
    StopReason.OUT_OF_SUPERBASICS: Outcome.SUPERBASICS_LIMIT,
    StopReason.NEGATIVE_CURVATURE: Outcome.INDEFINITE,
}


@dataclass(frozen=True)
class Goal:
    """What to minimize once the hard bounds hold: the objective or not, plus weighted elastic violations."""

    objective: bool = True
    elastic: Integers | None = None
    weight: float = 0.0


class Loop(Protocol):
    """After the event RAY, `entering` is a variable that moves along it, and `sign` says which way."""

    entering: int
    sign: float

    def run(self, pause_at: int) -> StopReason: ...


class Driver(ABC):
    method: Loop
    ratio_test: RatioTest

    def __init__(self, program: Program, settings: Settings, listener: Listener, watch: Watch) -> None:
        self.program = program
        self.settings = settings
        self.optimality_tolerance = settings.optimality_tolerance
        self.variables = Variables(program.lower, program.upper, program.unit, settings.feasibility_tolerance)
        self.matrix = ConstraintMatrix(program.matrix)
        self.counters = Counters(settings.iteration_limit)
        self.monitor = Monitor(self.counters, listener, watch)
        self.goal = Goal()
        self.phase: Phase | None = None
        self.cycles = ExpandCycles()
        self.has_factors = self.at_optimum = False
        self._reported = -1  # the last iteration that the listener could have heard of
        np.asarray(self.variables.gradient)[: len(program.cost)] = program.cost

    @abstractmethod
    def start(self, start: Start | None) -> None:
        """Take the first point, in the engine's units."""

    @abstractmethod
    def row_multipliers(self) -> Reals:
        """Those of the present phase. There must be factors."""

    @abstractmethod
    def describe(self) -> Iteration: ...

    @property
    @abstractmethod
    def hessian_products(self) -> int: ...

    @property
    @abstractmethod
    def _refactor_reason(self) -> RefactorReason:
        """Why the loop asked for new factors."""

    @abstractmethod
    def _rebuild(self, refactor_reason: RefactorReason) -> None:
        """Factorize, make the point satisfy the rows, and aim."""

    @abstractmethod
    def _aim(self, reform: bool = False) -> None:
        """Enter the phase that the point calls for, and compute its costs and prices afresh."""

    def reload(self, program: Program, guess: Reals) -> None:
        """Begin a related subproblem with the same states. Variables on no bound go near the guess."""
        if program.matrix is not self.program.matrix:
            self.matrix.load(program.matrix)
        self.program = program
        variables, state = self.variables, np.asarray(self.variables.state)
        for vector, new in (variables.lower, program.lower), (variables.upper, program.upper):
            np.asarray(vector)[:] = new
        np.asarray(variables.unit)[:] = program.unit
        loose = np.where(np.asarray(variables.elastic), guess, guess.clip(program.lower, program.upper))
        bound = np.where(state == AT_LOWER, program.lower, program.upper)
        np.asarray(variables.value)[:] = np.where(state <= AT_UPPER, bound, loose)
        self.monitor.origin = self.counters.iterations

    def restart(self, program: Program, start: Start) -> None:
        """Begin a related subproblem with other states, and perhaps another Hessian."""
        self.reload(program, start.value)
        self.start(start)
        self.phase, self.cycles = None, ExpandCycles()

    def minimize(self, goal: Goal) -> Outcome:
        """Go on from the present point. The outcome holds for the scaled problem, on fresh factors."""
        if goal is not self.goal:
            self.goal, self.phase = goal, None
        self.cycles.brief = 0
        self._phase_one_tolerance = self.optimality_tolerance
        np.asarray(self.variables.elastic)[:] = 0 if goal.elastic is None else goal.elastic
        self._restore_bounds()
        outcome = None
        while outcome is None:
            self.report()
            event = self.method.run(self.monitor.next_pause())
            self.report()
            outcome = self._respond(event) or self.monitor.watch.verdict()
        if not self._is_fresh:
            self._rebuild(RefactorReason.CONFIRMATION)
        self.has_factors, self.at_optimum = True, outcome is Outcome.OPTIMAL
        return outcome

    @property
    def _is_fresh(self) -> bool:
        return self.cycles.began_at == self.counters.iterations

    def _respond(self, event: StopReason) -> Outcome | None:
        if event in _FINAL:
            return _FINAL[event]
        if event == StopReason.REFACTORIZE and self.ratio_test.steps_left > 0:
            self._rebuild(self._refactor_reason)
        elif event in (StopReason.FEASIBLE, StopReason.NEW_SUBSPACE):
            self._aim(reform=True)
        elif event != StopReason.PAUSED:
            if self._is_fresh:
                return Outcome.UNBOUNDED if event == StopReason.RAY else self._judge_stationary_point()
            self._restore_bounds()
        return Outcome.NO_PROGRESS if self.cycles.are_hopeless else None

    def _judge_stationary_point(self) -> Outcome | None:
        """Give a verdict, unless there is something left to try."""
        if self.phase is not Phase.FEASIBILITY:
            return Outcome.OPTIMAL
        evidence = weigh_infeasibility(self.program, self.variables, self.row_multipliers())
        if evidence is Evidence.ROUNDING and not self.cycles.are_hopeless:
            self.cycles.relapses += 1
            self.variables.tolerance *= 4
            self.monitor.notify(Event.FEASIBILITY_TOLERANCE, self.variables.tolerance)
        elif evidence is Evidence.PROOF:
            return Outcome.INFEASIBLE
        elif self._phase_one_tolerance > TIGHTEST:
            self._phase_one_tolerance *= 0.01
        else:
            return Outcome.NO_PROGRESS
        self._aim()
        return None

    def _restore_bounds(self) -> None:
        suspected = self.ratio_test.steps_left > 0
        seemed_optimal = suspected and self.phase not in (None, Phase.FEASIBILITY)
        is_first = self.cycles.began_at < 0 and not self.has_factors
        if self.cycles.turn(self.counters.iterations, suspected) and (
            moved := self.variables.reset_to_bounds()
        ):
            self.monitor.notify(Event.BOUNDS_RESTORED, moved)
        self._rebuild(RefactorReason.FIRST if is_first else RefactorReason.CONFIRMATION)
        if seemed_optimal and self.phase is Phase.FEASIBILITY:
            self.cycles.relapses += 1
        self.ratio_test.restart(self.cycles.latitude(self.variables.tolerance))

    def _enter_phase(self) -> Phase | None:
        """Return the phase that was left."""
        before, self.phase = self.phase, self._find_phase()
        seeking = self.phase is Phase.FEASIBILITY
        if seeking and before not in (None, Phase.FEASIBILITY):
            self.monitor.notify(Event.FEASIBILITY_LOST)
        elif not seeking and before in (None, Phase.FEASIBILITY):
            self.monitor.notify(Event.FEASIBLE if self.goal.elastic is None else Event.NONELASTICS_FEASIBLE)
        return before

    def _find_phase(self) -> Phase:
        if self.variables.count_violated():
            return Phase.FEASIBILITY
        return Phase.QUADRATIC if self._is_curved and self.goal.objective else Phase.LINEAR

    @property
    def _is_curved(self) -> bool:
        return self.program.hessian is not None

    def _compute_gradient(self) -> Reals:
        """Return x."""
        x = np.asarray(self.variables.value)[: len(self.program.cost)]
        np.asarray(self.variables.gradient)[: len(x)] = self.program.cost + self.program.hessian_times(x)
        return x

    def report(self) -> None:
        """Tell the listener of the latest iteration, if that is due."""
        if self._reported < self.counters.iterations:
            self._reported = self.counters.iterations
            if self.monitor.log_is_due():
                self.monitor.listener.hear(self.describe())
            if self.monitor.save_is_due() and self._reported > 0:
                self.monitor.listener.hear(observation.checkpoint(self))
