"""The Lagrangian's own Hessian, plus a multiple of I that grows when the line search cuts a step short.

That damping does the work of a trust region, as in the method of Levenberg and Marquardt.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.vectors import fill, max_norm

from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.second_derivatives import Hessians
from snopt_py.nlp.hessian.model import AcceptedStep, HessianModel
from snopt_py.qp.program import HessianSum
from snopt_py.qp.request import RankTwoUpdate

FIRST_DAMPING = 1.0  # It stands in for the curvature of the constraints, until there are multipliers.
LEAST_DAMPING = 1e-10  # Below this, the damping is dropped.
RELAXATION = 0.05  # A full step multiplies the damping by this.
TRUST = 3  # After this many full steps in a row, negative curvature is believed.
FULL, SHORT, SHORTEST = 0.99, 0.3, 1e-3  # These are step lengths.


class ExactHessian(HessianModel):
    """It has only `entries`. If their pattern is fixed, each point's values overwrite the last one's."""

    _pattern: Pattern | None

    def __init__(self, hessians: Hessians, unit: Reals, multipliers: Reals) -> None:
        self.hessians, self.evaluator, self.unit = hessians, hessians.evaluator, unit
        self.multipliers, self.may_be_indefinite = multipliers.copy(), True
        has_no_multipliers = self.evaluator.constraints is not None and max_norm(self.multipliers) == 0
        self.damping = FIRST_DAMPING if has_no_multipliers else 0.0
        self.change = RankTwoUpdate(1.0, reals(0), reals(0))
        self.change.is_known = False
        self.full_steps = 0  # It counts those in a row.
        self._serial = -1  # The entries belong to the point that has this.

    def find_entries(self, point: Point) -> bool:
        if point.serial == self._serial:
            return False
        self._serial = point.serial
        if self._pattern is None:
            self._make_entries(point)
            return True
        self.hessians.write(point, self.multipliers, self.evaluator.sense, self._values)
        for k in range(len(self._values)):
            self._values[k] *= self.unit[self._pattern.row[k]] * self.unit[self._pattern.column[k]]
        return False

    def update(self, accepted: AcceptedStep) -> int:
        """After a short step, the damping is about what would have made it a full one."""
        for k in range(len(accepted.multipliers)):
            self.multipliers[self.evaluator.nonlinear_rows[k]] = accepted.multipliers[k]
        length = accepted.length
        self.full_steps = self.full_steps + 1 if length >= FULL else 0
        self.is_trusted = self.full_steps >= TRUST
        if length >= FULL:
            self.damping = RELAXATION * self.damping if self.damping > LEAST_DAMPING else 0.0
        elif length < SHORT:
            square = 0.0
            for j in range(len(accepted.direction.step)):
                step = accepted.direction.step[j] / self.unit[j]
                square += step * step
            needed = (1 / max(length, SHORTEST) - 1) * fabs(accepted.direction.curvature) / square
            self.damping = max(2 * self.damping, SHORT * needed, LEAST_DAMPING)
        return 0

    def reset(self, wholly: bool) -> None:
        self._serial, self.damping = -1, FIRST_DAMPING if wholly else max(FIRST_DAMPING, 10 * self.damping)
        if wholly:
            fill(self.multipliers, 0.0)

    def _make_entries(self, point: Point) -> None:
        matrix, unit = (
            self.hessians.lower_triangle(point, self.multipliers, self.evaluator.sense),
            as_array(self.unit),
        )
        self.entries = HessianSum(
            matrix._replace(value=matrix.value * unit[matrix.row] * unit[matrix.column])
        )
        if self.hessians.are_fixed():
            self._pattern, self._values = self.hessians.fixed_pattern(), self.entries.matrix.value
