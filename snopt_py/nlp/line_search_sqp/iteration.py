"""The major iterations of the SQP method with a line search.

The steps are numbered as in Gill, Murray and Saunders (2005, section 6.5).
"""

from dataclasses import replace

import numpy as np

from snopt_py.interior.solver import Interior, analyse
from snopt_py.linalg.sparse.arrays import Integers, largest
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Event, Flags
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Memory
from snopt_py.nlp.functions.second_derivatives import are_exact
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.globalization.merit_search import MeritLineSearch
from snopt_py.nlp.hessian.bfgs import FullBfgs, LimitedBfgs
from snopt_py.nlp.hessian.exact import ExactHessian
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel, Reset
from snopt_py.nlp.line_search_sqp.hessian_switch import (
    QUASI_NEWTON,
    Pace,
    Strategy,
    choose_hessian,
    first_strategies,
)
from snopt_py.nlp.line_search_sqp.recovery import (
    Remedy,
    Snapshot,
    StallHistory,
    after_step,
    amend_subproblem,
    has_stalled,
    judge_failure,
    next_remedy,
)
from snopt_py.nlp.line_search_sqp.settings import HessianKind, SqpSettings
from snopt_py.nlp.method import Figures, Method, Setup
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.elastic_weight import ElasticWeight
from snopt_py.nlp.subproblem.qp_subproblem import QpSubproblem
from snopt_py.qp.request import RankTwoUpdate
from snopt_py.qp.result import LIMITS, QpStatus
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import BasisFrom, WorkingSet, basis_from

CHEAP = 1e6  # A KKT factorization with this many operations is always worth its cost.


class LineSearchSqp(Method):
    """The multipliers are the latest subproblem's. The merit function keeps estimates of its own."""

    direction: Direction

    def __init__(self, setup: Setup, settings: SqpSettings) -> None:
        super().__init__(setup)
        first, start, linearization, self.settings = self.point, self.start, self.linearization, settings
        kind = FullBfgs if settings.hessian is HessianKind.FULL_MEMORY else LimitedBfgs
        self.bfgs = kind(self.evaluator, linearization.unit, settings.resets, start.memory)
        # The caller tests optimality on the true functions, so a QP's verdict needs no fresh factors.
        qp = replace(self.plan.qp, feasibility_tolerance=linearization.tolerance, confirms_afresh=False)
        solver = settings.qp_solver(linearization.program(first, self.bfgs.operator(first)), qp, self.monitor)
        self.subproblem = self.active_set = self._new_subproblem(solver)
        if self.is_handed_over:
            handed_over = self._first_working_set()._replace(basis=BasisFrom.SPARSE_SUPERBASICS)
            self.subproblem.take_over(handed_over, first, self.bfgs)
        else:
            at_zero = np.zeros(len(start.state))
            self.subproblem.start_from(
                WorkingSet(start.state, at_zero, basis_from(start), linearization.nonlinear)
            )
        self.hessian: HessianModel = self.bfgs
        self.search = MeritLineSearch(
            self.evaluator, self.conditions, self.horizon, first, start.multipliers, settings.search
        )
        self.elastic = ElasticWeight(
            settings.elastic_weight, self.conditions.has_nonlinear_rows, self.monitor
        )

        self.strategy, self.history = QUASI_NEWTON, StallHistory()
        self.has_untried_exact = settings.may_switch_hessian and are_exact(self.problem)
        self.shifted_steps = self._swaps_reported = 0
        self._hessian_change: RankTwoUpdate | None = None
        self._needs_no_qp = self._has_begun = False
        self._may_leave_elastic = True
        self.flags = Flags.NONE if start.memory else Flags.RESTARTED
        if start.multipliers is not None:
            self.multipliers = start.multipliers
        self.move_to(first)

    def iterate(self) -> Outcome | None:
        if not self._has_begun and (verdict := self._begin()):
            return verdict

        # Steps 1 to 5 and 7: solve the QP, and solve it again if it turns out not to be the right one.
        direction = self._solve_subproblem()
        while remedy := amend_subproblem(direction, self._snapshot()):
            self.flags |= direction.flags & (Flags.INFEASIBLE | Flags.UNBOUNDED)
            self._apply(remedy)
            direction = self._solve_subproblem()

        # Steps 2, 8 and 6: set the slacks and the penalties of the merit function, and test for convergence.
        self.search.prepare(self.point, direction, self.weight)
        if verdict := self.test():
            return verdict

        # Steps 9 to 11: search along the direction, and update the Hessian.
        self.search.ceiling = self.violation_ceiling()
        step = self.search.step(self.point, direction)
        self.begin_major(step.length, step.flags)
        if step.length > 0:
            self._update_hessian(direction, step)
            self.move_to(step.point)
            if strategy := choose_hessian(self._pace()):
                self._switch_to(strategy, self.subproblem.working_set())

        # The largest weight swamps the objective, so the first feasible point that it leads to ends its use.
        if self.weight and not self.elastic.can_rise and self.errors.is_feasible and self._may_leave_elastic:
            self._may_leave_elastic = False
            self.monitor.notify(Event.ELASTIC_ENDS)
            self.forget(distrusts_objective=False)

        # An objective that falls without bound at infeasible points needs more weight on the violations.
        if step.is_endless:
            if self.errors.is_feasible or not self.elastic.can_rise:
                return Outcome.UNBOUNDED if self.errors.is_feasible else Outcome.VIOLATION_LIMIT
            self._apply(Remedy.RAISE_WEIGHT)

        self.history = after_step(self.history, step, self.errors)
        if has_stalled(self.history, step, self.subproblem.result.statistics.superbasics):
            self.monitor.notify(Event.SEARCH_FAILED)
            if remedy := next_remedy(self.history, self._snapshot()):
                self._recover(remedy)
                return None
            is_very_low = self.point.objective < self.horizon.least_objective
            return judge_failure(
                direction, step, self.errors, self.conditions.are_nearly_met(self.errors), is_very_low
            )
        return None

    def verdict(self) -> Outcome | None:
        errors, direction = self.errors, self.direction
        if self.is_feasible and not self.evaluator.sense:
            return Outcome.FEASIBLE
        if direction.status in (*LIMITS, QpStatus.UNBOUNDED):
            return direction.status.outcome
        if self.errors.pass_both_tests:
            return Outcome.OPTIMAL
        if (
            errors.is_optimal
            and not errors.is_feasible
            and direction.is_solved
            and direction.is_violated.any()
        ):
            return Outcome.NONLINEAR_INFEASIBLE
        return None

    def limit(self) -> Outcome | None:
        """The record of this iteration describes its last subproblem too."""
        self.flags |= self.direction.flags
        if self.evaluator.uses_central_differences:
            self.flags |= Flags.CENTRAL_DIFFERENCES
        return super().limit()

    def forget(self, distrusts_objective: bool) -> None:
        self.search.restart()
        self.elastic.leave(distrusts_objective)
        self.hessian.reset(Reset.WHOLLY)

    def resume(self) -> None:
        self.search.restart()
        self.history = StallHistory()

    def figures(self) -> Figures:
        if self._needs_no_qp:
            objective = self.linearization.objective_unit * self.point.objective
            return Figures(objective, superbasics=int(np.count_nonzero(self.state() == SUPERBASIC)))
        statistics, merit, swaps = self.subproblem.result.statistics, self.search.merit, 0
        if self.subproblem is self.active_set:
            swaps, self._swaps_reported = statistics.swaps - self._swaps_reported, statistics.swaps
        return Figures(
            merit=self.linearization.objective_unit * merit.first_value,
            factor_nonzeros=statistics.factor_nonzeros,
            swaps=swaps,
            superbasics=statistics.superbasics,
            condition=statistics.condition,
            penalty=float(np.linalg.norm(merit.penalties)),
        )

    def state(self) -> Integers:
        return self.subproblem.working_set().state.copy()

    def basis(self) -> Integers:
        if self.subproblem is not self.active_set:
            self.active_set.take_over(self.subproblem.working_set(), self.point, self.bfgs)
        return self.active_set.solver.working_set().state

    def memory(self) -> Memory:
        return self.bfgs.memory()

    @property
    def weight(self) -> float:
        return self.elastic.weight

    def _begin(self) -> Outcome | None:
        """Choose the strategy. A point that was handed over needs none, if it passes the tests as it is."""
        is_handed_over = self.is_handed_over and self.point is self.first and not self._needs_no_qp
        self._needs_no_qp = (
            is_handed_over and self.errors.pass_both_tests and not self.needs_finer_differences()
        )
        if self._needs_no_qp:
            self.flags = Flags.NONE
            self.observe()
            return Outcome.OPTIMAL if self.evaluator.sense else Outcome.FEASIBLE
        self._has_begun = True
        self.monitor.announce(frozenset({"line_search"}))
        for strategy in first_strategies(
            self.problem, self.settings, self.has_untried_exact, self.start.is_basis
        ):
            if self._switch_to(strategy, self._first_working_set()):
                break
        if self.settings.starts_elastic and self.elastic.can_start:
            self.elastic.rise(self.point)
        return None

    def _solve_subproblem(self) -> Direction:
        change, self._hessian_change = self._hessian_change, None
        direction = self.subproblem.solve(self.point, self.hessian, change, self.weight, self.errors)
        self.direction, self.ray = direction, direction.ray
        if direction.is_solved:
            self.multipliers = direction.multipliers
            self.measure()
        return direction

    def _update_hessian(self, direction: Direction, step: StepReport) -> None:
        assert step.multipliers is not None
        update = self.hessian.update(
            AcceptedStep(self.point, step.point, step.length, direction, step.multipliers)
        )
        self.flags |= update.flags
        self._hessian_change = update.change
        self.shifted_steps = self.shifted_steps + 1 if direction.shift else 0

    def _apply(self, remedy: Remedy) -> None:
        match remedy:
            case Remedy.REFINE_DIFFERENCES:
                self.refine_differences()
            case Remedy.RAISE_WEIGHT:
                self.elastic.rise(self.point)
            case Remedy.RESET_HESSIAN_PARTLY | Remedy.RESET_HESSIAN_WHOLLY:
                self.hessian.reset(Reset.PARTLY if remedy is Remedy.RESET_HESSIAN_PARTLY else Reset.WHOLLY)
                self.flags |= Flags.HESSIAN_RESET
            case Remedy.LEAVE_INTERIOR_METHOD:
                self._switch_to(QUASI_NEWTON, self.subproblem.working_set())

    def _recover(self, remedy: Remedy) -> None:
        """Apply a remedy for a stall. All but finer differences come with a fresh, more careful start."""
        self.history = self.history._replace(idle_trials=0)
        self._apply(remedy)
        if remedy is Remedy.REFINE_DIFFERENCES:
            return
        if remedy is Remedy.RAISE_WEIGHT:
            self._apply(Remedy.RESET_HESSIAN_WHOLLY)
        self.history = self.history._replace(resets=self.history.resets + 1)
        self.subproblem.tighten()
        self.search.allow_for_noise()
        self.search.restart()

    def _switch_to(self, strategy: Strategy, working_set: WorkingSet) -> bool:
        """Return False, and change nothing, if the KKT factors that it needs would be too dense."""
        if not strategy.is_interior:
            self.active_set.take_over(working_set, self.point, self.bfgs)
            self.strategy, self.hessian, self.subproblem = strategy, self.bfgs, self.active_set
            self.monitor.notify(Event.QUASI_NEWTON)
            return True
        self.has_untried_exact = False
        exact = (
            ExactHessian(self.hessians, self.linearization.unit, self.multipliers)
            if strategy.is_exact
            else None
        )
        pattern = self.hessians.pattern(self.point) if exact else self.bfgs.entries(self.point).matrix
        kkt = pattern and analyse(
            pattern, self.point.jacobian, self.monitor.watch, strategy.is_required, CHEAP
        )
        if not kkt:
            self.monitor.notify_unless_stopped(Event.TOO_MUCH_FILL)
            return False
        like = self.active_set.solver
        solver = Interior(like.program, like.settings, self.monitor, kkt)
        solver.adopt(working_set)
        self.subproblem = self._new_subproblem(solver)
        self.strategy, self.hessian, self.shifted_steps = strategy, exact or self.bfgs, 0
        self.monitor.notify(Event.EXACT_HESSIAN if exact else Event.INTERIOR_START, kkt.nonzeros)
        return True

    def _new_subproblem(self, solver: QpSolver) -> QpSubproblem:
        return QpSubproblem(self.linearization, solver, self.point, self.plan, self.settings.allowance)

    def _first_working_set(self) -> WorkingSet:
        """Without a basis to go by, it holds the bounds that are active at the first point."""
        values, state = self.point.values, self.start.state
        if not (self.start.is_basis or self.is_handed_over):
            is_active = [values <= self.conditions.lower, values >= self.conditions.upper]
            state = np.select(is_active, [AT_LOWER, AT_UPPER], SUPERBASIC).astype(np.intc)
        return WorkingSet(state, np.zeros(len(state)), BasisFrom.SUPERBASICS)

    def _pace(self) -> Pace:
        may_switch = self.settings.may_switch_hessian
        return Pace(self.strategy, self.major, self.shifted_steps, may_switch, self.has_untried_exact)

    def _snapshot(self) -> Snapshot:
        elastic, multipliers = self.elastic, self.multipliers
        return Snapshot(
            errors=self.errors,
            is_elastic=bool(elastic.weight),
            can_raise_weight=elastic.can_rise,
            has_large_multipliers=elastic.can_start
            and bool(largest(multipliers[self.conditions.is_nonlinear]) > elastic.first_weight(self.point)),
            can_refine_differences=self.evaluator.can_refine_differences,
            needs_finer_differences=self.needs_finer_differences(),
            is_interior=self.strategy.is_interior,
        )
