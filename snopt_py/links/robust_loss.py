"""SciPy's loss functions rho, as a change to the residuals.

With the scale C and z = (r / C)^2, the cost is the sum of  C^2 rho(z) / 2.  That is half the sum of the
squares of  sign(r) C sqrt(rho(z)),  and those are as smooth as r where rho'(0) is positive.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.model.errors import InputError
from snopt_py.model.problem import Vector

# Each gives rho and its derivative.
LOSSES: dict[str, Callable[[Vector], Any]] = {
    "soft_l1": lambda z: (2 * z / (1 + np.sqrt(1 + z)), (1 + z) ** -0.5),
    "huber": lambda z: (np.where(z <= 1, z, 2 * np.sqrt(z) - 1), np.maximum(z, 1.0) ** -0.5),
    "cauchy": lambda z: (np.log1p(z), 1 / (1 + z)),
    "arctan": lambda z: (np.arctan(z), 1 / (1 + z * z)),
}


class Loss:
    def __init__(self, loss: Any, scale: float) -> None:
        if not (callable(loss) or loss in ("linear", *LOSSES)):
            raise InputError(f"loss must be a function or one of linear, {', '.join(LOSSES)}, not {loss!r}")
        if not 0 < scale < np.inf:
            raise InputError(f"f_scale must be positive, not {scale!r}")
        self.rho, self.scale = loss if callable(loss) else LOSSES.get(loss), scale

    def __call__(self, residuals: Vector, jacobian: Any) -> tuple[Vector, Any]:
        """Return the changed residuals, and their Jacobian if there is one."""
        if self.rho is None:
            return residuals, jacobian
        z = np.square(residuals / self.scale)
        rho, slope, *_ = self.rho(z)
        shrinkage = np.sqrt(np.divide(rho, z, out=np.array(slope, float), where=(z > 0) & (rho > 0)))
        rates = np.divide(slope, shrinkage, out=np.zeros(len(z)), where=shrinkage > 0)
        if jacobian is not None and np.shape(jacobian)[0] == len(rates):
            jacobian = sp.diags_array(rates) @ jacobian
        return residuals * shrinkage, jacobian
