"""The linearly constrained subproblem of one major iteration: its warm start, and its early endings."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import BasisError
from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.core.stop_reason import StopReason
from snopt_py.activeset.reduced_gradient.solver import DescentEngine
from snopt_py.activeset.reduced_hessian.iteration import ReducedHessianIteration
from snopt_py.control.monitor import Watch
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.sparse.arrays import largest
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import Descent, Iteration, Listener, Phase
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN, SUPERBASIC, Start
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.projected_lagrangian.modified_lagrangian import Lagrangian
from snopt_py.nlp.subproblem.linearization import SubproblemListener
from snopt_py.pipelines.settings import engine_settings
from snopt_py.qp.program import Program


class Terms(NamedTuple):
    """On which a subproblem is solved."""

    tolerance: float  # on the reduced gradients
    reduction: float = 0.0  # of the first reduced gradient, if that is enough
    relaxation: float = 0.0  # the share of each nonlinear violation that may remain
    weight: float = 0.0  # of the violations of the linearized rows, if they are elastic
    reach: float = np.inf  # the change in x at which it ends


class Subproblem(DescentEngine):
    """Outcome.VIOLATION_LIMIT says that its first feasible point is out of reach, or too infeasible."""

    def __init__(
        self, lagrangian: Lagrangian, first: Point, start: Start, listener: Listener, watch: Watch
    ) -> None:
        self.lagrangian = lagrangian
        self.linearization, self.options = lagrangian.linearization, lagrangian.options
        settings = replace(engine_settings(self.options), feasibility_tolerance=self.linearization.tolerance)
        program = self.linearization.program(first)
        super().__init__(program, settings, SubproblemListener(listener), watch, lagrangian)
        lagrangian.variables = self.variables
        self.start(Start(start.state, np.zeros(len(start.state)), start.is_basis))
        self.is_cut_short = False

    def solve(self, terms: Terms, after_step: Callable[[], Outcome | None] | None = None) -> Outcome:
        """From the Lagrangian's origin. `after_step` may end it, in place of the usual limits."""
        self.terms, self.after_step = terms, after_step or self._check_limits
        self.is_cut_short, self._feasible_at = False, -1
        goal = Goal(True, self.linearization.elastic, terms.weight) if terms.weight else Goal()
        np.asarray(self.variables.elastic)[:] = 0 if goal.elastic is None else goal.elastic
        self.cycles.relapses, self.cycles.began_at = 0, -1
        self.variables.tolerance = self.linearization.tolerance
        self.optimality_tolerance = terms.tolerance
        self.descent.begin()
        try:
            self._prepare(self._relaxed_program())
            outcome = self.minimize(goal)
            if outcome in (Outcome.INFEASIBLE, Outcome.NO_PROGRESS):
                self.variables.tolerance = self.options.feasibility_tolerance
                outcome = self.minimize(goal)
            if outcome is Outcome.OPTIMAL and self.variables.reset_to_bounds():
                self.basis.compute_values(False)
                self.lagrangian.refresh()
        except BasisError as error:
            return error.outcome
        except Undefined:
            return Outcome.UNDEFINED_REGION
        except _TooFar:
            return Outcome.VIOLATION_LIMIT
        return outcome

    def multipliers(self) -> Vector:
        if not self.has_factors and self._feasible_at < 0:
            return np.zeros(self.basis.m)
        self.basis.compute_multipliers()
        return np.asarray(self.basis.multipliers.value) / self.program.unit[self.linearization.n :]

    def count_violations(self) -> int:
        return int(np.count_nonzero(np.asarray(self.variables.side) & np.asarray(self.variables.elastic)))

    def change(self, x: Vector) -> np.float64:
        """In the nonlinear variables, from the origin."""
        return largest((x - self.lagrangian.origin.x)[self.linearization.nonlinear])

    def describe(self) -> Iteration:
        record, lagrangian = super().describe(), self.lagrangian
        if record.descent is None:
            return record
        evaluator = lagrangian.evaluator
        calls = (
            function.calls().total if function else 0
            for function in (evaluator.objective, evaluator.constraints)
        )
        return replace(
            record,
            objective=self.program.objective_unit * lagrangian.value,
            descent=Descent(*record.descent[:3], *calls),
        )

    def _relaxed_program(self) -> Program:
        program, share = self.linearization.program(self.lagrangian.origin), self.terms.relaxation
        kept = np.where(self.linearization.elastic, 1 - share, 1.0)
        lower, upper = program.lower, program.upper
        return replace(
            program,
            lower=np.where(lower > 0, kept * lower, lower),
            upper=np.where(upper < 0, kept * upper, upper),
        )

    def _prepare(self, program: Program) -> None:
        """Choose a good basis before anything moves, since basic variables make the first move alone."""
        state, n = np.asarray(self.variables.state), self.linearization.n
        is_equality = (state <= AT_UPPER) & (self.linearization.lower == self.linearization.upper)
        state[is_equality] = np.where(program.upper < 0, AT_UPPER, AT_LOWER)[
            is_equality
        ]  # the side that is relaxed
        is_away = (state <= AT_UPPER) & (
            np.abs(np.where(state == AT_LOWER, program.lower, program.upper))
            > self.options.feasibility_tolerance
        )
        is_away[n:] &= bool(self.terms.weight)  # an active row stays so, unless it may be violated
        state[is_away] = SUPERBASIC
        state[:n][self.linearization.nonlinear & (state[:n] == BETWEEN)] = SUPERBASIC
        still = np.zeros(len(state))
        self.reload(program, still)
        if not self.terms.weight and self.settings.crash_option:
            self.factorizer.displace_fixed_slacks()
        self.factorizer.refactorize(RefactorReason.FIRST)
        if SUPERBASIC in state and self.factorizer.calls_for_swaps(self.options.lu_swap_tolerance):
            self.factorizer.choose_basis()
        self.reload(program, still)
        self.phase = None
        if not len(self.lagrangian.rows):  # then its iterations are the problem's own
            self.monitor.origin = None

    def _take_gradient(self, method: ReducedHessianIteration) -> None:
        lagrangian, is_first = self.lagrangian, self._feasible_at < 0
        if is_first and self.change(lagrangian.reached()) > self.terms.reach:
            raise _TooFar
        super()._take_gradient(method)
        if is_first:
            self.first_violation = lagrangian.is_augmented and lagrangian.conditions.total_violation(
                lagrangian.point
            )
            if self.first_violation > lagrangian.violation_limit:
                raise _TooFar

    def _aim(self, reform: bool = False) -> None:
        super()._aim(reform)
        if self.phase is Phase.QUADRATIC and self._feasible_at < 0:
            self._feasible_at = self.counters.iterations
            self.optimality_tolerance = max(self.terms.tolerance, self.terms.reduction * self._largest_gain())
            super()._aim()

    def _largest_gain(self) -> float:
        slope, variables = np.asarray(self.descent.pricing.reduced_gradient), self.variables
        gains = np.maximum(-slope - variables.up_threshold, slope - variables.down_threshold)
        return float(gains.max(initial=self.descent.superbasics.norm))

    def _respond(self, event: StopReason) -> Outcome | None:
        if event != StopReason.PAUSED or self.phase is not Phase.QUADRATIC:
            return super()._respond(event)
        return Outcome.UNBOUNDED if self.lagrangian.is_endless else self.after_step()

    def _check_limits(self) -> Outcome | None:
        self.is_cut_short = bool(
            self.counters.iterations - self._feasible_at >= self.options.minor_iterations
            or self.lagrangian.met_limit
            or self.change(self.lagrangian.point.x) > self.terms.reach
        )
        return Outcome.OPTIMAL if self.is_cut_short else None


class _TooFar(Exception):
    pass
