"""The subproblem of an SQP method with a line search (Gill, Murray and Saunders 2005, section 2.4):

    minimize  g'p + p'Hp / 2 + weight * (violations of the nonlinear rows)   on the linearized constraints.

With a weight of zero, no row may be violated. Any QP method can solve it. Each solve starts from the last.
"""

import cython
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import clipped, copy
from cython.cimports.snopt_py.model.flags import Flags
from cython.cimports.snopt_py.qp.cut import Cut
from cython.cimports.snopt_py.qp.status import QpStatus, is_solved

from snopt_py.linalg.sparse.arrays import reals
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.hessian.model import HessianModel
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.linearization import Linearization, Subprogram
from snopt_py.nlp.tolerances import FINEST, STRICTNESS
from snopt_py.qp.request import Allowance, Changes, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import WorkingSet

LOOSENESS = 1e-2  # The optimality tolerance is this share of the error at the point.
LARGEST_ERROR = 1e-2  # A larger error does not loosen it any further.
MOST_SHIFTS = 4  # A QP is solved at most this often in search of a direction of descent.


class QpSubproblem:
    """It overwrites the solver's program. If that `normalizes_rows`, H goes in by its entries."""

    def __init__(
        self,
        linearization: Linearization,
        subprogram: Subprogram,
        solver: QpSolver,
        hessian: HessianModel,
        first: Point,
        plan: NlpPlan,
        allowance: Allowance,
    ) -> None:
        """The solver holds the program at the first point."""
        self.linearization, self.subprogram, self.solver, self.hessian = (
            linearization,
            subprogram,
            solver,
            hessian,
        )
        self.n, self.m, self.result = linearization.n, linearization.m, QpResult(solver.program)
        self.request = Request(0.0, 0.0, loose_tolerance=plan.tolerances.linear, allowance=allowance)
        self.changes = Changes(update=hessian.change)
        self._final_tolerance = STRICTNESS * min(plan.qp.optimality_tolerance, plan.tolerances.optimality)
        self._looseness = LOOSENESS
        self._start: WorkingSet | None = None
        self._target = first.values.copy()  # This is where the latest solution led.
        self._guess = work_reals(self.n + self.m)
        self.solver.describe(self.result)

    def start_from(self, working_set: WorkingSet) -> None:
        """A first basis is costly and shows in the log, so it is chosen only when a QP is to be solved."""
        self._start = working_set

    def solve(self, point: Point, weight: float, errors: KktErrors, direction: Direction) -> None:
        """The larger the errors at the point, the less accurately it is solved."""
        if self._start is not None:
            with cython.gil:
                self.solver.adopt(self._start)
                self._start = None
        self._load(point)
        self.solver.monitor.begin_subproblem()
        loose = self._looseness * min(errors.optimality, LARGEST_ERROR)
        self.request.optimality_tolerance = max(errors.slope_unit * max(loose, self._final_tolerance), FINEST)
        self.request.feasibility_tolerance = self.linearization.tolerance
        self.request.goal.is_elastic, self.request.goal.weight = weight != 0, weight
        self.request.least_shift, self.request.trusts_hessian = self.hessian.damping, self.hessian.is_trusted
        self.request.wants_huge_multipliers = weight != 0 or not self.linearization.has_elastic_rows
        for _ in range(MOST_SHIFTS):
            direction.status = self._interpret(self.solver.minimize(self.request, self.result))
            self._find_direction(point, direction)
            if not self._leads_uphill(direction):
                break
            # This shift makes the curvature along the step as positive as it was negative.
            self.request.least_shift = direction.shift - 2 * direction.curvature / self._squared_length(
                direction
            )

    def take_over(self, working_set: WorkingSet, point: Point) -> None:
        """Go on from the working set of another QP method."""
        self._start, self.hessian.change.is_known = None, False
        copy(point.values, self._target)
        self._load(point)
        self.solver.adopt(working_set._replace(value=reals(self.n + self.m)))

    def tighten(self) -> None:
        """Solve more accurately from now on."""
        self._looseness = LOOSENESS * LOOSENESS

    def _load(self, point: Point) -> None:
        has_new_entries = self.subprogram.normalizes_rows and self.hessian.find_entries(point)
        if has_new_entries or point.pattern is not self.subprogram.pattern:
            self._replace_program(point)
        else:
            self.changes.matrix = self.linearization.write(point, self.subprogram)
        for j in range(self.n + self.m):
            self._guess[j] = (self._target[j] - point.values[j]) / self.subprogram.program.unit[j]
        self.solver.reload(self.changes, self._guess)
        if self.hessian.change is not None:
            self.hessian.change.is_known = False

    def _replace_program(self, point: Point) -> None:
        by_entries, self.changes.matrix = self.subprogram.normalizes_rows, True
        hessian = self.hessian.entries if by_entries else self.hessian.operator
        self.subprogram = self.linearization.subprogram(
            point, hessian, self.hessian.may_be_indefinite, by_entries
        )
        self.solver.bind(self.subprogram.program, self.changes)

    def _interpret(self, status: QpStatus) -> QpStatus:
        if (
            status == QpStatus.UNBOUNDED
            and self.result.ray_is_nonlinear
            and not self.hessian.may_be_indefinite
        ):
            return QpStatus.ILL_CONDITIONED  # H is definite, so only rounding can have made this ray.
        if status == QpStatus.UNDECIDED:
            may_conflict = not self.result.goal.is_elastic and self.linearization.has_elastic_rows
            return (
                QpStatus.INFEASIBLE
                if may_conflict and self._starts_infeasible()
                else QpStatus.ILL_CONDITIONED
            )
        return status

    def _leads_uphill(self, direction: Direction) -> bool:
        """With negative curvature, the way to a minimizer may rise at first, even from a feasible point."""
        if not (direction.is_solved() and self.hessian.may_be_indefinite):
            return False
        return direction.curvature < 0 <= direction.slope and not self._starts_infeasible()

    def _starts_infeasible(self) -> bool:
        return self.subprogram.program.violation_at_zero() > self.linearization.tolerance

    def _squared_length(self, direction: Direction) -> float:
        """Return that of the scaled step in the nonlinear columns, or 1 if they do not move."""
        square = 0.0
        for j in range(self.n):
            step = direction.step[j] / self.linearization.unit[j] * self.linearization.nonlinear[j]
            square += step * step
        return square or 1.0

    def _find_direction(self, point: Point, direction: Direction) -> None:
        n, unit, was_solved = self.n, self.subprogram.program.unit, direction.is_solved()
        for j in range(n + self.m):
            step = self.result.value[j] * unit[j]
            target = point.values[j] + step
            if self.result.holds_bounds:
                target = self.linearization.reached(j, self.result.state[j], target)
            if was_solved:
                self._target[j] = target
            if j < n:
                end = direction.end[j] = clipped(
                    target, self.linearization.lower[j], self.linearization.upper[j]
                )
                # With a basis, the step keeps the digits that were lost in adding it to x.
                direction.step[j] = step if self.result.has_basis and end == target else end - point.x[j]
                direction.first_feasible[j] = self.result.first_feasible[j] * unit[j]
        for i in range(self.m):
            direction.is_violated[i] = self.result.is_relaxed[n + i]
            direction.multipliers[i] = self.result.multipliers[i] / unit[n + i] if was_solved else 0.0
        direction.find_rates(point)
        direction.curvature = self.solver.curvature(self.result)
        direction.shift, direction.cut, direction.flags = (
            self.result.shift,
            self.result.cut,
            self._flags(direction),
        )

    def _flags(self, direction: Direction) -> int:
        status, cut = direction.status, self.result.cut
        flags = Flags.CONVEXIFIED if self.result.shift else Flags.NONE
        if status == QpStatus.INFEASIBLE or (is_solved(status) and direction.leaves_violations()):
            flags |= Flags.INFEASIBLE
        elif status == QpStatus.UNBOUNDED:
            flags |= Flags.UNBOUNDED
        if cut == Cut.ITERATIONS:
            flags |= Flags.CUT_BY_ITERATIONS
        elif cut:
            flags |= Flags.CUT_BY_SUPERBASICS if cut == Cut.SUPERBASICS else Flags.CUT_BY_NEW_SUPERBASICS
        # The test moves a variable in and out of the subspace, so it is made whether or not there is a log.
        if is_solved(status) and not self.linearization.is_all_nonlinear and self.solver.finds_level_edge(1):
            flags |= Flags.WEAK_MINIMIZER
        return flags
