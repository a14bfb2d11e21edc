"""The solution of a QP subproblem, in the evaluator's units."""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals
from cython.cimports.snopt_py.linalg.vectors import inner
from cython.cimports.snopt_py.qp.cut import Cut
from cython.cimports.snopt_py.qp.status import QpStatus, is_solved

from snopt_py.linalg.sparse.arrays import mask, share
from snopt_py.nlp.functions.point import Point


class Direction:
    def __init__(self, n: int, m: int) -> None:
        self.status = QpStatus.NONE
        self.step = shared_reals(self, "step", n)
        self.row_step = shared_reals(self, "row_step", m)  # This is J times the step.
        self.end = shared_reals(self, "end", n)  # This is x plus the step, but exactly on the active bounds.
        self.multipliers = shared_reals(self, "multipliers", m)  # They are zero unless the QP was solved.
        self.is_violated = share(
            self, "is_violated", mask(m)
        )  # These elastic rows stay outside their bounds.
        # The subproblem's objective changes by  slope + curvature / 2,  violations aside.
        self.slope = self.curvature = 0.0
        # At this step, the linearized constraints first held.
        self.first_feasible = shared_reals(self, "first_feasible", n)
        self.shift = 0.0  # This was added to the diagonal of H.
        self.cut, self.flags = Cut.NONE, 0

    @property
    def change(self) -> float:
        return self.slope + 0.5 * self.curvature

    def is_solved(self) -> bool:
        return is_solved(self.status)

    def leaves_violations(self) -> bool:
        count = 0
        for i in range(len(self.is_violated)):
            count += self.is_violated[i]
        return count > 0

    def find_rates(self, point: Point) -> None:
        """Set `row_step` and `slope` for the step."""
        point.pattern.multiply(point.entries, self.step, self.row_step)
        self.slope = inner(point.gradient, self.step)
