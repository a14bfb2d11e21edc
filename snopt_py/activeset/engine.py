"""The active-set engine: it runs the compiled loops, and checks on fresh factors whatever they suspect."""

from dataclasses import dataclass

import numpy as np

from snopt_py.activeset import events, observation
from snopt_py.activeset.basis import Basis
from snopt_py.activeset.certificate import Evidence, weigh_infeasibility
from snopt_py.activeset.cycles import TIGHTEST, Cycles
from snopt_py.activeset.matrix import Matrix
from snopt_py.activeset.monitor import Monitor, Watch
from snopt_py.activeset.null_space import NullSpace
from snopt_py.activeset.pricing import Pricing
from snopt_py.activeset.program import Program
from snopt_py.activeset.progress import Progress
from snopt_py.activeset.quadratic import as_curvature, form_subspace
from snopt_py.activeset.ratio_test import RatioTest
from snopt_py.activeset.reduced_hessian import ReducedHessian
from snopt_py.activeset.repair import BasisError, Factorizer
from snopt_py.activeset.settings import Settings
from snopt_py.activeset.simplex import Simplex
from snopt_py.activeset.starting import start_cold, start_warm
from snopt_py.activeset.steepest_edge import SteepestEdge
from snopt_py.activeset.variables import Variables
from snopt_py.linalg.arrays import Integers, Reals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Iteration, Listener, Phase
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Start

_FINAL = {
    events.OUT_OF_ITERATIONS: Outcome.ITERATION_LIMIT,
    events.OUT_OF_SUPERBASICS: Outcome.SUPERBASICS_LIMIT,
    events.NEGATIVE_CURVATURE: Outcome.INDEFINITE,
}


@dataclass(frozen=True)
class Goal:
    """What to minimize once the hard bounds hold: the objective or not, plus weighted elastic violations."""

    objective: bool = True
    elastic: Integers | None = None
    weight: float = 0.0


class Engine:
    def __init__(self, program: Program, settings: Settings, listener: Listener, watch: Watch) -> None:
        self.program = program
        self.settings = settings
        self.optimality_tolerance = settings.optimality_tolerance
        self.variables = Variables(program.lower, program.upper, program.unit, settings.feasibility_tolerance)
        self.basis = Basis(Matrix(program.matrix), self.variables, settings)
        self.progress = Progress(settings.iteration_limit)
        self.monitor = Monitor(self.progress, listener, watch)
        self.factorizer = Factorizer(self.basis, program, settings.pivoting, self.monitor)
        self.ratio_test = RatioTest(self.basis, settings)
        pricing = (
            SteepestEdge(self.basis) if settings.steepest_edge else Pricing(self.basis, settings.sections)
        )
        self.simplex = Simplex(self.basis, pricing, self.ratio_test, self.progress)
        self.quadratic: ReducedHessian | None = None
        if program.hessian is not None:
            space = NullSpace(self.basis, as_curvature(program.hessian, len(program.cost)), watch)
            self.quadratic = ReducedHessian(space, self.ratio_test, self.progress, settings)
        self.method: Simplex | ReducedHessian = self.simplex
        self.goal = Goal()
        self.phase: Phase | None = None
        self.cycles = Cycles()
        self.phase_one_weight = 0.0  # of the objective
        self.has_factors = self.at_optimum = False
        self._reported = -1  # the last iteration that the listener could have heard of
        np.asarray(self.variables.gradient)[: len(program.cost)] = program.cost

    def start(self, start: Start | None) -> None:
        """Take the first point, in the engine's units."""
        if start is not None and start.is_basis:
            start_warm(self.basis, start)
        else:
            for call in start_cold(self.basis, self.program, start, self.settings):
                self.monitor.listener.hear(call)

    def reload(self, program: Program, guess: Reals) -> None:
        """Begin a related subproblem with the same states. Variables on no bound go near the guess."""
        if program.matrix is not self.program.matrix:
            self.basis.matrix.load(program.matrix)
        self.program = self.factorizer.program = program
        variables, state = self.variables, np.asarray(self.variables.state)
        for vector, new in (variables.lower, program.lower), (variables.upper, program.upper):
            np.asarray(vector)[:] = new
        np.asarray(variables.unit)[:] = program.unit
        loose = np.where(np.asarray(variables.elastic), guess, np.clip(guess, program.lower, program.upper))
        bound = np.where(state == AT_LOWER, program.lower, program.upper)
        np.asarray(variables.value)[:] = np.where(state <= AT_UPPER, bound, loose)
        self.monitor.origin = self.progress.iterations

    def minimize(self, goal: Goal) -> Outcome:
        """Go on from the present point. The outcome holds for the scaled problem, on fresh factors."""
        if goal is not self.goal:
            self.goal, self.phase = goal, None
        self.cycles.brief, self._rechosen = 0, False
        if self.quadratic:
            self.quadratic.stall.clear()
        self._phase_one_tolerance = self.optimality_tolerance
        np.asarray(self.variables.elastic)[:] = 0 if goal.elastic is None else goal.elastic
        try:
            self._restore_bounds()
            outcome = None
            while outcome is None:
                self._report()
                event = self.method.run(self.monitor.next_pause())
                self._report()
                outcome = self._respond(event) or self.monitor.watch.verdict()
            if not self._is_fresh:
                self._rebuild(events.CONFIRMATION)
            self.has_factors, self.at_optimum = True, outcome is Outcome.OPTIMAL
        except BasisError as error:
            self.has_factors = self.at_optimum = False
            return error.outcome
        return outcome

    def describe(self) -> Iteration:
        return observation.iteration(self)

    @property
    def _is_fresh(self) -> bool:
        return self.cycles.began_at == self.progress.iterations

    def _respond(self, event: int) -> Outcome | None:
        if event in _FINAL:
            return _FINAL[event]
        if event == events.REFACTORIZE and self.ratio_test.steps_left > 0:
            self._rebuild(self.basis.demand)
        elif event in (events.FEASIBLE, events.NEW_SUBSPACE):
            self._aim(reform=True)
        elif event != events.PAUSED:
            if self._is_fresh:
                return Outcome.UNBOUNDED if event == events.RAY else self._judge_stationary_point()
            self._restore_bounds()
        return Outcome.NO_PROGRESS if self.cycles.are_hopeless else None

    def _judge_stationary_point(self) -> Outcome | None:
        """Give a verdict, unless there is something left to try."""
        if self.simplex.postponed:
            self.simplex.take_any_pivot = True
            self._aim()
        elif self._has_stalled() and not self._rechosen:
            self._rechosen = True
            self.factorizer.choose_basis()
            self._aim(reform=True)
        else:
            return self._judge_infeasibility() if self.phase is Phase.FEASIBILITY else Outcome.OPTIMAL
        return None

    def _has_stalled(self) -> bool:
        """Rounding keeps the reduced gradient above its tolerance. A better-conditioned Z may cure that."""
        method = self.method
        return isinstance(method, ReducedHessian) and method.superbasics.norm > method.pricing.tolerance

    def _judge_infeasibility(self) -> Outcome | None:
        evidence = weigh_infeasibility(self.program, self.basis)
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
        if self.cycles.turn(self.progress.iterations, suspected) and (moved := self.variables.snap()):
            self.monitor.notify(Event.BOUNDS_RESTORED, moved)
        self._rebuild(events.CONFIRMATION if self.factorizer.count else events.FIRST)
        if seemed_optimal and self.phase is Phase.FEASIBILITY:
            self.cycles.relapses += 1
        self.ratio_test.restart(self.cycles.latitude(self.variables.tolerance))

    def _rebuild(self, demand: int) -> None:
        ejected = self.factorizer.refactorize(demand)
        self._aim(reform=bool(ejected))
        if demand not in (events.CONFIRMATION, events.FIRST):  # or the same pivot would come straight back
            for j in ejected:
                self.variables.bar(j)

    def _aim(self, reform: bool = False) -> None:
        """Enter the phase that the point calls for, and compute its costs and prices afresh."""
        before, self.phase = self.phase, self._find_phase()
        seeking = self.simplex.seeking_feasibility = self.phase is Phase.FEASIBILITY
        if seeking and before not in (None, Phase.FEASIBILITY):
            self.monitor.notify(Event.FEASIBILITY_LOST)
        elif not seeking and before in (None, Phase.FEASIBILITY):
            self.monitor.notify(Event.FEASIBLE if self.goal.elastic is None else Event.NONELASTICS_FEASIBLE)
        self.simplex.postponed = 0
        if self.quadratic is not None and self.phase is Phase.QUADRATIC:
            self._aim_quadratic(self.quadratic, reform or before is not Phase.QUADRATIC)
            return
        self.method = self.simplex
        self.basis.superbasics = 0
        if seeking:
            self.variables.aim(self.phase_one_weight * self.goal.objective, 0.0, True)
            self.simplex.pricing.refresh(self._phase_one_tolerance)
        else:
            self.variables.hold_superbasics()
            self.variables.aim(float(self.goal.objective), self.goal.weight, self.goal.weight == 0)
            self.simplex.pricing.refresh(self.optimality_tolerance)

    def _find_phase(self) -> Phase:
        if self.variables.count_violated():
            return Phase.FEASIBILITY
        return Phase.QUADRATIC if self.quadratic is not None and self.goal.objective else Phase.LINEAR

    def _aim_quadratic(self, method: ReducedHessian, reform: bool) -> None:
        self.method = method
        if reform and SUPERBASIC in np.asarray(self.variables.state):
            if not self.factorizer.seems_well_chosen():
                self.factorizer.choose_basis()
            if self.variables.count_violated():
                self._aim()
                return
        self._take_gradient(method)
        if reform:
            self._form_subspace(method)
        self.variables.aim(1.0, self.goal.weight, False)
        x = np.asarray(self.variables.value)[: len(self.program.cost)]
        method.refresh(self.optimality_tolerance, self.program.gradient_noise(x))

    def _take_gradient(self, method: ReducedHessian) -> None:
        x = np.asarray(self.variables.value)[: len(self.program.cost)]
        np.asarray(self.variables.gradient)[: len(x)] = self.program.cost + self.program.hessian_times(x)
        method.space.products += 1

    def _form_subspace(self, method: ReducedHessian) -> None:
        form_subspace(method, self.variables, self.settings, self.monitor)

    def _report(self) -> None:
        if self._reported < self.progress.iterations:
            self._reported = self.progress.iterations
            if self.monitor.log_is_due():
                self.monitor.listener.hear(self.describe())
            if self.monitor.save_is_due() and self._reported > 0:
                self.monitor.listener.hear(observation.checkpoint(self))
