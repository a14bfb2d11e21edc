"""The major iterations of the projected Lagrangian method (Murtagh and Saunders 1982).

Two devices of Friedlander and Saunders (2005) stabilize it: a major iteration whose violations grow too
much is repeated with relaxed constraints, and linearizations that cannot be met get an l1 penalty.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.flags import Flags
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.globalization.filter import Pair
from snopt_py.nlp.method import Figures
from snopt_py.nlp.projected_lagrangian.common import LagrangianMethod, outcome_of
from snopt_py.nlp.projected_lagrangian.lc_subproblem import LcStatus, Terms
from snopt_py.nlp.projected_lagrangian.penalty import Safeguards
from snopt_py.nlp.projected_lagrangian.recovery import (
    GIVE_UP_AFTER,
    Snapshot,
    WeightChange,
    is_near_solution,
    needs_elastic_mode,
    penalty_change,
    relax_further,
    weight_change,
)
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.subproblem.elastic_weight import ElasticWeight
from snopt_py.nlp.tolerances import NEARLY_SOLVED
from snopt_py.qp.result import LIMITS, SOLVED
from snopt_py.qp.status import QpStatus

PARTIAL, FULL = 0.2, 0.01  # A subproblem is complete when its reduced gradient has fallen to this share.
MOST_RELAXATIONS = 5
LEAST_SHARE, SMALL_SHARE = 1e-4, 0.1  # These are shares of the violations that a subproblem must remove.
CLEARLY_VIOLATED = 1e-3
BACKTRACK, MOST_BACKTRACKS = 0.3, 12  # A step that is not acceptable shrinks by this factor, this often.

_USABLE = *SOLVED, QpStatus.UNBOUNDED


class ProjectedLagrangian(LagrangianMethod):
    """`estimates` are the lambda of the next subproblem, and `multipliers` came from the last one."""

    elastic: ElasticWeight
    is_full: bool  # Subproblems are solved to full accuracy.
    slow_steps: int  # This many subproblems in a row removed only a small share of the violations.

    def __init__(self, setup: Setup, settings: LagrangianSettings) -> None:
        super().__init__(setup, settings)
        self.elastic = ElasticWeight(settings.elastic_weight, True, self.monitor)
        self.move_to(self.point)
        self.forget(distrusts_objective=False)
        self.major, self.flags = 1, Flags.TRUNCATED  # The first ended as soon as the linear rows held.
        if self.start.multipliers is not None:
            self.estimates = self.multipliers = self.start.multipliers
            self.measure()

    def iterate(self) -> Outcome | None:
        if verdict := self.test():
            return Outcome(verdict)

        # Minimize the modified Lagrangian on the linearized constraints, relaxed or elastic if need be.
        old, iterations = self.point, self.monitor.counters.iterations
        is_elastic = self.weight or needs_elastic_mode(self.errors, self.safeguards.idle, self.slow_steps)
        status = (None if is_elastic else self._solve_relaxed()) or self._solve_elastic()
        if status not in _USABLE:
            return outcome_of(status)
        self.multipliers = self.subproblem.multipliers()
        if status is QpStatus.UNBOUNDED and (far := self._proof_of_unboundedness()):
            self.move_to(far)
            return Outcome.UNBOUNDED

        # Step towards its solution and its multipliers, as far as the damping and the violations allow.
        length, new, has_backtracked = self._damped_step()
        multiplier_change = self._update_estimates(length)
        self.begin_major(length, Flags.TRUNCATED if status is QpStatus.CUT_SHORT else Flags.NONE)
        self.move_to(new)

        # Revise the penalty, the elastic weight and the accuracy of the subproblems.
        now = self._snapshot(old, has_backtracked, multiplier_change)
        self.safeguards.change_penalty(penalty_change(now, self.settings.radius_of_convergence))
        self.safeguards.note(Pair(self._merit(new), now.violation), now.is_elastic)
        if self._change_weight(weight_change(now)):
            self.measure()
        if is_near_solution(now, self.plan.tolerances.nonlinear) and not (
            self.is_full or status is QpStatus.CUT_SHORT
        ):
            self.is_full = True
            self.monitor.notify(Event.FULL_COMPLETION)
        if self.monitor.counters.iterations == iterations and self.errors.is_feasible:
            self.tolerance *= 0.1  # The subproblem took no step, yet the point is not optimal.

        if self.safeguards.idle > GIVE_UP_AFTER and not self.refine_differences():
            return self.judge_failure(self.lagrangian.met_undefined)
        return None

    def verdict(self) -> Outcome | None:
        """An elastic problem that is solved at an infeasible point calls for more weight, if there is any."""
        verdict, errors = super().verdict(), self.errors
        if verdict or not self.weight or errors.is_feasible or errors.optimality > NEARLY_SOLVED:
            return verdict
        has_risen = self._change_weight(WeightChange.RAISE)
        return Outcome.NONLINEAR_INFEASIBLE if errors.is_optimal and not has_risen else None

    def judge_failure(self, met_undefined: bool) -> Outcome:
        """If a feasible point is known, a verdict of infeasibility makes the run go back to it."""
        is_least = self.weight and self.errors.optimality <= NEARLY_SOLVED
        if not self.errors.is_feasible and (is_least or self.seen.feasible):
            return Outcome.NONLINEAR_INFEASIBLE
        return super().judge_failure(met_undefined)

    def forget(self, distrusts_objective: bool) -> None:
        super().forget(distrusts_objective)
        self.elastic.leave(distrusts_objective)
        self.safeguards = Safeguards(self.settings.penalty, len(self.lagrangian.rows), distrusts_objective)
        self.estimates = np.zeros(len(self.multipliers))
        self.is_full = self.settings.full_completion
        self.slow_steps = 0

    def resume(self) -> None:
        self.safeguards.forget_points()

    def figures(self) -> Figures:
        penalty = self.safeguards.penalty * self.settings.uses_lagrangian
        return super().figures()._replace(penalty=penalty, infeasibilities=self.subproblem.count_violations())

    def _solve_relaxed(self) -> LcStatus | None:
        """Relax the linearized rows in stages, until they can be met nearby. Return None if they cannot."""
        share, event = 1.0, None
        for _ in range(MOST_RELAXATIONS):
            status = self._solve(violation_growth=1.0, relaxation=1 - share)
            if status in (*_USABLE, *LIMITS, QpStatus.SUPERBASICS_LIMIT):
                self.slow_steps = self.slow_steps + 1 if share < SMALL_SHARE else 0
                if event:
                    self.monitor.notify(event, 1 - share)
                return status
            factor, event = relax_further(
                status, float(0.9 * self.lagrangian.reach / self.subproblem.distance())
            )
            share *= factor
            if share < LEAST_SHARE:
                break
        return None

    def _solve_elastic(self) -> LcStatus:
        """A violated row's estimate is the weight, so that L has the curvature of the violation."""
        point, self.slow_steps = self.point, 0
        if self.elastic.can_start():
            self.elastic.rise(point)
            self.safeguards.forget_points()
        sign, weight = np.sign(self.problem.row_lower - point.activity), self.weight
        is_violated = self.conditions.violations(point.activity) > CLEARLY_VIOLATED
        self.estimates = np.where(is_violated, sign * weight, np.clip(self.estimates, -weight, weight))
        return self._solve(violation_growth=1.1, relaxation=0.0)

    def _solve(self, violation_growth: float, relaxation: float) -> LcStatus:
        """The violations may grow by the given factor, or up to their limit."""
        point, safeguards = self.point, self.safeguards
        row_terms = largest(point.jacobian.absolute().times(np.abs(point.x))[self.lagrangian.rows])
        violation = violation_growth * self.conditions.total_violation(point)
        allowed = safeguards.allowed_violation(violation, row_terms)
        allowed = min(allowed, max(self.violation_ceiling(), violation))
        reach = self.settings.major_damping * (1 + largest(point.x[self.linearization.nonlinear]))
        self.lagrangian.begin(point, self.estimates, safeguards.penalty, allowed, reach)
        reduction = min(FULL, self.errors.optimality) if self.is_full else PARTIAL
        return self.subproblem.solve(
            Terms(self.slope_tolerance, reduction, relaxation, self.weight), self._after_step
        )

    def _after_step(self, steps: int) -> QpStatus | None:
        lagrangian = self.lagrangian
        is_far = lagrangian.met_limit or lagrangian.change(lagrangian.point.x) > lagrangian.reach
        return QpStatus.CUT_SHORT if is_far or steps >= self.settings.minor_iterations else None

    def _proof_of_unboundedness(self) -> Point | None:
        """Return the end of an unbounded subproblem, if it is feasible and the objective fell far."""
        old, new = self.point, self.evaluator.completed(self.lagrangian.point)
        has_fallen = new.objective < max(
            old.objective - (1 + abs(old.objective)), self.horizon.least_objective()
        )
        return new if has_fallen and self.conditions.measure(new, self.multipliers, 0.0).is_feasible else None

    def _damped_step(self) -> tuple[float, Point, bool]:
        """Return the length, the point, and whether the first trial was refused."""
        old, end, lagrangian = self.point, self.lagrangian.point, self.lagrangian
        length = min(1.0, lagrangian.reach / np.float64(lagrangian.change(end.x)))
        for backtracks in range(MOST_BACKTRACKS):
            try:
                new = (
                    self.evaluator.completed(end)
                    if length == 1
                    else self.evaluator.at(old.x + length * (end.x - old.x))
                )
                if self._is_acceptable(old, new):
                    return length, new, backtracks > 0
            except Undefined:
                lagrangian.met_undefined = True
            length *= BACKTRACK
        return 0.0, old, True

    def _is_acceptable(self, old: Point, new: Point) -> bool:
        if self.weight:
            return self._merit(new) <= self._merit(old) + self.lagrangian.noise
        return self.conditions.total_violation(new) <= self.lagrangian.violation_limit

    def _merit(self, point: Point) -> float:
        return point.objective + self.weight * self.conditions.total_violation(point)

    def _update_estimates(self, length: float) -> float:
        """Return the relative change that the subproblem proposed."""
        rows, step = self.lagrangian.rows, self.multipliers - self.estimates
        change = largest(step[rows]) / (1 + largest(self.estimates[rows]))
        damping = 1.0 if self.weight else self.settings.major_damping / change
        self.estimates = self.estimates + min(length, damping) * step
        return float(change)

    def _change_weight(self, change: WeightChange) -> bool:
        """Return whether the weight changed."""
        before = self.weight
        if change is WeightChange.LEAVE_ELASTIC_MODE:
            self.elastic.leave()
        elif change is WeightChange.RAISE and self.elastic.can_rise():
            self.elastic.rise(self.point)
            self.estimates = self.estimates * (self.weight / before)
        else:
            return False
        self.safeguards.forget_points()
        return True

    def _snapshot(self, old: Point, has_backtracked: bool, multiplier_change: float) -> Snapshot:
        return Snapshot(
            errors=self.errors,
            is_elastic=bool(self.weight),
            violation=self.conditions.total_violation(self.point),
            old_violation=self.conditions.total_violation(old),
            first_violation=self.lagrangian.first_violation,
            subproblem_limit=self.lagrangian.violation_limit,
            general_limit=self.safeguards.limit,
            met_limit=self.lagrangian.met_limit,
            has_backtracked=has_backtracked,
            linearized_violations=self.subproblem.count_violations(),
            multiplier_change=multiplier_change,
        )
