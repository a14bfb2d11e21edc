"""The subproblem of an SQP method with a trust region (Fletcher and Leyffer 2002):

    minimize  g'p + p'Hp / 2   on the linearized constraints,   with every  |p[j]| <= radius * scale[j].

H may be indefinite. In an elastic model, the violations of the nonlinear rows take the place of g'p.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.model.problem import Vector, given_scales
from snopt_py.model.start import AT_LOWER, BASIC, BETWEEN, SUPERBASIC, Start, is_on_bound
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.linearization import Linearization
from snopt_py.nlp.tolerances import FINEST, STRICTNESS
from snopt_py.qp.program import Program, Sparse
from snopt_py.qp.request import Changes, Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.status import QpStatus
from snopt_py.qp.working_set import WorkingSet, basis_from

MOST_SWEEPS = 20  # A QP has failed after this many iterations for each variable, and 1000 more.


class Model(NamedTuple):
    point: Point
    hessian: Sparse  # It is in the user's units.
    is_elastic: bool


class TrustRegionQp:
    """`state` is the working set without the bounds of the trust region. Each solve starts from it."""

    def __init__(
        self,
        linearization: Linearization,
        make_solver: Callable[[Program], QpSolver],
        first: Model,
        start: Start,
        loose_tolerance: float,
    ) -> None:
        self.linearization, self.loose_tolerance = linearization, loose_tolerance
        self.n, self.unit = linearization.n, linearization.unit
        scales = given_scales(linearization.problem)
        self.scale = np.ones(len(self.unit)) if scales is None else scales
        self.model, self._program = first, self._scaled(first)
        self.solver, self.result = make_solver(self._program), QpResult(self._program)
        # H may have no curvature in a column, so none is released at once.
        self.solver.adopt(
            WorkingSet(start.state, np.zeros(len(self.unit)), basis_from(start), np.zeros(self.n, bool))
        )
        self.state = self.solver.working_set().state
        self.state[: self.n][linearization.nonlinear & (self.state[: self.n] == BETWEEN)] = SUPERBASIC
        self.slope_unit = 1.0  # The optimality tolerance is relative to this.
        self.is_warm, self.warm_solves, self.cold_solves = start.is_basis, 0, 0

    def solve(self, model: Model, radius: float, row_shift: Vector | None = None) -> Direction:
        """`row_shift` is added to the rows, for a second-order correction."""
        goal = Goal(True, True, 1.0) if model.is_elastic else Goal()
        return self._direction(self._minimize(model, radius, row_shift, goal))

    def is_feasible(self, model: Model, radius: float) -> bool:
        return self._minimize(model, radius, None, Goal(objective=False)) is QpStatus.OPTIMAL

    def norm(self, step: Vector) -> float:
        """Return the length of a step in the norm of the trust region."""
        return float(np.abs(step / self.scale[: self.n]).max(initial=0.0))

    def go_cold(self) -> None:
        """Make the next QP start from a zero step, with no row in the working set."""
        self.state = np.where(np.arange(len(self.unit)) < self.n, BETWEEN, BASIC).astype(np.intc)
        self.is_warm = False

    def _scaled(self, model: Model) -> Program:
        hessian, unit = model.hessian.copy(), self.unit[: self.n]
        hessian.data *= np.repeat(unit, np.diff(hessian.indptr)) * unit[hessian.indices]
        program = self.linearization.program(model.point, hessian, may_be_indefinite=True)
        program = program.replaced(unit=program.unit / self.scale)
        return (
            program.replaced(cost=np.zeros(self.n), constant=0.0, objective_unit=1.0)
            if model.is_elastic
            else program
        )

    def _minimize(self, model: Model, radius: float, row_shift: Vector | None, goal: Goal) -> QpStatus:
        solver, n, is_new = self.solver, self.n, model is not self.model
        changed = Changes(
            cost=is_new,
            matrix=model.point.jacobian_serial() != self.model.point.jacobian_serial(),
            hessian=is_new,
        )
        if is_new:
            self.model, self._program = model, self._scaled(model)
        program = self._program
        reach, lower, upper = radius / program.unit[:n], program.lower.copy(), program.upper.copy()
        lower[:n], upper[:n] = np.maximum(lower[:n], -reach), np.minimum(upper[:n], reach)
        if row_shift is not None:
            lower[n:], upper[n:] = (
                lower[n:] - row_shift / self.unit[n:],
                upper[n:] - row_shift / self.unit[n:],
            )
        solver.load(program.replaced(lower=lower, upper=upper), changed)
        solver.monitor.begin_subproblem()
        solver.adopt(WorkingSet(self.state, np.zeros(len(lower))))

        is_nearly_feasible = program.violation_at_zero() <= self.loose_tolerance
        request = Request(
            feasibility_tolerance=min(self.linearization.tolerance, STRICTNESS * radius),
            optimality_tolerance=max(self.slope_unit * solver.settings.optimality_tolerance, FINEST),
            goal=goal,
            loose_tolerance=self.loose_tolerance if is_nearly_feasible else 0.0,
            iteration_limit=solver.counters.iterations + 1000 + MOST_SWEEPS * len(lower),
        )
        status = solver.solve(request, self.result)

        self.warm_solves += self.is_warm
        self.cold_solves += not self.is_warm
        self.state, self.is_warm = self.result.state.copy(), True
        is_by_radius = np.where(self.state == AT_LOWER, lower > program.lower, upper < program.upper)[:n]
        self.state[:n][is_by_radius & is_on_bound(self.state[:n])] = SUPERBASIC
        has_failed = (
            status is QpStatus.ITERATION_LIMIT and request.iteration_limit < solver.settings.iteration_limit
        )
        return QpStatus.NO_PROGRESS if has_failed else status

    def _direction(self, status: QpStatus) -> Direction:
        (point, hessian, is_elastic), result, n = self.model, self.result, self.n
        lower, upper, state = self.linearization.lower[:n], self.linearization.upper[:n], self.state[:n]
        end, multipliers = (
            np.clip(point.x + result.value[:n] * self.unit[:n], lower, upper),
            np.zeros(len(point.activity)),
        )
        if status is QpStatus.OPTIMAL:
            end = np.where(is_on_bound(state), np.where(state == AT_LOWER, lower, upper), end)
            multipliers = result.multipliers / self.unit[n:]
        direction = Direction(n, len(point.activity))
        direction.status, direction.end[:], direction.multipliers[:] = status, end, multipliers
        direction.step[:], direction.is_violated[:] = end - point.x, result.is_relaxed[n:]
        direction.find_rates(point)
        direction.slope *= not is_elastic
        direction.curvature = float(direction.step @ combined_columns(hessian, direction.step))
        return direction
