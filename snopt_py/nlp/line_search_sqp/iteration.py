"""The major iterations of the SQP method with a line search.

The steps are numbered as in Gill, Murray and Saunders (2005, section 6.5).
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import copy, inner
from cython.cimports.snopt_py.model.flags import Flags
from cython.cimports.snopt_py.model.outcome import Outcome
from cython.cimports.snopt_py.nlp.line_search_sqp.recovery import (
    amend_subproblem,
    has_stalled,
    judge_failure,
    next_remedy,
)
from cython.cimports.snopt_py.nlp.line_search_sqp.remedy import Remedy
from cython.cimports.snopt_py.qp.status import QpStatus, as_outcome, ends_run

from snopt_py.interior.solver import Interior, analyse
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Event
from snopt_py.model.solution import Ray
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Memory
from snopt_py.nlp.functions.second_derivatives import are_exact
from snopt_py.nlp.globalization.merit_search import MeritLineSearch
from snopt_py.nlp.hessian.bfgs import Bfgs, FullBfgs, LimitedBfgs
from snopt_py.nlp.hessian.exact import ExactHessian
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel
from snopt_py.nlp.line_search_sqp.hessian_switch import (
    QUASI_NEWTON,
    HessianSwitch,
    Strategy,
    first_strategies,
)
from snopt_py.nlp.line_search_sqp.recovery import Snapshot, StallHistory
from snopt_py.nlp.line_search_sqp.settings import HessianKind, SqpSettings
from snopt_py.nlp.method import Figures, Method
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.elastic_weight import ElasticWeight
from snopt_py.nlp.subproblem.linearization import Subprogram
from snopt_py.nlp.subproblem.qp_subproblem import QpSubproblem
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import BasisFrom, WorkingSet, basis_from

CHEAP = 1e6  # A KKT factorization with this many operations is always worth its cost.


class LineSearchSqp(Method):
    """The multipliers are the latest subproblem's. The merit function keeps estimates of its own."""

    elastic: ElasticWeight

    def __init__(self, setup: Setup, settings: SqpSettings) -> None:
        Method.__init__(self, setup)
        start, conditions, self.settings = self.start, self.conditions, settings
        nonlinear, unit = as_array(self.linearization.nonlinear), as_array(self.linearization.unit)
        self.bfgs = self._new_bfgs(nonlinear, unit)
        self.hessian: HessianModel = self.bfgs
        self.switcher = HessianSwitch(settings.may_switch_hessian, are_exact(self.problem))

        # The caller tests optimality on the true functions, so a QP's verdict needs no fresh factors.
        qp = self.plan.qp._replace(feasibility_tolerance=self.linearization.tolerance, confirms_afresh=False)
        subprogram = self.linearization.subprogram(self.current, self.bfgs.operator, False, False)
        solver = settings.qp_solver(subprogram.program, qp, self.monitor)
        self.subproblem = self.active_set = self._new_subproblem(subprogram, solver, self.bfgs)
        if self.is_handed_over:
            self.subproblem.take_over(
                self._first_working_set()._replace(basis=BasisFrom.SPARSE_SUPERBASICS), self.current
            )
        else:
            self.subproblem.start_from(
                WorkingSet(start.state, reals(len(start.state)), basis_from(start), nonlinear)
            )

        self.direction = Direction(conditions.n, conditions.m)
        self.search = MeritLineSearch(
            conditions,
            self.horizon,
            self.current,
            self.direction,
            nonlinear,
            start.multipliers,
            settings.search,
        )
        self.step, estimates = self.search.report, as_array(self.search.merit.multipliers)
        self.accepted = AcceptedStep(self.current, self.search.found, self.direction, estimates)
        self.elastic = ElasticWeight(settings.elastic_weight, conditions.has_nonlinear_rows, self.monitor)
        self.history, self.now, self._swaps_reported = StallHistory(), Snapshot(self.errors), 0
        self._needs_no_qp, self._has_begun, self._may_leave_elastic = False, False, True
        self.flags = Flags.NONE if start.memory else Flags.RESTARTED
        if start.multipliers is not None:
            self.multipliers = start.multipliers
        self._move_to(self.first)

    def _new_bfgs(self, nonlinear: Mask, unit: Reals) -> Bfgs:
        kind = FullBfgs if self.settings.hessian is HessianKind.FULL_MEMORY else LimitedBfgs
        return kind(self.evaluator, nonlinear, unit, self.settings.resets, self.start.memory)

    def iterate_until(self, age: float, least_scale: float) -> Outcome | None:
        if not self._has_begun and (verdict := self._begin()):
            return verdict
        return self._run(age, least_scale)

    def _run(self, age: float, least_scale: float) -> Outcome:
        with cython.nogil:
            verdict = self._iterate()
            while not (verdict or self.major >= age or 0 < self.conditions.objective_scale < least_scale):
                verdict = self._iterate()
        return verdict

    def _iterate(self) -> Outcome:
        # Steps 1 to 5 and 7: solve the QP, and solve it again if it turns out not to be the right one.
        self._solve_subproblem()
        while remedy := amend_subproblem(self.direction, self.now):
            self.flags |= self.direction.flags & (Flags.INFEASIBLE | Flags.UNBOUNDED)
            self._apply(remedy)
            self._solve_subproblem()

        # Steps 2, 8 and 6: set the slacks and the penalties of the merit function, and test for convergence.
        self.search.prepare(self.elastic.weight)
        if verdict := self._test():
            return verdict

        # Steps 9 to 11: search along the direction, and update the Hessian.
        self.search.ceiling = self._violation_ceiling()
        self.search.step()
        self._begin_major(self.step.length, self.step.flags)
        if self.step.length > 0:
            self._update_hessian()
            self._move_to(self.search.found)
            if self.switcher.is_due(self.major):
                self._switch()

        # The largest weight swamps the objective, so the first feasible point that it leads to ends its use.
        if (
            self.elastic.weight
            and not self.elastic.can_rise()
            and self.errors.is_feasible
            and self._may_leave_elastic
        ):
            self._leave_elastic_mode()

        # An objective that falls without bound at infeasible points needs more weight on the violations.
        if self.step.is_endless:
            if self.errors.is_feasible or not self.elastic.can_rise():
                return Outcome.UNBOUNDED if self.errors.is_feasible else Outcome.VIOLATION_LIMIT
            self._apply(Remedy.RAISE_WEIGHT)

        self.history.record(self.step, self.errors)
        is_stalled = has_stalled(self.history, self.step, self.subproblem.result.statistics.superbasics)
        return self._recover() if is_stalled else Outcome.NONE

    def _verdict(self) -> Outcome:
        if self._is_feasible() and not self.evaluator.sense:
            return Outcome.FEASIBLE
        if ends_run(self.direction.status) or self.direction.status == QpStatus.UNBOUNDED:
            return as_outcome(self.direction.status)
        if self.errors.pass_both_tests:
            return Outcome.OPTIMAL
        is_least = (
            self.errors.is_optimal and self.direction.is_solved() and self.direction.leaves_violations()
        )
        return Outcome.NONLINEAR_INFEASIBLE if is_least and not self.errors.is_feasible else Outcome.NONE

    def _limit(self) -> Outcome:
        """The record of this iteration describes its last subproblem too."""
        self.flags |= self.direction.flags
        if self.evaluator.uses_central_differences:
            self.flags |= Flags.CENTRAL_DIFFERENCES
        return self._usual_limit()

    def _remeasure(self) -> None:
        self._measure()

    def forget(self, distrusts_objective: bool) -> None:
        self.search.restart()
        self.elastic.leave(distrusts_objective)
        self.hessian.reset(True)

    def resume(self) -> None:
        self.search.restart()
        self.history.clear(INFINITY)

    def figures(self) -> Figures:
        if self._needs_no_qp:
            objective = self.linearization.objective_unit * self.current.objective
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
            penalty=sqrt(inner(merit.penalties, merit.penalties)),
            penalties=np.array(merit.penalties),
        )

    def state(self) -> Integers:
        return self.subproblem.solver.working_set().state

    def basis(self) -> Integers:
        if self.subproblem is not self.active_set:
            self.active_set.take_over(self.subproblem.solver.working_set(), self.current)
        return self.active_set.solver.working_set().state

    def memory(self) -> Memory:
        return self.bfgs.memory()

    def ray(self) -> Ray | None:
        return self.subproblem.result.ray if self.direction.status == QpStatus.UNBOUNDED else None

    def _begin(self) -> Outcome:
        """Choose the strategy. A point that was handed over needs none, if it passes the tests as it is."""
        is_handed_over = (
            self.is_handed_over and self.current.serial == self.first.serial and not self._needs_no_qp
        )
        self._needs_no_qp = (
            is_handed_over and self.errors.pass_both_tests and not self.needs_finer_differences()
        )
        if self._needs_no_qp:
            self.flags = Flags.NONE
            self._observe()
            return Outcome.OPTIMAL if self.evaluator.sense else Outcome.FEASIBLE
        self._has_begun = True
        for strategy in first_strategies(
            self.problem, self.settings, self.switcher.has_untried_exact, self.start.is_basis
        ):
            if self._switch_to(strategy, self._first_working_set()):
                break
        self._announce()
        if self.settings.starts_elastic and self.elastic.can_start():
            self.elastic.rise(self.current)
        return Outcome.NONE

    def _announce(self) -> None:
        hessian = Part.EXACT_HESSIAN if self.switcher.is_exact else Part.BFGS
        self.monitor.announce(Part.SQP, hessian, *[Part.INTERIOR] * self.switcher.is_interior)

    def _solve_subproblem(self) -> None:
        self.subproblem.solve(self.current, self.elastic.weight, self.errors, self.direction)
        if self.direction.is_solved():
            copy(self.direction.multipliers, self.pi)
            self._measure()
        self._take_snapshot()

    def _update_hessian(self) -> None:
        self.accepted.length = self.step.length
        self.flags |= self.hessian.update(self.accepted)
        self.switcher.shifted_steps = self.switcher.shifted_steps + 1 if self.direction.shift else 0

    def _apply(self, remedy: Remedy) -> None:
        if remedy == Remedy.REFINE_DIFFERENCES:
            self.refine_differences()
        elif remedy == Remedy.RAISE_WEIGHT:
            self.elastic.rise(self.current)
        elif remedy == Remedy.LEAVE_INTERIOR_METHOD:
            self._switch_to(QUASI_NEWTON, self.subproblem.solver.working_set())
        else:
            self.hessian.reset(remedy == Remedy.RESET_HESSIAN_WHOLLY)
            self.flags |= Flags.HESSIAN_RESET

    def _leave_elastic_mode(self) -> None:
        self._may_leave_elastic = False
        self.monitor.notify(Event.ELASTIC_ENDS)
        self.forget(distrusts_objective=False)

    def _recover(self) -> Outcome:
        """Apply a remedy for a stall, or return a verdict. All but finer differences restart the search."""
        self.monitor.notify(Event.SEARCH_FAILED)
        self._take_snapshot()
        if not (remedy := next_remedy(self.history, self.now)):
            is_very_low = self.current.objective < self.horizon.least_objective()
            is_nearly_solved = self.conditions.are_nearly_met(self.errors)
            return judge_failure(self.direction, self.step, self.errors, is_nearly_solved, is_very_low)
        self.history.idle_trials = 0
        self._apply(remedy)
        if remedy == Remedy.RAISE_WEIGHT:
            self._apply(Remedy.RESET_HESSIAN_WHOLLY)
        if remedy != Remedy.REFINE_DIFFERENCES:
            self.history.resets += 1
            self.subproblem.tighten()
            self.search.allow_for_noise()
            self.search.restart()
        return Outcome.NONE

    def _switch(self) -> None:
        self._switch_to(self.switcher.next_strategy(), self.subproblem.solver.working_set())

    def _switch_to(self, strategy: Strategy, working_set: WorkingSet) -> bool:
        """Return False, and change nothing, if the KKT factors that it needs would be too dense."""
        if not strategy.is_interior:
            self.active_set.take_over(working_set, self.current)
            self.hessian, self.subproblem = self.bfgs, self.active_set
            self.switcher.follow(strategy)
            self._announce()
            self.monitor.notify(Event.QUASI_NEWTON)
            return True

        self.switcher.has_untried_exact, point = False, self.current
        hessian: HessianModel = self.bfgs
        if strategy.is_exact:
            hessian = ExactHessian(self.hessians, as_array(self.linearization.unit), as_array(self.pi))
        pattern = self.hessians.pattern(point) if strategy.is_exact else hessian.entries_at(point).matrix
        kkt = pattern and analyse(pattern, point.jacobian, self.monitor.watch, strategy.is_required, CHEAP)
        if not kkt:
            self.monitor.notify_unless_stopped(Event.TOO_MUCH_FILL)
            return False
        # The entries of H are found when the first QP is loaded.
        subprogram = self.linearization.subprogram(point, None, hessian.may_be_indefinite, True)
        solver = Interior(subprogram.program, self.active_set.solver.settings, self.monitor, kkt)
        solver.adopt(working_set)
        self.hessian, self.subproblem = hessian, self._new_subproblem(subprogram, solver, hessian)
        self.switcher.follow(strategy)
        self._announce()
        self.monitor.notify(Event.EXACT_HESSIAN if strategy.is_exact else Event.INTERIOR_START, kkt.nonzeros)
        return True

    def _new_subproblem(
        self, subprogram: Subprogram, solver: QpSolver, hessian: HessianModel
    ) -> QpSubproblem:
        return QpSubproblem(
            self.linearization, subprogram, solver, hessian, self.current, self.plan, self.settings.allowance
        )

    def _first_working_set(self) -> WorkingSet:
        """Without a basis to go by, it holds the bounds that are active at the first point."""
        values, state = self.point.values, self.start.state
        if not (self.start.is_basis or self.is_handed_over):
            is_active = [values <= as_array(self.conditions.lower), values >= as_array(self.conditions.upper)]
            state = np.select(is_active, [AT_LOWER, AT_UPPER], SUPERBASIC).astype(np.intc)
        return WorkingSet(state, reals(len(state)), BasisFrom.SUPERBASICS)

    def _take_snapshot(self) -> None:
        largest = 0.0
        for i in range(self.conditions.m):
            largest = max(largest, fabs(self.pi[i]) if self.conditions.is_nonlinear[i] else 0.0)
        self.now.is_elastic, self.now.can_raise_weight = self.elastic.weight != 0, self.elastic.can_rise()
        self.now.has_large_multipliers = self.elastic.can_start() and largest > self.elastic.first_weight(
            self.current
        )
        self.now.is_interior = self.switcher.is_interior
        self.now.can_refine_differences = self.now.needs_finer_differences = (
            self.evaluator.can_refine_differences()
        )
        if self.now.can_refine_differences:
            with cython.gil:
                self.now.needs_finer_differences = self.needs_finer_differences()
