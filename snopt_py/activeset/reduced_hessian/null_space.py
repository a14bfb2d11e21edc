"""Products with the null-space basis Z of the active constraints (Murtagh and Saunders 1978), and with H.

The columns of (A -I) are partitioned as (B S N): basic, superbasic and nonbasic. In that order,

    Z = (-inv(B) S; I; 0),        so that  (A -I) Z = 0  and no nonbasic variable moves.

Z is never formed. Each product with it takes one solve with B:

    p = Z v      FTRAN   B p_B = -S v,     and p_S = v.
    Z'g          BTRAN   B' pi = g_B,      and Z'g = g_S - S' pi.

Invariant: `product`, `curvature` and `noise` belong to the `direction` as it was at `multiply_hessian`.
"""

from cython.cimports.snopt_py.linalg.inline import dot
from cython.cimports.snopt_py.model.outcome import Outcome

from snopt_py.activeset.basis.basis import Basis
from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.qp.hessian_operator import HessianOperator

PRODUCTS_PER_CHECK = 32  # The clock and the stop request are checked after this many products with H.


class NullSpace:
    """This holds one `direction` p = Z v, by position, and its `product` H p, by variable."""

    def __init__(self, basis: Basis, hessian: HessianOperator, watch: Watch) -> None:
        self.watch = watch
        self.must_stop = False  # One iteration may take thousands of products, so it can end early.
        self.basis = basis
        self.matrix = basis.matrix
        self.hessian = hessian
        self.direction = SparseVector(self.matrix.size)
        self.product = SparseVector(self.matrix.size)
        self.work = SparseVector(self.matrix.m)
        self.products = 0

    def expand(self, step: Reals) -> None:
        """Set p = Z step."""
        self.work.clear()
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.matrix.m + k]
            for p in range(self.matrix.columns.start[j], self.matrix.columns.end[j]):
                self.work.value[self.matrix.columns.index[p]] -= step[k] * self.matrix.columns.value[p]
        self.work.list_nonzeros()
        self._solve_for_basics()
        for k in range(self.basis.superbasics):
            self.direction.put(self.matrix.m + k, step[k])

    def expand_unit(self, k: int) -> None:
        """Set p to column k of Z."""
        self.work.clear()
        self.matrix.add_column(self.basis.head[self.matrix.m + k], -1.0, self.work)
        self._solve_for_basics()
        self.direction.put(self.matrix.m + k, 1.0)

    def _solve_for_basics(self) -> None:
        self.basis.lu.ftran(self.work, False)
        self.direction.clear()
        for k in range(self.work.count):
            position = self.work.index[k]
            self.direction.index[k], self.direction.value[position] = position, self.work.value[position]
        self.direction.count = self.work.count

    def multiply_hessian(self) -> int:
        """Form H p, the `curvature` p'Hp, and the `noise` within which its sign means nothing."""
        self.product.clear()
        self.products += 1
        if self.products % PRODUCTS_PER_CHECK == 0 or self.hessian.is_opaque:
            self.must_stop = self.watch.poll() != Outcome.NONE
        self.hessian.multiply(self.basis.head, self.direction, self.product.value)
        self.product.list_nonzeros()
        curvature = 0.0
        for k in range(self.direction.count):
            position = self.direction.index[k]
            curvature += self.direction.value[position] * self.product.value[self.basis.head[position]]
        self.curvature, self.noise = curvature, self.hessian.noise
        return 0

    def estimate_curvature(self) -> int:
        """Set the `curvature` and its `noise`, from H's diagonal alone if a product would be costly."""
        if not self.hessian.is_dense:
            return self.multiply_hessian()
        self.curvature = self.hessian.diagonal_curvature(self.basis.head, self.direction)
        self.noise = self.hessian.noise
        return 0

    def reduce(self, vector: Reals, result: Reals) -> None:
        """Set `result` to Z' vector."""
        self.work.clear()
        for position in range(self.matrix.m):
            self.work.value[position] = vector[self.basis.head[position]]
        self.work.list_nonzeros()
        self.basis.lu.btran(self.work, False)
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.matrix.m + k]
            result[k] = vector[j] - dot(self.matrix.columns, j, self.work)
