"""The subproblem of an SQP method with a line search (Gill, Murray and Saunders 2005, section 2.4):

    minimize  g'p + p'Hp / 2 + weight * (violations of the nonlinear rows)   on the linearized constraints.

With a weight of zero, no row may be violated. Any QP method can solve it. Each solve starts from the last.
"""

import numpy as np

from snopt_py.model.records import Flags
from snopt_py.nlp.functions.evaluator import Point
from snopt_py.nlp.hessian.model import HessianModel
from snopt_py.nlp.kkt_error import KktErrors
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.linearization import FINEST, STRICTNESS, Linearization
from snopt_py.qp.request import Allowance, Changes, RankTwoUpdate, Request
from snopt_py.qp.result import SOLVED, Cut, Goal, QpResult, QpStatus
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import WorkingSet

LOOSENESS = 1e-2  # The optimality tolerance is this share of the error at the point.
LARGEST_ERROR = 1e-2  # A larger error does not loosen it any further.
MOST_SHIFTS = 4  # A QP is solved at most this often in search of a direction of descent.

_FLAGS: dict[object, Flags] = {
    QpStatus.INFEASIBLE: Flags.INFEASIBLE,
    QpStatus.UNBOUNDED: Flags.UNBOUNDED,
    Cut.ITERATIONS: Flags.CUT_BY_ITERATIONS,
    Cut.NEW_SUPERBASICS: Flags.CUT_BY_NEW_SUPERBASICS,
    Cut.SUPERBASICS: Flags.CUT_BY_SUPERBASICS,
}


class QpSubproblem:
    def __init__(
        self,
        linearization: Linearization,
        solver: QpSolver,
        first: Point,
        plan: NlpPlan,
        allowance: Allowance,
    ) -> None:
        """The solver holds the program at the first point."""
        self.linearization, self.solver, self.allowance = linearization, solver, allowance
        self.n = linearization.n
        self.result = QpResult(solver.program)
        solver.report(self.result)
        self._loose_tolerance = plan.tolerances.linear
        self._final_tolerance = STRICTNESS * min(plan.qp.optimality_tolerance, plan.tolerances.optimality)
        self._looseness = LOOSENESS
        self._start: WorkingSet | None = None
        self._jacobian = first.jacobian  # The solver has this one.
        self._target = first.values  # This is where the latest solution led.

    def start_from(self, working_set: WorkingSet) -> None:
        """A first basis is costly and shows in the log, so it is chosen only when a QP is to be solved."""
        self._start = working_set

    def solve(
        self,
        point: Point,
        hessian: HessianModel,
        update: RankTwoUpdate | None,
        weight: float,
        errors: KktErrors,
    ) -> Direction:
        """`update` is the change in H since the last solve, if it is known. A large error loosens it."""
        if self._start:
            self.solver.adopt(self._start)
            self._start = None
        self._load(point, hessian, update)
        self.solver.monitor.begin_subproblem()
        shift, loose = hessian.damping, self._looseness * min(errors.optimality, LARGEST_ERROR)
        tolerance = max(errors.slope_unit * max(loose, self._final_tolerance), FINEST)
        for _ in range(MOST_SHIFTS):
            request = Request(
                feasibility_tolerance=self.linearization.tolerance,
                optimality_tolerance=tolerance,
                goal=Goal(True, bool(weight), weight),
                loose_tolerance=self._loose_tolerance,
                allowance=self.allowance,
                least_shift=shift,
                trusts_hessian=hessian.is_trusted,
                wants_huge_multipliers=bool(weight) or not self.linearization.elastic.any(),
            )
            direction = self._direction(point, self._interpret(self.solver.solve(request, self.result)))
            if not self._leads_uphill(direction):
                break
            # This shift makes the curvature along the step as positive as it was negative.
            step = (direction.step / self.linearization.unit[: self.n])[self.linearization.nonlinear]
            shift = direction.shift - 2 * direction.curvature / float(step @ step or 1.0)
        return direction

    def take_over(self, working_set: WorkingSet, point: Point, hessian: HessianModel) -> None:
        """Go on from the working set of another QP method."""
        self._start, self._target = None, point.values
        self._load(point, hessian, None)
        self.solver.adopt(working_set._replace(value=np.zeros(len(self._target))))

    def working_set(self) -> WorkingSet:
        return self.solver.working_set()

    def tighten(self) -> None:
        """Solve more accurately from now on."""
        self._looseness = LOOSENESS**2

    def _load(self, point: Point, hessian: HessianModel, update: RankTwoUpdate | None) -> None:
        by_entries = self.solver.factorizes_kkt
        matrix = hessian.entries(point) if by_entries else hessian.operator(point)
        program = self.linearization.program(
            point, matrix, hessian.may_be_indefinite, normalizes_rows=by_entries
        )
        changed, self._jacobian = (
            Changes(matrix=point.jacobian is not self._jacobian, update=update),
            point.jacobian,
        )
        self.solver.load(program, changed, (self._target - point.values) / program.unit)

    def _interpret(self, status: QpStatus) -> QpStatus:
        program, result = self.solver.program, self.result
        if status is QpStatus.UNBOUNDED and result.ray_is_nonlinear and not program.may_be_indefinite:
            return QpStatus.ILL_CONDITIONED  # H is definite, so only rounding can have made this ray.
        if status is QpStatus.UNDECIDED:
            may_conflict = (
                not result.goal.is_elastic and self.linearization.elastic.any() and self._starts_infeasible()
            )
            return QpStatus.INFEASIBLE if may_conflict else QpStatus.ILL_CONDITIONED
        return status

    def _leads_uphill(self, direction: Direction) -> bool:
        """With negative curvature, the way to a minimizer may rise at first, even from a feasible point."""
        if not (direction.is_solved and self.solver.program.may_be_indefinite):
            return False
        return direction.curvature < 0 <= direction.slope and not self._starts_infeasible()

    def _starts_infeasible(self) -> bool:
        return self.solver.program.violation_at_zero() > self.linearization.tolerance

    def _direction(self, point: Point, status: QpStatus) -> Direction:
        result, linearization, n, unit = self.result, self.linearization, self.n, self.solver.program.unit
        whole_step = result.value * unit
        target = (
            linearization.reached(point, result.state, whole_step)
            if result.holds_bounds
            else point.values + whole_step
        )
        end = target[:n].clip(linearization.lower[:n], linearization.upper[:n])
        step = end - point.x
        if result.has_basis:  # Its step keeps the digits that were lost in adding it to x.
            step = np.where(end == target[:n], whole_step[:n], step)

        is_violated, multipliers = result.is_relaxed[n:].copy(), np.zeros(len(unit) - n)
        flags = _FLAGS.get(status, Flags.NONE)
        if result.cut:
            flags |= _FLAGS[result.cut]
        if result.shift:
            flags |= Flags.CONVEXIFIED
        if status in SOLVED:
            self._target, multipliers = target, result.multipliers / unit[n:]
            if is_violated.any():
                flags |= Flags.INFEASIBLE
            if not linearization.nonlinear.all() and self.solver.is_weak_minimizer(1):
                flags |= Flags.WEAK_MINIMIZER
        return Direction(
            status=status,
            step=step,
            row_step=point.jacobian.times(step),
            end=end,
            multipliers=multipliers,
            is_violated=is_violated,
            slope=float(point.gradient @ step),
            curvature=self.solver.curvature(result),
            first_feasible=result.first_feasible[:n] * unit[:n],
            shift=result.shift,
            cut=result.cut,
            ray=result.ray if status is QpStatus.UNBOUNDED else None,
            flags=flags,
        )
