"""A problem as the recheck sees it, and what a solver says about it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Vector = NDArray[np.float64]
MISSING: Vector = np.zeros(0)


class Values(NamedTuple):
    objective: float
    gradient: Vector
    rows: Vector
    jacobian: sp.csr_array


@dataclass
class Model(ABC):
    """Minimize sense * f(x) subject to row_lower <= c(x) <= row_upper and lower <= x <= upper."""

    sense: float
    lower: Vector
    upper: Vector
    row_lower: Vector
    row_upper: Vector

    @abstractmethod
    def evaluate(self, x: Vector) -> Values: ...

    def rows_among(self, names: list[str]) -> list[int]:
        """Find this model's rows in a result that lists the named ones."""
        return list(range(len(self.row_lower)))


class Answer(NamedTuple):
    """`row_dual` makes gradient - jacobian' row_dual the reduced gradient, when maximizing too.

    If the status is infeasible, `row_dual` is the proof. If it is unbounded, `x` and `ray` are.
    """

    status: str
    seconds: float = np.nan
    objective: float = np.nan
    x: Vector = MISSING
    row_dual: Vector = MISSING
    ray: Vector = MISSING
    evaluations: int = 0
