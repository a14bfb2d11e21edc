"""What an interior point says of the solution: which bounds are active, and the values that go with that.

Near the solution, one of each slack s_k and its dual z_k is small. The bound is taken as active if z_k > s_k.
"""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.interior.convex.equilibrated_qp import EquilibratedQp
from snopt_py.interior.convex.primal_dual import Bounds, PrimalDual
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC


class Estimate:
    """The states, and v and y of the equilibrated QP. A variable on no bound is SUPERBASIC."""

    def __init__(self, qp: EquilibratedQp, bounds: Bounds, interior: PrimalDual) -> None:
        self.state, self.point = work_integers(qp.size, SUPERBASIC), PrimalDual(qp.size, 0)
        self.point.copy(interior)
        self._partition(qp, bounds, interior)

    def _partition(self, qp: EquilibratedQp, bounds: Bounds, interior: PrimalDual) -> None:
        for k in range(bounds.count):
            j = bounds.variable[k]
            # An upper bound follows the lower one. Of two that seem active, the nearer is.
            if interior.dual[k] > interior.slack[k] and (
                self.state[j] == SUPERBASIC or interior.slack[k] < interior.slack[k - 1]
            ):
                self.state[j] = AT_LOWER if bounds.sign[k] > 0.0 else AT_UPPER
        for j in range(qp.size):
            if qp.lower[j] == qp.upper[j]:
                self.state[j] = AT_LOWER
