"""The reduced gradient and the multipliers of the dense method (Gill, Murray, Saunders and Wright 1984).

With the costs c of the present phase, the gradient in the columns is  g = c_x + A'c_s.  From F Q = (0 T) and
Q = (Z Y), the reduced gradient is Z'g, and the multipliers of the working rows solve

    T' lambda = Y'g.

With pi = lambda - c_s, each variable in the working set has the multiplier  c_j - a_j' pi,  where a_j is its
column of (A -I). The multiplier of an artificial constraint is its entry of Z'g.

Invariant: `measure` follows each change of the point or of Q. The multipliers cost more and are needed only
at a minimizer in the subspace, so they are out of date until `compute_multipliers` is called.
"""

from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.inline import dot
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.core.variables import Variables
from snopt_py.activeset.dense.tq_factors import TqFactors
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import GRADIENT_ROUNDING
from snopt_py.model.start import BASIC


class Multipliers:
    def __init__(self, tq: TqFactors, variables: Variables) -> None:
        self.tq = tq
        self.variables = variables
        self.gradient = work_reals(tq.matrix.n)  # This is g.
        self.reduced = work_reals(tq.matrix.n)  # This is Z'g.
        self.multiplier = work_reals(variables.size)
        self.row_multipliers = SparseVector(tq.matrix.m)
        self.tolerance = 0.0

    def measure(self) -> None:
        """Compute g and Z'g."""
        self._start_multipliers()
        for j in range(self.tq.matrix.n):
            self.gradient[j] = self.variables.cost[j]
            if self.row_multipliers.count:
                self.gradient[j] -= dot(self.tq.matrix.columns, j, self.row_multipliers)
        self.tq.project(self.gradient, 0, self.tq.nullity, self.reduced)

    def norm(self, size: int) -> float:
        """Return the 2-norm of this many leading entries of Z'g."""
        square = 0.0
        for k in range(size):
            square += self.reduced[k] * self.reduced[k]
        return sqrt(square)

    def _start_multipliers(self) -> None:
        self.row_multipliers.clear()
        for i in range(self.tq.matrix.m):
            self.row_multipliers.put(i, -self.variables.cost[self.tq.matrix.n + i])

    def compute_multipliers(self) -> None:
        self._start_multipliers()
        self.tq.add_multipliers(self.gradient, self.row_multipliers)
        self.nonoptimal = 0
        self.tolerance = max(self.tolerance, GRADIENT_ROUNDING * self.row_multipliers.largest())
        for j in range(self.variables.size):
            self.multiplier[j] = 0.0
            if self.variables.state[j] != BASIC:
                self.multiplier[j] = self.variables.cost[j] - dot(
                    self.tq.matrix.columns, j, self.row_multipliers
                )
                self.nonoptimal += gain(self.variables, j, self.multiplier[j]) > self.tolerance

    def choose(self, first_artificial: int) -> int:
        """Return the constraint to delete, or -1 if no multiplier calls for a move.

        The artificial constraint in column k of Z has the number `variables.size + k`.
        """
        self.compute_multipliers()
        best, self.best_gain = -1, self.tolerance
        for j in range(self.variables.size):
            if gain(self.variables, j, self.multiplier[j]) > self.best_gain:
                best, self.best_gain = j, gain(self.variables, j, self.multiplier[j])
        for k in range(first_artificial, self.tq.nullity):
            if fabs(self.reduced[k]) > self.best_gain:
                best, self.best_gain = self.variables.size + k, fabs(self.reduced[k])
        return best
