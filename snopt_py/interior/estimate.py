"""An estimate of a QP's solution, which the two methods on a KKT system pass to each other."""

from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals
from cython.cimports.snopt_py.linalg.vectors import copy, copy_integers

from snopt_py.linalg.sparse.arrays import integers, share
from snopt_py.model.start import SUPERBASIC


class Estimate:
    """It has v = (x, w), the multipliers y and the active set. A variable on no bound is SUPERBASIC."""

    def __init__(self, n: int, m: int) -> None:
        self.value, self.multipliers = (
            shared_reals(self, "value", n + m),
            shared_reals(self, "multipliers", m),
        )
        self.state = share(self, "state", integers(n + m, SUPERBASIC))

    def become(self, other: "Estimate") -> None:
        copy(other.value, self.value)
        copy(other.multipliers, self.multipliers)
        copy_integers(other.state, self.state)
