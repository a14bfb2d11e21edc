"""The ratio tests of ranging: how far one cost or one bound can move with a basis optimal (Chvatal 1983).

The program is  minimize c'v  subject to  (A -I) v = 0  and  l <= v <= u,  with the reduced costs d.

    Cost    Adding t to the cost of the basic variable in position p makes the reduced costs d - t alpha,
            where alpha is row p of inv(B) (A -I). They must keep their signs.
    Bound   Adding t to the bound that holds nonbasic variable j makes the basic variables v_B - t y,
            where B y = a_j. They must stay within their bounds.

Each test gives the longest step downwards and upwards, and the variable that blocks it.
"""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC

LEAST_RATE = 1e-9  # A smaller entry of alpha or y is rounding error. The program is scaled.


class RatioTests:
    """After a test, `down` and `up` are the steps. A blocking variable of -1 means that there is none."""

    def __init__(self, basis: Basis, reduced_cost: Reals) -> None:
        """The basis must be factorized, and its variables must have their optimal values."""
        self.basis, self.variables, self.reduced_cost = basis, basis.variables, reduced_cost
        self.row, self.column = SparseVector(basis.matrix.size), SparseVector(basis.m)

    def vary_cost(self, position: int) -> None:
        self._begin()
        self.basis.btran_row(position)
        self.basis.matrix.combine_rows(self.basis.inverse_row, self.row)
        for k in range(self.row.count):
            j = self.row.index[k]
            state, slope = self.variables.state[j], self.reduced_cost[j]
            if state != BASIC and not self.variables.is_fixed(j):
                fall = INFINITY if state == AT_UPPER else slope
                self._limit(j, self.row.value[j], fall, INFINITY if state == AT_LOWER else -slope)

    def vary_bound(self, nonbasic: int) -> None:
        self._begin()
        self.basis.ftran_column(nonbasic, self.column)
        for k in range(self.column.count):
            position = self.column.index[k]
            j = self.basis.head[position]
            fall = self.variables.value[j] - self.variables.lower[j]
            self._limit(
                j, self.column.value[position], fall, self.variables.upper[j] - self.variables.value[j]
            )

    def _begin(self) -> None:
        self.down = self.up = INFINITY
        self.blocks_down = self.blocks_up = -1

    def _limit(self, j: int, rate: float, may_fall: float, may_rise: float) -> None:
        """A quantity of variable j falls at this rate with t, and has this much room on either side."""
        if fabs(rate) <= LEAST_RATE:
            return
        up = max(may_fall if rate > 0 else may_rise, 0.0) / fabs(rate)
        down = max(may_rise if rate > 0 else may_fall, 0.0) / fabs(rate)
        if up < self.up:
            self.up, self.blocks_up = up, j
        if down < self.down:
            self.down, self.blocks_down = down, j
