"""SciPy's loss functions rho, as a change to the residuals.

With the scale C and z = (r / C)^2, the cost is the sum of  C^2 rho(z) / 2.  That is half the sum of the
squares of  sign(r) C sqrt(rho(z)),  and those are as smooth as r where rho'(0) is positive.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Vector

# Each gives rho and its first two derivatives.
LOSSES: dict[str, Callable[[Vector], Any]] = {
    "soft_l1": lambda z: (2 * z / (1 + np.sqrt(1 + z)), (1 + z) ** -0.5, -0.5 * (1 + z) ** -1.5),
    "huber": lambda z: (
        np.where(z <= 1, z, 2 * np.sqrt(z) - 1),
        np.maximum(z, 1.0) ** -0.5,
        -0.5 * (z > 1) * np.maximum(z, 1.0) ** -1.5,
    ),
    "cauchy": lambda z: (np.log1p(z), 1 / (1 + z), -1 / (1 + z) ** 2),
    "arctan": lambda z: (np.arctan(z), 1 / (1 + z * z), -2 * z / (1 + z * z) ** 2),
}


class Loss:
    def __init__(self, loss: Any, scale: float) -> None:
        if not (callable(loss) or loss in LOSSES):
            raise InputError(f"loss must be a function or one of linear, {', '.join(LOSSES)}, not {loss!r}")
        if not 0 < scale < np.inf:
            raise InputError(f"f_scale must be positive, not {scale!r}")
        self.rho, self.scale = loss if callable(loss) else LOSSES[loss], scale

    def __call__(self, residuals: Vector) -> tuple[Vector, Vector]:
        """Return the changed residuals, and their derivatives by the given ones."""
        rho, slope, _ = self.rho(z := np.square(residuals / self.scale))
        shrinkage = np.sqrt(np.divide(rho, z, out=np.array(slope, float), where=(z > 0) & (rho > 0)))
        return residuals * shrinkage, np.divide(slope, shrinkage, out=np.zeros(len(z)), where=shrinkage > 0)

    def weights(self, residuals: Vector) -> Vector:
        """Return W such that (WJ)'(WJ) is the Gauss-Newton Hessian of the cost (Triggs et al. 2000)."""
        _, slope, curvature = self.rho(z := np.square(residuals / self.scale))
        return np.asarray(np.sqrt(np.maximum(slope + 2 * curvature * z, EPSILON)))
