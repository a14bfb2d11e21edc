"""A problem as the engine sees it: scaled, minimizing, with one vector of bounds for columns and slacks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING

Sparse: TypeAlias = sp.csc_array
Hessian: TypeAlias = Sparse | Callable[[Reals], Reals]


@dataclass(frozen=True, kw_only=True)
class Program:
    """A variable's value for the user is its `unit` times its value here, and likewise the objective's.

    Free rows constrain nothing, so they are empty here.
    """

    matrix: Sparse
    lower: Reals
    upper: Reals
    cost: Reals
    hessian: Hessian | None
    nonlinear: Mask
    unit: Reals
    objective_unit: float  # negative when maximizing
    constant: float
    may_be_indefinite: bool = False

    def hessian_times(self, x: Reals) -> Reals:
        if self.hessian is None:
            return np.zeros_like(x)
        return np.asarray(self.hessian(x) if callable(self.hessian) else self.hessian @ x)

    def gradient_noise(self, x: Reals) -> float:
        """Hx may be what is left of far larger terms. Through pi, their rounding reaches every variable."""
        if not isinstance(self.hessian, sp.csc_array):
            return GRADIENT_ROUNDING * float(np.abs(self.cost).max(initial=0.0))
        return GRADIENT_ROUNDING * float((abs(self.hessian) @ np.abs(x)).max())
