"""The Hessian of a sum of squares: J'J every few iterations, with BFGS updates in between.

J'J is kept as the R of a QR factorization of J. It may be singular, and far from a solution its step may be
much too long. So R is damped, which makes it nonsingular (Levenberg 1944; Marquardt 1963):

    R'R = J'J + mu D^2.

D has the lengths of the columns of J. mu is the least that keeps |D p| within a radius (More 1978), where p is
the step that the columns on no bound would take for the gradient of the Lagrangian. The radius follows the
steps that the line search accepts. Near a solution p is short, so that mu is negligible.
"""


from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.model.flags import Flags

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.model.start import Memory
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.hessian.bfgs import FullBfgs, Resets
from snopt_py.nlp.hessian.damping import Damping
from snopt_py.nlp.hessian.model import AcceptedStep


class GaussNewton(FullBfgs):
    """`current` is the method's own point, which that overwrites."""

    def __init__(
        self, evaluator: Evaluator, nonlinear: Mask, unit: Reals, resets: Resets, memory: Memory | None, current: Point, damping: Damping, frequency: int
    ) -> None:
        FullBfgs.__init__(self, evaluator, nonlinear, unit, resets, memory)
        self.evaluator, self.current, self.damper, self.frequency, self.age = evaluator, current, damping, frequency, 0

    def restart(self, point: Point, multipliers: Reals) -> None:
        if (root := self.damper.root(point, multipliers)) is not None:
            self.factors.start_from(root)
            self.age, self.scales_itself, self.change.is_known = 0, False, False

    def update(self, accepted: AcceptedStep) -> int:
        self.age += 1
        self.damper.follow(accepted.old, accepted.reached, accepted.length, accepted.direction)
        multipliers = as_array(accepted.direction.multipliers)
        is_curved = multipliers[as_array(self.evaluator.nonlinear_rows)].any()
        if self.age < self.frequency or is_curved or not self.evaluator.sense:
            return FullBfgs.update(self, accepted)
        self.restart(accepted.reached, multipliers)
        return Flags.RESTARTED
