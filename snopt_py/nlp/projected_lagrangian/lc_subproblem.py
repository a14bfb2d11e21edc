"""The linearly constrained subproblem of one major iteration:

    minimize  L(x) + weight * (the violations of the elastic rows)   on the linearized constraints.

The reduced-gradient method solves it, starting from the last one's basis and quasi-Newton matrix.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from snopt_py.activeset.basis.factorize_and_repair import BasisError
from snopt_py.activeset.reduced_gradient.method import reduced_gradient
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.model.start import AT_LOWER, AT_UPPER, BETWEEN, SUPERBASIC, is_on_bound
from snopt_py.nlp.projected_lagrangian.modified_lagrangian import ModifiedLagrangian, TooFar
from snopt_py.nlp.projected_lagrangian.obstacle import Obstacle
from snopt_py.nlp.setup import Setup
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.status import QpStatus
from snopt_py.qp.working_set import WorkingSet, basis_from

LcStatus = QpStatus | Obstacle


class Terms(NamedTuple):
    tolerance: float  # It applies to the reduced gradients.
    reduction: float = 0.0  # It is enough if they fall to this share of the first.
    relaxation: float = 0.0  # This share of each nonlinear violation may remain.
    weight: float = 0.0  # If it is positive, the linearized nonlinear rows are elastic.


class LcSubproblem:
    def __init__(self, lagrangian: ModifiedLagrangian, setup: Setup) -> None:
        self.lagrangian, self.linearization, start = lagrangian, lagrangian.linearization, setup.start
        self.loose_tolerance = setup.plan.tolerances.linear
        settings = setup.plan.qp._replace(feasibility_tolerance=self.linearization.tolerance)
        program, method = (
            self.linearization.program(setup.first),
            partial(reduced_gradient, objective=lagrangian),
        )
        self.solver, self.result = (
            SparseActiveSet(program, settings, setup.monitor, method),
            QpResult(program),
        )
        self.solver.adopt(WorkingSet(start.state, np.zeros(len(start.state)), basis_from(start)))
        self._jacobian, self._forgets = setup.first.jacobian_serial(), False

    def solve(self, terms: Terms, after_step: Callable[[int], QpStatus | None]) -> LcStatus:
        """Start from the Lagrangian's base point. `after_step` is told the count of feasible steps."""
        solver, lagrangian, jacobian = self.solver, self.lagrangian, self.lagrangian.base.jacobian_serial()
        request = Request(
            feasibility_tolerance=self.linearization.tolerance,
            optimality_tolerance=terms.tolerance,
            goal=Goal(True, bool(terms.weight), terms.weight),
            loose_tolerance=self.loose_tolerance,
            reduction=terms.reduction,
            after_step=lambda steps: QpStatus.UNBOUNDED if lagrangian.is_endless else after_step(steps),
        )
        program = self._relaxed_program(terms.relaxation)
        solver.load(program, Changes(matrix=jacobian != self._jacobian, hessian=self._forgets))
        self._jacobian, self._forgets = jacobian, False
        if len(lagrangian.rows):  # Without nonlinear rows, these iterations are the problem's own.
            solver.monitor.begin_subproblem()
        status: LcStatus
        try:
            solver.prepare_basis(
                self._first_state(program, request.goal), request, lagrangian.settings.swap_tolerance
            )
            return QpStatus(solver.solve(request, self.result))
        except BasisError as error:
            status = error.status
        except Undefined:
            status = Obstacle.UNDEFINED
        except TooFar:
            status = Obstacle.TOO_FAR
        self.refresh()
        return status

    def refresh(self) -> None:
        """Make `result` describe the present point, in the middle of a solve."""
        self.solver.report(self.result)

    def forget(self) -> None:
        """Make the next solve drop its quasi-Newton matrix."""
        self._forgets = True

    def multipliers(self) -> Vector:
        multipliers: Vector = self.result.multipliers / self.result.program.unit[self.linearization.n :]
        return multipliers

    def count_violations(self) -> int:
        return int(np.count_nonzero(self.result.is_relaxed))

    def distance(self) -> np.float64:
        """Return how far the solver's point is from the base point, in the nonlinear columns."""
        return np.float64(self.lagrangian.distance(self.result.state, self.result.value))

    def _relaxed_program(self, share: float) -> Program:
        program = self.linearization.program(self.lagrangian.base)
        kept, lower, upper = (
            np.where(self.linearization.elastic, 1 - share, 1.0),
            program.lower,
            program.upper,
        )
        return program.replaced(
            lower=np.where(lower > 0, kept * lower, lower),
            upper=np.where(upper < 0, kept * upper, upper),
        )

    def _first_state(self, program: Program, goal: Goal) -> Integers:
        """Return the last states, changed so that as few variables as possible must move at first."""
        state, linearization, n = self.solver.working_set().state, self.linearization, self.linearization.n
        # An equality that has been relaxed rests on the bound that is nearer to the present point.
        is_equality = is_on_bound(state) & (linearization.lower == linearization.upper)
        state[is_equality] = np.where(program.upper < 0, AT_UPPER, AT_LOWER)[is_equality]
        distance = np.abs(np.where(state == AT_LOWER, program.lower, program.upper))
        is_away = is_on_bound(state) & (distance > self.loose_tolerance)
        is_away[n:] &= goal.is_elastic  # An active row stays so, unless it may be violated.
        state[is_away] = SUPERBASIC
        state[:n][linearization.nonlinear & (state[:n] == BETWEEN)] = SUPERBASIC
        return state
