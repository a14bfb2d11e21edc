"""A linear or quadratic program as the methods see it:

    minimize  cost'x + x'Hx / 2   subject to  Ax - s = 0  and  lower <= (x, s) <= upper.

It is scaled, and it always minimizes. The variables are the columns x and then the slacks s.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, largest
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING
from snopt_py.qp.hessian_operator import CallableHessian, HessianOperator, SparseHessian


class LowRank(NamedTuple):
    """The term  vectors' diag(signs) vectors  of a Hessian."""

    vectors: Reals
    signs: Reals


class HessianSum(NamedTuple):
    """A Hessian as a sparse matrix plus a term of low rank, which is the form that KKT factors can use."""

    matrix: Triplets
    low_rank: LowRank | None = None

    def __call__(self, x: Reals) -> Reals:
        product = self.matrix.times(x)
        if self.low_rank:
            product += (self.low_rank.signs * (self.low_rank.vectors @ x)) @ self.low_rank.vectors
        return product


Sparse: TypeAlias = sp.csc_array
Hessian: TypeAlias = Sparse | Callable[[Reals], Reals]


@dataclass(frozen=True, kw_only=True)
class Program:
    """A variable's value for the user is its `unit` times its value here, and so is the objective's.

    A row without bounds constrains nothing, so it is empty here.
    """

    matrix: Sparse
    lower: Reals
    upper: Reals
    cost: Reals
    hessian: Hessian | None
    nonlinear: Mask
    unit: Reals
    objective_unit: float  # It is negative when the user maximizes.
    constant: float
    may_be_indefinite: bool = False
    elastic: Integers | None = None  # An elastic goal may violate these sides, BELOW and ABOVE.
    entries: Triplets | None = (
        None  # They are the matrix with its zeros, so that its pattern need not change.
    )

    def hessian_times(self, x: Reals) -> Reals:
        if self.hessian is None:
            return np.zeros(len(x))
        return np.asarray(self.hessian(x)) if callable(self.hessian) else combined_columns(self.hessian, x)

    def hessian_operator(self) -> HessianOperator:
        """Return H in the form that the active-set kernels multiply by."""
        if self.hessian is None:
            return HessianOperator(np.zeros(len(self.cost)))
        if isinstance(self.hessian, HessianOperator):
            return self.hessian
        if callable(self.hessian):
            return CallableHessian(self.hessian, len(self.cost))
        return SparseHessian(self.hessian, self.may_be_indefinite)

    def hessian_sum(self) -> HessianSum | None:
        """Return H by its entries, or None if it is zero or is known only by its products."""
        if isinstance(self.hessian, HessianSum):
            return self.hessian
        return HessianSum(Triplets.of(self.hessian)) if isinstance(self.hessian, sp.csc_array) else None

    def gradient_noise(self, x: Reals) -> float:
        """Hx may be what is left of far larger terms. Through pi, their rounding reaches every variable."""
        if not isinstance(self.hessian, sp.csc_array):
            return GRADIENT_ROUNDING * float(largest(self.cost))
        return GRADIENT_ROUNDING * float(largest(combined_columns(self.hessian, x, sizes=True)))

    def violation_at_zero(self) -> float:
        """Return by how much x = 0 violates the constraints. In a subproblem, that is the step of zero."""
        return float(np.maximum(self.lower, -self.upper).max())
