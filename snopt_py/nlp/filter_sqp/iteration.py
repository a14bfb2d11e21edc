"""The major iterations of the SQP filter method (Fletcher and Leyffer 2002).

Every trial step counts as an iteration, whether it is accepted or not.
"""

from dataclasses import replace
from typing import NamedTuple

import scipy.sparse as sp

from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.flags import Flags
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import FilterStep, StepKind
from snopt_py.model.solution import FilterStatistics, Solution
from snopt_py.nlp.filter_sqp.kt_residual import Residual, residual
from snopt_py.nlp.filter_sqp.recovery import (
    Remedy,
    Snapshot,
    has_collapsed,
    judge_stall,
    needs_cold_start,
    needs_restoration,
)
from snopt_py.nlp.filter_sqp.restoration import Restoration
from snopt_py.nlp.filter_sqp.statistics import completed
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.globalization.filter import BoundedFilter
from snopt_py.nlp.globalization.filter_phase import FilterPhase
from snopt_py.nlp.globalization.filter_trust_region import FilterTrustRegion
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.method import Figures, Method
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.trust_region_qp import Model, TrustRegionQp
from snopt_py.nlp.tolerances import STRICTNESS
from snopt_py.qp.program import Program
from snopt_py.qp.result import LIMITS
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.status import QpStatus

CAUTIOUS_BOUND = 1e-2  # This bounds the violation once the objective has drawn the iterates from feasibility.


class FilterSettings(NamedTuple):
    radius: float
    violation_bound: float  # The filter's upper bound is this, or the factor times the violation if more.
    violation_factor: float
    filter_size: int
    dense_limit: int  # With more columns than this, the sparse method solves the QPs.


class FilterSqp(Method):
    def __init__(self, setup: Setup, settings: FilterSettings) -> None:
        super().__init__(setup)
        first, tolerances, self.settings = self.point, self.plan.tolerances, settings
        self.statistics = FilterStatistics()
        self.model = Model(first, sp.csc_array((len(first.x),) * 2), False)
        self.subproblem = TrustRegionQp(
            self.linearization, self._new_solver, self.model, self.start, tolerances.linear
        )
        self.trust_region = FilterTrustRegion(
            self.evaluator, self.subproblem, settings.radius, tolerances.linear
        )
        self.row_weights = 1 / self.subproblem.scale[len(first.x) :]
        self.stall: Outcome | None = None  # This verdict awaits its line in the log.
        self.forget(distrusts_objective=False)
        self.move_to(first)
        if self.start.multipliers is not None:
            self.optimality.estimates = self.multipliers = self.start.multipliers
            self.measure()
        self.resume()

    def iterate(self) -> Outcome | None:
        if verdict := self.test():
            return Outcome(verdict)

        # Solve the QP within the trust region, or that of the restoration phase if it is infeasible.
        radius, was_restoring = self.trust_region.radius, self.restoration is not None
        direction = self._optimality_step() or self._restoration_step()
        self.trust_region.enter(self.phase)
        has_returned = was_restoring and self.restoration is None
        was_unblocked = has_returned and self.optimality.filter.unblock(self.optimality.pair(self.point))
        if direction.status in (*LIMITS, QpStatus.SUPERBASICS_LIMIT):
            return Outcome(direction.status)
        if not direction.is_solved():
            self._retreat_from_failed_qp(direction, radius)
            return None

        # The QP's multipliers may show that the present point is a solution already.
        self.multipliers = direction.multipliers
        self.measure()
        if verdict := self._convergence():
            return verdict

        # The filter judges the step, or a second-order correction of it, and the radius follows.
        self.trust_region.prepare(self.point, direction)
        step = self.trust_region.step(self.point, direction)
        if (trial := self.trust_region.trial).point:
            self.phase.estimates = self.multipliers = trial.direction.multipliers
            self.move_to(trial.point)
            if self.needs_finer_differences():
                self.refine_differences()
        self._record_trial(radius, was_unblocked)

        match judge_stall(self._snapshot(step)):
            case Remedy.REFINE_DIFFERENCES:
                self.refine_differences()
                self.trust_region.restart()
            case Outcome() as outcome:
                self.stall = outcome
        return None

    def verdict(self) -> Outcome | None:
        stall, self.stall = self.stall, None
        return self._convergence() or stall

    @property
    def phase(self) -> FilterPhase:
        return self.restoration or self.optimality

    def measure(self) -> None:
        if self.restoration:
            self.conditions.find_weighted_errors(
                self._point_in_phase(), self.multipliers, self.row_weights, self.errors
            )
        else:
            super().measure()

    def forget(self, distrusts_objective: bool) -> None:
        self.optimality = FilterPhase(self.conditions, self.row_weights, self._new_filter())
        self.restoration: Restoration | None = None
        self.trust_region.restart()
        self._has_model = False
        bound = CAUTIOUS_BOUND if distrusts_objective else self.optimality.filter.upper_bound
        self.optimality.filter.upper_bound = min(bound, self.violation_ceiling(self.row_weights))

    def resume(self) -> None:
        self.trust_region.restart()
        pair = self.phase.pair(self.point)
        self.latest = FilterStep(self.settings.radius, 0.0, *pair, sum(pair), 1 if self.restoration else 2)

    def figures(self) -> Figures:
        step = self.latest
        if step.phase == 2:
            unit = self.linearization.objective_unit
            step = step._replace(
                objective=unit * step.objective, penalty_function=unit * step.penalty_function
            )
        return Figures(filter_step=step)

    def state(self) -> Integers:
        return self.subproblem.state.copy()

    def conclude(self, solution: Solution) -> Solution:
        statistics = replace(
            self.statistics,
            iterations=self.major,
            gradient_evaluations=1 + self.trust_region.acceptable_trials,
            hessian_evaluations=self.hessians.evaluations,
            cold_subproblems=self.subproblem.cold_solves,
            warm_subproblems=self.subproblem.warm_solves,
            corrections=self.trust_region.corrections,
            last_step=self.latest.length,
        )
        if self.restoration:
            statistics.conflicting_violation, statistics.other_violation = self.restoration.pair(self.point)
        return completed(solution, statistics, self._residual())

    def _optimality_step(self) -> Direction | None:
        """Return None if the linearized constraints cannot be met within the trust region."""
        radius = self.trust_region.radius
        if self.restoration and not self.subproblem.is_feasible(self._model(self.restoration), radius):
            return None
        direction = self._solve(self.optimality)
        is_feasible = self.conditions.total_violation(self.point) <= self.linearization.tolerance
        if needs_restoration(direction, is_feasible) and self.conditions.has_nonlinear_rows:
            return None
        self.restoration = None
        return direction

    def _restoration_step(self) -> Direction:
        """The phase begins with an LP, whose multipliers give its first Hessian."""
        if self.restoration is None:
            self.restoration = Restoration(self.conditions, self.row_weights, self._new_filter())
            self.restoration.estimates = self._solve(self.restoration).multipliers
            self._has_model = False
        return self._solve(self.restoration)

    def _solve(self, phase: FilterPhase) -> Direction:
        model, radius = self._model(phase), self.trust_region.radius
        self.subproblem.slope_unit = 1.0 if model.is_elastic else self.errors.slope_unit
        direction = self.subproblem.solve(model, radius)
        if needs_cold_start(self.point, direction, phase, model.is_elastic, self.linearization.tolerance):
            self.subproblem.go_cold()
            return self.subproblem.solve(model, radius)
        return direction

    def _model(self, phase: FilterPhase) -> Model:
        is_elastic = phase is not self.optimality
        if not (self._has_model and self.model.point is self.point and self.model.is_elastic == is_elastic):
            if is_elastic or self.evaluator.sense:
                weight = self.evaluator.sense * (not is_elastic)
                hessian = self.hessians.at(self.point, phase.estimates, weight).compressed()
            else:  # Without an objective, the shortest step is best.
                hessian = sp.csc_array(sp.eye_array(len(self.point.x)))
            self.model, self._has_model = Model(self.point, hessian, is_elastic), True
        return self.model

    def _retreat_from_failed_qp(self, direction: Direction, radius: float) -> None:
        self.statistics.failed_subproblems += 1
        self.trust_region.reject_failed_qp(self.point, direction)
        self.subproblem.go_cold()
        self._record_trial(radius, False)
        if has_collapsed(self.trust_region.radius, self.plan.tolerances.optimality):
            self.stall = Outcome.ILL_CONDITIONED

    def _convergence(self) -> Outcome | None:
        errors = self.errors
        if self.is_feasible() and not self.evaluator.sense:
            return Outcome.FEASIBLE
        if errors.is_feasible and self.point.objective <= self.horizon.least_objective():
            return Outcome.UNBOUNDED
        if errors.is_optimal and self.refine_differences():
            return self._convergence()
        if self.restoration:
            return Outcome.NONLINEAR_INFEASIBLE if errors.is_optimal and not errors.is_feasible else None
        is_solved = (
            self.errors.pass_both_tests and self._residual().normalized <= self.plan.tolerances.optimality
        )
        return Outcome.OPTIMAL if is_solved else None

    def _snapshot(self, step: StepReport) -> Snapshot:
        return Snapshot(
            errors=self.errors,
            is_nearly_solved=self.conditions.are_nearly_met(self.errors),
            is_restoring=self.restoration is not None,
            can_refine_differences=self.evaluator.can_refine_differences(),
            length=self.trust_region.trial.length,
            radius=self.trust_region.radius,
            tolerance=self.plan.tolerances.optimality,
            met_undefined=step.met_undefined,
        )

    def _record_trial(self, radius: float, was_unblocked: bool) -> None:
        trial, current, entries = (
            self.trust_region.trial,
            self.trust_region.current,
            self.phase.filter.entries,
        )
        kind = StepKind.QUADRATIC if self.model.hessian.data.any() else StepKind.LINEAR
        self.latest = FilterStep(
            radius=radius,
            length=trial.length,
            objective=trial.pair.f,
            violation=trial.pair.h,
            penalty_function=trial.pair.f + current.penalty * trial.pair.h,
            phase=1 if self.restoration else 2,
            kind=StepKind.UNBLOCKED if was_unblocked else StepKind.CORRECTED if trial.is_corrected else kind,
            is_accepted=trial.point is not None,
            rejection=trial.rejection,
            predicted_gain=current.predicted_gain,
            entries=tuple(entry[:2] for entry in entries),
        )
        statistics = self.statistics
        if self.restoration:
            statistics.feasibility_iterations += 1
            statistics.largest_restoration_filter = max(statistics.largest_restoration_filter, len(entries))
        else:
            statistics.largest_filter = max(statistics.largest_filter, len(entries))
        self.begin_major(float(trial.point is not None), Flags.NONE)

    def _point_in_phase(self) -> Point:
        """The restoration phase does not see the objective."""
        return self.point.without_objective() if self.restoration else self.point

    def _residual(self) -> Residual:
        units, problem = self.evaluator.units, self.evaluator.original
        point, multipliers = self._point_in_phase().scaled(units.inverse), self.multipliers * units.multiplier
        return residual(problem, point, multipliers, self.plan.tolerances.linear)

    def _new_filter(self) -> BoundedFilter:
        settings = self.settings
        violation = float(self.conditions.violations(self.point.activity) @ self.row_weights)
        return BoundedFilter(
            max(settings.violation_bound, settings.violation_factor * violation), settings.filter_size
        )

    def _new_solver(self, program: Program) -> QpSolver:
        is_dense = len(program.cost) <= self.settings.dense_limit
        settings = self.plan.qp._replace(
            feasibility_tolerance=self.linearization.tolerance,
            optimality_tolerance=STRICTNESS * self.plan.tolerances.optimality,
            confirms_afresh=not is_dense,  # Dense factors are costly, and their updates are stable.
        )
        return (DenseActiveSet if is_dense else SparseActiveSet)(program, settings, self.monitor)
