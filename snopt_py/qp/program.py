"""A linear or quadratic program as the methods see it:

    minimize  cost'x + x'Hx / 2   subject to  Ax - s = 0  and  lower <= (x, s) <= upper.

It is scaled, and it always minimizes. The variables are the columns x and then the slacks s.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse as sp
from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.linalg.vectors import max_norm

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers, reals, share
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING
from snopt_py.qp.hessian_operator import CallableHessian, HessianOperator, SparseHessian
from snopt_py.qp.unscaled import Unscaled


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


class SumOfSquares(NamedTuple):
    """As a Hessian, it stands for  |Gx - t|^2 / 2  in place of  x'Hx / 2."""

    factor: Reals
    target: Reals
    least_diagonal: float = 0.0  # It estimates the least singular value of G.

    def __call__(self, x: Reals) -> Reals:
        return np.asarray(self.factor @ x @ self.factor)

    def value(self, x: Reals) -> float:
        return 0.5 * float(np.square(self.factor @ x - self.target).sum())


Sparse: TypeAlias = sp.csc_array
Hessian: TypeAlias = Sparse | Callable[[Reals], Reals]


class Program:
    """A variable's value for the user is its `unit` times its value here, and so is the objective's.

    A row without bounds constrains nothing, so it is empty here. The matrix may store zeros.
    """

    def __init__(
        self,
        *,
        matrix: Sparse,
        lower: Reals,
        upper: Reals,
        cost: Reals,
        hessian: Hessian | None,
        nonlinear: Mask,
        unit: Reals,
        objective_unit: float,
        constant: float,
        may_be_indefinite: bool = False,
        elastic: Integers | None = None,
        unscaled: Unscaled | None = None,
    ) -> None:
        """An elastic goal may violate the `elastic` sides, which are BELOW and ABOVE.

        A program that is a user's problem, but for its units, has the `unscaled` data.
        """
        self.n, self.m, self.matrix, self.hessian = len(cost), len(lower) - len(cost), matrix, hessian
        self.lower, self.upper = share(self, "lower", lower), share(self, "upper", upper)
        self.cost, self.unit = share(self, "cost", cost), share(self, "unit", unit)
        self.nonlinear = share(self, "nonlinear", nonlinear)
        self.elastic = share(self, "elastic", integers(len(lower)) if elastic is None else elastic)
        self.objective_unit = objective_unit  # It is negative when the user maximizes.
        self.constant, self.may_be_indefinite = constant, may_be_indefinite
        self.unscaled: Unscaled = unscaled  # type: ignore[assignment]

    def replaced(self, **parts: Any) -> "Program":
        """Return a program with these parts. It shares the others with this one."""
        others = "matrix", "hessian", "objective_unit", "constant", "may_be_indefinite", "unscaled"
        return Program(**vars(self) | {name: getattr(self, name) for name in others} | parts)

    def objective_at(self, value: Reals) -> float:
        """Return the objective in the user's units. The values of any slacks may follow the columns'."""
        x = value[: self.n]
        total = float(x @ self.cost)
        if isinstance(self.hessian, SumOfSquares):
            total += self.hessian.value(x)
        elif self.hessian is not None:
            total += 0.5 * float(x @ self.hessian_times(x))
        return self.constant + self.objective_unit * total

    def hessian_times(self, x: Reals) -> Reals:
        if self.hessian is None:
            return reals(len(x))
        return np.asarray(self.hessian(x)) if callable(self.hessian) else combined_columns(self.hessian, x)

    def hessian_operator(self) -> HessianOperator:
        """Return H in the form that the active-set kernels multiply by."""
        if self.hessian is None:
            return HessianOperator(reals(self.n))
        if isinstance(self.hessian, HessianOperator):
            return self.hessian
        if callable(self.hessian):
            return CallableHessian(self.hessian, self.n)
        return SparseHessian(self.hessian, self.may_be_indefinite)

    def hessian_sum(self) -> HessianSum | None:
        """Return H by its entries, or None if it is zero or is known only by its products."""
        if isinstance(self.hessian, HessianSum):
            return self.hessian
        return HessianSum(Triplets.of(self.hessian)) if isinstance(self.hessian, sp.csc_array) else None

    def gradient_noise(self, x: Reals) -> float:
        """Hx may be what is left of far larger terms. Through pi, their rounding reaches every variable."""
        if self.hessian is None or not isinstance(self.hessian, sp.csc_array):
            return GRADIENT_ROUNDING * max_norm(self.cost)
        return GRADIENT_ROUNDING * max_norm(combined_columns(self.hessian, x, sizes=True))

    def violation_at_zero(self) -> float:
        """Return by how much x = 0 violates the constraints. In a subproblem, that is the step of zero."""
        worst = -INFINITY
        for j in range(self.n + self.m):
            worst = max(worst, self.lower[j], -self.upper[j])
        return worst
