"""The solution of a QP subproblem, in the user's units."""

from typing import NamedTuple

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.problem import Vector
from snopt_py.model.records import Flags
from snopt_py.model.solution import Ray
from snopt_py.qp.result import SOLVED, Cut, QpStatus


class Direction(NamedTuple):
    status: QpStatus
    step: Vector
    row_step: Vector  # This is J times the step.
    end: Vector  # This is x plus the step, but exactly on the bounds that are active.
    multipliers: Vector  # They are zero unless the subproblem was solved.
    is_violated: Mask  # These elastic rows stay outside their bounds.
    slope: float  # The subproblem's objective changes by  slope + curvature / 2,  violations aside.
    curvature: float
    first_feasible: Vector | None = None  # At this step, the linearized constraints first held.
    shift: float = 0.0  # This was added to the diagonal of H.
    cut: Cut | None = None
    ray: Ray | None = None
    flags: Flags = Flags.NONE

    @property
    def is_solved(self) -> bool:
        return self.status in SOLVED

    @property
    def change(self) -> float:
        return self.slope + 0.5 * self.curvature
