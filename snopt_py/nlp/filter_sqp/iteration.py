"""The iterations of the filter method."""

from dataclasses import replace
from math import nan
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import FilterStep, Listener, Major
from snopt_py.model.solution import FilterStatistics, Solution
from snopt_py.model.start import Start
from snopt_py.nlp.filter_sqp.kt_residual import Residual, residual
from snopt_py.nlp.filter_sqp.restoration import Optimality, Restoration
from snopt_py.nlp.functions.evaluator import Evaluator, Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.globalization.filter import Entry, Filter, Pair
from snopt_py.nlp.state import LIMITS, Method, Observer
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.nlp.subproblem.trust_region_qp import Model, Step, Subproblems
from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.filtersqp.statistics import completed

CORRECTION_RATE = 0.25  # another correction is tried if the last reduced the violation by this factor
SHORT_OF_BOUND = 0.9
CLEAR_RISE = 1e-12  # relative
SMALLEST_RADIUS = 1e-6  # times the tolerance


class Trial(NamedTuple):
    step: Step
    point: Point | None  # if it is acceptable
    pair: Pair
    activity: Vector | None  # if the functions are defined
    rule: str = ""
    is_corrected: bool = False


class FilterSqp(Method):
    """Every trial step counts as an iteration, whether it is accepted or not."""

    options: FiltersqpOptions

    def __init__(
        self,
        evaluator: Evaluator,
        first: Point,
        start: Start,
        options: FiltersqpOptions,
        listener: Listener,
        watch: Watch,
    ) -> None:
        self.linearization = Linearization(evaluator.problem, first, options, listener)
        self.hessians = Hessians(evaluator)
        self.statistics = FilterStatistics(gradient_evaluations=1)
        self.model = Model(first, sp.csc_array((len(first.x),) * 2), False)
        self.subproblems = Subproblems(
            self.linearization, self.model, start, options, listener, watch, self.statistics
        )
        self.row_weights = 1 / self.subproblems.scale[len(first.x) :]
        self.restoration: Restoration | None = None
        self.stall: Outcome | None = None  # a verdict that awaits its line in the log
        self.radius = options.radius
        super().__init__(evaluator, first, options, self.subproblems.engine.monitor)
        self.forget(False)
        if start.multipliers is not None:
            self.optimality.estimates = self.multipliers = start.multipliers
            self.measure()
        pair = self.optimality.pair(first)
        self.latest = FilterStep(self.radius, 0.0, *pair, sum(pair))

    def run(self, observe: Observer) -> Outcome:
        while True:
            limit, outcome, self.stall = self.limit(observe), self._verdict() or self.stall, None
            if limit:
                return self.goal if outcome is self.goal else limit
            outcome = outcome or self._iterate()
            if outcome and (final := self.review.stands(outcome)):
                return final

    def _iterate(self) -> Outcome | None:
        step, was_unblocked = self._solve_subproblem()
        if step.outcome in (*LIMITS, Outcome.SUPERBASICS_LIMIT):
            return step.outcome
        if step.outcome is not Outcome.OPTIMAL:
            self._recover(step)
            return None
        self.multipliers = step.multipliers
        self.measure()
        if verdict := self._verdict():
            return verdict

        current = self.phase.entry(self.point, step)
        trial = self._try(step, current)
        if trial.activity is None:
            trial = self._stop_short(trial, current)
        elif trial.point is None:
            trial = self._correct(trial, current)
        radius = self.radius
        if trial.point:
            self._accept(trial.point, trial.step, current)
        else:
            self.radius = min(radius, step.length) / 2
        self._note(trial, radius, current, was_unblocked)
        self.stall = self._judge_stall(trial)
        return None

    def _solve_subproblem(self) -> tuple[Step, bool]:
        """That of phase 2 if it is feasible. The flag says whether the filter had to be unblocked for it."""
        subproblems, was_restoring = self.subproblems, self.restoration
        if not was_restoring or subproblems.is_feasible(self._model(was_restoring), self.radius):
            step = self._descend(self.optimality)
            if (
                step.outcome not in (Outcome.INFEASIBLE, Outcome.NO_PROGRESS)
                or not self.conditions.is_nonlinear.any()
            ):
                self.restoration = None
                return step, bool(
                    was_restoring and self.optimality.filter.unblock(self.optimality.pair(self.point))
                )
        if self.restoration is None:
            self.restoration = Restoration(self.conditions, self.row_weights, self._new_filter())
            self.restoration.estimates = self._descend(self.restoration).multipliers  # of an LP
            self._is_modelled = False
        return self._descend(self.restoration), False

    def _descend(self, phase: Optimality) -> Step:
        """From a warm start, a nonconvex QP may end above where it would have begun from a zero step."""
        step, is_elastic = self.subproblems.solve(self._model(phase), self.radius), self.model.is_elastic
        before, after = (float(phase.violations(each.activity).sum()) for each in (self.point, step))
        rise = step.change + (after - before if is_elastic else 0.0)
        could_stay = is_elastic or before <= self.linearization.tolerance
        level = before if is_elastic else abs(self.point.objective)
        if step.outcome is Outcome.OPTIMAL and could_stay and rise > CLEAR_RISE * (1 + level):
            self.subproblems.go_cold()
            return self.subproblems.solve(self.model, self.radius)
        return step

    def _model(self, phase: Optimality) -> Model:
        is_elastic = phase is not self.optimality
        if not (self._is_modelled and self.model.point is self.point and self.model.is_elastic == is_elastic):
            self.model, self._is_modelled = Model(self.point, self._hessian(phase), is_elastic), True
        return self.model

    def _hessian(self, phase: Optimality) -> sp.csc_array:
        """Without an objective, the shortest step is best."""
        if phase is self.optimality and not self.evaluator.sense:
            return sp.csc_array(sp.eye_array(len(self.point.x)))
        weight = self.evaluator.sense * (phase is self.optimality)
        return self.hessians.at(self.point, phase.estimates, weight).compressed()

    def _try(self, step: Step, current: Entry) -> Trial:
        try:
            sample = self.evaluator.sample(step.end)
            pair = self.phase.pair(sample)
            if (rule := self.phase.filter.objection(pair, current)) is not None:
                return Trial(step, None, pair, sample.activity, rule)
            self.statistics.gradient_evaluations += 1
            return Trial(step, self.evaluator.differentiate(sample), pair, sample.activity)
        except Undefined:
            return Trial(step, None, Pair(nan, nan), None)

    def _stop_short(self, undefined: Trial, current: Entry) -> Trial:
        """A function may be undefined on a bound. To keep off it, the radius would have to vanish."""
        step, x, problem = undefined.step, self.point.x, self.evaluator.problem
        if not ((step.end != x) & ((step.end == problem.lower) | (step.end == problem.upper))).any():
            return undefined
        shorter = replace(step, end=x + SHORT_OF_BOUND * (step.end - x), length=SHORT_OF_BOUND * step.length)
        return self._try(shorter, current)

    def _correct(self, rejected: Trial, current: Entry) -> Trial:
        """Second-order corrections: the rows are shifted by the error of their linearization at the trial."""
        trial, rate = rejected, 0.0
        while (
            trial.activity is not None
            and trial.pair.h > self.options.feasibility_tolerance
            and rate <= CORRECTION_RATE
        ):
            step = self.subproblems.solve(self.model, self.radius, trial.activity - trial.step.activity)
            if step.outcome is not Outcome.OPTIMAL:
                break
            self.statistics.corrections += 1
            before, trial = trial, self._try(step, current)._replace(is_corrected=True)
            if trial.point:
                return trial
            rate = trial.pair.h / before.pair.h
        return rejected

    def _accept(self, point: Point, step: Step, current: Entry) -> None:
        self.phase.leave(self.point, current)
        self.phase.estimates = self.multipliers = step.multipliers
        if step.length >= 0.999 * self.radius and self.latest.is_accepted:  # twice it has just failed
            self.radius *= 2
        self.move_to(point)
        if self.needs_finer_differences():
            self.refine_differences()

    def _recover(self, failed: Step) -> None:
        self.statistics.failed_subproblems += 1
        radius, self.radius = self.radius, self.radius / 4
        self.subproblems.go_cold()
        pair = self.phase.pair(self.point)
        self._note(
            Trial(replace(failed, length=0.0), None, pair, None, "-8"), radius, Entry(*pair, 0.0, 1.0), False
        )
        self.stall = Outcome.ILL_CONDITIONED if self._has_collapsed else None

    def _note(self, trial: Trial, radius: float, current: Entry, was_unblocked: bool) -> None:
        statistics, (f, h), entries = self.statistics, trial.pair, self.phase.filter.entries
        order = 4 if was_unblocked else 3 if trial.is_corrected else 2 if self.model.hessian.data.any() else 1
        self.latest = FilterStep(
            radius=radius,
            length=trial.step.length,
            objective=f,
            violation=h,
            penalty_function=f + current.penalty * h,
            phase=self.phase.number,
            order=order,
            is_accepted=trial.point is not None,
            rule=trial.rule,
            predicted_gain=current.predicted_gain,
            entries=tuple(entry[:2] for entry in entries),
        )
        if self.restoration:
            statistics.feasibility_iterations += 1
            statistics.largest_restoration_filter = max(statistics.largest_restoration_filter, len(entries))
        else:
            statistics.largest_filter = max(statistics.largest_filter, len(entries))
        self.begin_major(float(trial.point is not None), "")

    def _verdict(self) -> Outcome | None:
        errors = self.errors
        if errors.is_feasible and not self.evaluator.sense:
            return Outcome.FEASIBLE
        if errors.is_feasible and self.point.objective <= self.options.least_objective:
            return Outcome.UNBOUNDED
        if errors.is_optimal and self.needs_finer_differences() and self.refine_differences():
            return self._verdict()
        if not errors.is_optimal or self._residual().normalized > self.options.major_optimality_tolerance:
            return None
        if self.restoration:
            return None if errors.is_feasible else Outcome.NONLINEAR_INFEASIBLE
        return Outcome.OPTIMAL if errors.is_feasible else None

    @property
    def _has_collapsed(self) -> bool:
        return self.radius < SMALLEST_RADIUS * self.options.major_optimality_tolerance

    def _judge_stall(self, trial: Trial) -> Outcome | None:
        errors = self.errors
        is_idle = trial.step.length <= self.options.major_optimality_tolerance
        if is_idle and errors.is_optimal and errors.is_feasible != bool(self.restoration):
            return Outcome.NONLINEAR_INFEASIBLE if self.restoration else Outcome.OPTIMAL
        if not self._has_collapsed and trial.step.length > 0:
            return None
        if self.refine_differences():
            self.radius = self.options.radius
            return None
        if trial.activity is None:
            return Outcome.UNDEFINED_REGION
        if self.restoration:
            return Outcome.SUBPROBLEM_INFEASIBLE if errors.is_feasible else Outcome.NO_PROGRESS
        return Outcome.INACCURATE if self.is_nearly_solved() else Outcome.NO_PROGRESS

    @property
    def phase(self) -> Optimality:
        return self.restoration or self.optimality

    def _in_phase(self) -> Point:
        """Phase 1 does not see the objective."""
        point = self.point
        return replace(point, objective=0.0, gradient=np.zeros(len(point.x))) if self.restoration else point

    def _residual(self) -> Residual:
        return residual(
            self.evaluator.problem, self._in_phase(), self.multipliers, self.options.feasibility_tolerance
        )

    def _new_filter(self) -> Filter:
        options = self.options
        violation = float(self.conditions.violations(self.point.activity) @ self.row_weights)
        return Filter(max(options.violation_bound, options.violation_factor * violation), options.filter_size)

    def measure(self) -> None:
        if self.restoration:
            self.errors = self.conditions.measure(self._in_phase(), self.multipliers, self.row_weights)
        else:
            super().measure()

    def forget(self, was_led_astray: bool) -> None:
        self.optimality, self.restoration = (
            Optimality(self.conditions, self.row_weights, self._new_filter()),
            None,
        )
        self.radius, self._is_modelled = self.options.radius, False
        if was_led_astray:
            self.optimality.filter.upper_bound = 1e-2

    def annotate(self, record: Major) -> Major:
        step = self.latest
        if self.evaluator.problem.maximize and step.phase == 2:
            step = step._replace(objective=-step.objective, penalty_function=-step.penalty_function)
        return replace(record, filter_step=step)

    def conclude(self, solution: Solution) -> Solution:
        statistics = replace(
            self.statistics,
            iterations=self.major,
            hessian_evaluations=self.hessians.evaluations,
            last_step=self.latest.length,
        )
        if self.restoration:
            statistics.conflicting_violation, statistics.other_violation = self.restoration.pair(self.point)
        return completed(solution, statistics, self._residual())

    @property
    def state(self) -> Integers:
        return self.subproblems.state.copy()

    @property
    def unit(self) -> Vector:
        return self.linearization.unit
