"""The Hessian of a sum of squares: the damped J'J every few iterations, with BFGS updates in between.

J'J lacks the curvature of the residuals, which matters if they stay large. The updates learn that. They also
learn the curvature of the nonlinear rows, so there is no return to J'J while one of those is active.
"""

from cython.cimports.snopt_py.model.flags import Flags

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.hessian.bfgs import FullBfgs, Resets
from snopt_py.nlp.hessian.levenberg_marquardt import LevenbergMarquardt
from snopt_py.nlp.hessian.model import AcceptedStep


class GaussNewton(FullBfgs):
    def __init__(
        self, damped: LevenbergMarquardt, nonlinear: Mask, unit: Reals, resets: Resets, frequency: int
    ) -> None:
        FullBfgs.__init__(self, damped.evaluator, nonlinear, unit, resets, None)
        self.evaluator: Evaluator = damped.evaluator
        self.damped, self.frequency, self.age = damped, frequency, 0

    def restart(self, point: Point) -> bool:
        """Return to J'J at this point, and say whether that was possible."""
        if (root := self.damped.factor(point)) is None:
            return False
        self.factors.start_from(root)  # type: ignore[attr-defined]
        self.age, self.scales_itself, self.change.is_known = 0, False, False
        return True

    def update(self, accepted: AcceptedStep) -> int:
        """An update would undo the damping along the step. So while that binds, J'J comes one step early."""
        self.damped.follow(accepted)
        self.age += 1
        is_due = self.age + self.damped.is_binding >= self.frequency and self.evaluator.sense != 0
        for k in range(self.evaluator.layout.nonlinear_rows):
            is_due = is_due and accepted.direction.multipliers[self.evaluator.nonlinear_rows[k]] == 0
        return (
            Flags.RESTARTED if is_due and self.restart(accepted.reached) else FullBfgs.update(self, accepted)
        )
