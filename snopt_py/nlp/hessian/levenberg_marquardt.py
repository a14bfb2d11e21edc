"""The damped Gauss-Newton Hessian of a sum of squares (Levenberg 1944; Marquardt 1963; More 1978).

J'J may be singular, and far from a solution its step may be much too long. So the Hessian is

    R'R = J'J + mu D^2,

where R comes from QR factorizations. mu is the least that keeps |D p| within a radius, where p is the step of
the columns on no bound for the gradient of the Lagrangian. The radius follows the steps that the line search
accepts. Near a solution p is short, so that mu is negligible.

D has the greatest length that each column of J has had. But a column that hardly matters at present could
then go far enough never to matter again. So D also limits the change in each column, relative to its size.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.model.problem import function_columns
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.functions.residual_jacobian import Jacobian
from snopt_py.nlp.hessian.model import AcceptedStep
from snopt_py.qp.square_root import triangular_factor

LEAST_WEIGHT = 0.1  # A change by its own size costs each column at least this share of what it costs any.
LEAST_DAMPING = 1e-24  # The diagonals of R stay clear of the rank tolerance.
NEAR_ENOUGH = 1.1  # The step may be this many times the radius.
MOST_ITERATIONS = 30
ROUNDING = 1e-8  # A change in the residuals by a smaller share of their terms may be rounding error.
NEGLIGIBLE = 1e-4  # A smaller share of the objective is no gain, and a smaller share of a size is no step.


class LevenbergMarquardt:
    """Its vectors hold the nonlinear columns, divided by their `unit`, as a BFGS Hessian's do."""

    def __init__(self, evaluator: Evaluator, jacobian: Jacobian, nonlinear: Mask, unit: Reals) -> None:
        self.evaluator, self.jacobian, self.columns = evaluator, jacobian, np.flatnonzero(nonlinear)
        self.unit = unit[self.columns]
        self.lengths, self.weights = np.zeros((2, len(self.columns)))  # The second is D.
        self.radius = 0.0  # It is set with the first factor.
        self.is_binding = False  # The radius or the line search limited the latest step.
        self._multipliers, self._is_free = np.zeros(evaluator.layout.m), np.full(len(self.columns), True)

    def factor(self, point: Point) -> Reals | None:
        """Return R, or None if J is too large or too small to give one."""
        root, sizes, gradient = self._linearized(point, self._multipliers)
        lengths, x = np.linalg.norm(root, axis=0), point.x[self.columns] / self.unit
        if not 0 < lengths.max(initial=0.0) < np.inf:
            return None
        self.lengths, free = np.maximum(self.lengths, lengths), self._is_free
        weights = self.weights = np.maximum(self.lengths, LEAST_WEIGHT * (lengths * sizes).max() / sizes)
        self.radius = self.radius or float(np.linalg.norm(weights * x) or np.linalg.norm(weights * sizes))
        mu, _ = _damped_step((root / weights)[:, free], (gradient / weights)[free], self.radius)
        self.is_binding = mu > LEAST_DAMPING
        damped = triangular_factor(np.vstack([root, np.diag(np.sqrt(mu) * weights)]))
        return damped if np.isfinite(damped).all() else None

    def promises_gain(self, point: Point, multipliers: Reals) -> bool:
        """Say whether the undamped step gains markedly, and is long for the sizes of the columns."""
        root, sizes, gradient = self._linearized(point, multipliers)
        step, gain = self._undamped_step(point, root, gradient)
        return gain > NEGLIGIBLE * abs(point.objective) and bool((np.abs(step) > NEGLIGIBLE * sizes).any())

    def is_unfinished(self, point: Point, multipliers: Reals) -> bool:
        """Say whether that step gains markedly and by more than rounding error, or J is blind to a column.

        Unlike `promises_gain`, this does not rely on the typical sizes, which a far start may have spoilt.
        """
        root, _, gradient = self._linearized(point, multipliers)
        noise = 0.5 * float(np.square(ROUNDING * root * point.x[self.columns] / self.unit).sum())
        is_blind = ~root.any(axis=0) & function_columns(self.evaluator.problem, True)[self.columns]
        gain = abs(point.objective) if is_blind.any() else self._undamped_step(point, root, gradient)[1]
        return gain > max(NEGLIGIBLE * abs(point.objective), noise)

    def _undamped_step(self, point: Point, root: Reals, gradient: Reals) -> tuple[Reals, float]:
        """Return it and its gain if J stayed as it is. It moves the columns that no bound holds back."""
        problem, lengths, step = self.evaluator.problem, np.linalg.norm(root, axis=0), np.zeros(len(gradient))
        x, lower, upper = (each[self.columns] for each in (point.x, problem.lower, problem.upper))
        free = np.where(gradient > 0, x > lower, x < upper) & (lengths > 0) & (lengths < np.inf)
        scales = lengths[free]
        step[free] = _damped_step(root[:, free] / scales, gradient[free] / scales, np.inf)[1] / scales
        return step, -0.5 * float(gradient @ step)

    def _linearized(self, point: Point, multipliers: Reals) -> tuple[Reals, Reals, Reals]:
        """Return the triangular factor of J, the sizes of the columns, and the gradient of the Lagrangian."""
        units, columns = self.evaluator.units, self.columns
        scales = units.column[columns] * self.unit
        root = triangular_factor(self.jacobian(point.x * units.column))[:, columns]
        sizes = np.maximum(
            self.evaluator.typical.column[columns] / scales, np.abs(point.x[columns]) / self.unit
        )
        gradient = point.reduced_gradient(multipliers)[columns] * self.unit
        return root * (scales / np.sqrt(units.objective)), sizes, gradient

    def follow(self, accepted: AcceptedStep) -> None:
        """Adapt the radius to a step, and note which constraints the subproblem held."""
        old, new, direction = accepted.old, accepted.reached, accepted.direction
        problem = self.evaluator.problem
        self._multipliers = direction.multipliers.copy()
        self._is_free = ((problem.lower < direction.end) & (direction.end < problem.upper))[self.columns]
        distance = float(np.linalg.norm(self.weights * (new.x - old.x)[self.columns] / self.unit))
        if accepted.length < 1:
            self.radius, self.is_binding = max(distance, 0.5 * self.radius), True
        else:
            self.radius = max(self.radius, 2 * distance)


def _damped_step(root: Reals, gradient: Reals, radius: float) -> tuple[float, Reals]:
    """Return the least mu for which the p of  (R'R + mu I) p = -g  is within the radius, and that p.

    Newton's method on  1 / |p(mu)| = 1 / radius  rises to that mu monotonically (Hebden 1973).
    """
    if not len(gradient):
        return LEAST_DAMPING, gradient
    _, values, vectors = np.linalg.svd(root)
    curvatures, slopes, mu = np.zeros(len(gradient)), vectors @ gradient, LEAST_DAMPING
    curvatures[: len(values)] = values * values
    for _ in range(MOST_ITERATIONS):
        step = slopes / (curvatures + mu)
        if not (length := float(np.linalg.norm(step))) > NEAR_ENOUGH * radius:
            break
        mu += (length / radius - 1) / float((step / length) ** 2 @ (1 / (curvatures + mu)))
    return mu, -(slopes / (curvatures + mu)) @ vectors
