"""The subspace in which the dense method minimizes a quadratic objective, and the factor of its Hessian.

The null space is split as Z = (Z_R Z_A). Steps lie in Z_R, and the columns of Z_A act as artificial
constraints. Deleting a constraint, true or artificial, appends a column to Z_R and to the factor R. Adding
one rotates the columns of Z_R and drops the last. The subclasses differ in how they come by R.

Invariant: Z_R is the first `factor.size` columns of Q, and only the last diagonal of R may be zero.
"""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy

from snopt_py.activeset.core.reduced_hessian_factor import ReducedHessianFactor
from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator
from snopt_py.qp.program import Program


class Subspace(ReducedHessianFactor):
    """For the `direction` p, `product` is H p, and `curvature` is p'Hp, with the rounding error `noise`."""

    def __init__(self, tq: TqFactors, hessian: HessianOperator, rank_tolerance: float) -> None:
        ReducedHessianFactor.__init__(self, rank_tolerance)
        size = tq.matrix.size
        self.tq, self.hessian = tq, hessian
        self.direction, self.product = SparseVector(size), SparseVector(size)
        self.identity = np.arange(size, dtype=np.intc)
        self.work = work_reals(size)
        self.products, self.curvature, self.noise = 0, 0.0, 0.0

    def clear(self) -> None:
        """Make every column of Z artificial."""
        self.factor.size = 0
        self.mark_definite()

    def shrink(self) -> None:
        """Make the last column artificial, if there is one."""
        self.factor.size = max(self.factor.size - 1, 0)
        self.mark_definite()

    def form(self, program: Program, most: int) -> None:
        """Choose Z_R afresh, with at most `most` columns, and compute R."""
        raise NotImplementedError

    def extend(self, k: int) -> int:
        """Move column k of Z into Z_R."""
        raise NotImplementedError

    def follow_addition(self) -> None:
        """Follow the addition of a constraint, whose rotations the TQ factors still hold."""

    def find_gradient(self, program: Program, variables: Variables, tolerance: float) -> float:
        """Compute the objective's gradient afresh. Return the tolerance that suits its multipliers."""
        copy(program.cost, variables.gradient)
        self.hessian.add_product(variables.value, variables.gradient)
        return max(tolerance, self.hessian.gradient_noise(variables.value, program.cost))

    def is_minimized(self, norm: float, tolerance: float) -> bool:
        """Say whether the point is the minimizer in the subspace, given the norm of Z_R'g."""
        return norm <= tolerance

    def find_step(self, reduced: Reals, has_deleted: bool, step: Reals) -> float:
        """Given Z'g, find the step p_R but for its sign. Return the slope along it.

        After a deletion only the last entry of Z'g counts, so the step is sure to leave that constraint.
        """
        size, slope = self.factor.size, 0.0
        if has_deleted:
            self.factor.conjugate(step)
            return step[size - 1] * reduced[size - 1]
        for k in range(size):
            step[k] = -reduced[k]
        self.solve(step)
        for k in range(size):
            slope += step[k] * reduced[k]
        return slope

    def find_curvature(self, divisor: float) -> int:
        """Set the product, the curvature and the noise. The direction is Z_R p_R over the divisor."""
        raise NotImplementedError

    def may_fall_for_ever(self) -> bool:
        """Say whether the objective could be unbounded along the direction, if that has no curvature."""
        return True

    def advance(self, length: float, is_blocked: bool) -> None:
        """Follow a step along the direction."""
